"""The report: one HTML file that needs nothing else, and runs no script."""

import base64
import json
from importlib.resources import files
from itertools import islice
from typing import Any

from parallel_mdvrp.analysis.catalog import Answer
from parallel_mdvrp.analysis.plots.rendering import rendered
from parallel_mdvrp.analysis.view import Draw, View, cells
from parallel_mdvrp.model.support.words import listed, plural, printable
from parallel_mdvrp.store.reader import Run

_FEW_DETAILS, _MOST_DETAILS = 8, 40
"""Pictures take most of a report's time and size."""


def as_html(answer: Answer) -> bytes:
    from jinja2 import Environment, StrictUndefined

    environment = Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined
    )
    environment.filters |= {"cells": cells, "picture": _picture, "facts": _facts}
    environment.filters["details"] = _details
    source = (
        files("parallel_mdvrp.analysis.output").joinpath("report.html").read_text(encoding="utf-8")
    )
    page = environment.from_string(source).render(answer=answer, **_headings(answer))
    return page.encode(errors="replace")


def _headings(answer: Answer) -> dict[str, str]:
    study = answer.study
    names = [case.label for case in study.cases] or [study.run_name(run) for run in study.runs]
    agents = sum(len(case.agents) for case in study.cases)
    sizes = [plural(len(study.runs), "run"), *([plural(agents, "agent")] if agents else [])]
    return {"subject": printable(listed(names, 4)), "sizes": ", ".join(sizes)}


def _details(view: View) -> dict[str, Draw]:
    essential = view.draw is None or view.name in ("time", "grid")
    shown = essential or len(view.details) <= _FEW_DETAILS
    return dict(islice(view.details.items(), _MOST_DETAILS if shown else 0))


def _picture(draw: Draw) -> str:
    """As an image, an SVG file keeps its ids and styles to itself."""
    return "data:image/svg+xml;base64," + base64.b64encode(rendered(draw, "svg")).decode()


def _facts(run: Run) -> dict[str, str]:
    manifest = run.manifest
    facts = {"status": manifest.status, "error": manifest.error, "created": manifest.created}
    others: dict[str, Any] = {"versions": manifest.versions, "machines": manifest.machines}
    others |= {"start-up seconds": manifest.startup_s, "resumes": manifest.resumes or None}
    merged = facts | manifest.config | others
    return {key: _words(value) for key, value in merged.items() if value not in (None, [], {})}


def _words(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_words(part)}" for key, part in value.items())
    if isinstance(value, list):
        return "; ".join(map(_words, value))
    return value if isinstance(value, str) else json.dumps(value)
