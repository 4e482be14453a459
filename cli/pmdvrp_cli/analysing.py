"""What the commands that analyse runs share: their options, and the way they answer."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import printable
from pmdvrp_cli.console import notify, out, print_json, say
from pmdvrp_cli.tables import print_view

if TYPE_CHECKING:
    from parallel_mdvrp.analysis.catalog import Answer

Runs = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="RUN",
        help="Run folders, or folders of them. Default: latest, the newest under runs/.",
        show_default=False,
    ),
]
Views = Annotated[
    list[str] | None,
    typer.Option("--view", metavar="NAME", help="Only this view, such as time; repeatable."),
]
Instances = Annotated[
    list[str] | None,
    typer.Option("--instance", metavar="NAME", help="Only this instance; repeatable."),
]
Target = Annotated[float | None, typer.Option(metavar="GAP", help="A gap to reach, in percent.")]
Probability = Annotated[
    float, typer.Option(metavar="P", help="The probability with which the target must be reached.")
]
Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        "-o",
        metavar="PATH",
        help="A file (.html .png .svg .pdf .csv .parquet .tex .json), or a folder for all views.",
    ),
]
Formats = Annotated[
    list[str] | None,
    typer.Option(
        "--format",
        metavar="SUFFIX",
        help="The format of a folder's files; repeatable. Default: png and csv.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print all the figures as JSON.")]


def ask(
    runs: list[str] | None,
    instances: list[str] | None,
    views: list[str] | None,
    usual: Sequence[str],
    **question: Any,
) -> "Answer":
    from parallel_mdvrp.analysis.catalog import Question, named_views, telling_views
    from parallel_mdvrp.analysis.data.study import open_study

    asked, study = Question(**question), open_study(runs or ["latest"], instances or ())
    return named_views(study, views, asked) if views else telling_views(study, usual, asked)


def tell(
    answer: "Answer",
    path: Path | None,
    formats: list[str] | None,
    *,
    as_json: bool,
    leaving_out: Sequence[str] = (),
) -> None:
    """Print the answer, then save it if there is a path."""
    from parallel_mdvrp.analysis.output.documents import as_document
    from parallel_mdvrp.analysis.output.saving import require_savable, save

    if path:
        require_savable(answer, path, formats or ())
    elif formats:
        raise InputError("--format needs a folder to write to; add --out DIR")
    for notice in answer.notices:
        notify(notice)
    if as_json:
        print_json(as_document(answer))
    else:
        for view in answer.views:
            if answer.named and not len(view.table):
                say(f"These runs have nothing for the view {view.name}.")
            elif view.name not in leaving_out:
                print_view(view)
        for finding in ["", *answer.findings]:
            out.print(printable(finding))
    if path:
        written = save(answer, path, formats or ())
        what = written[0] if len(written) == 1 else f"{len(written)} files"
        where = f" in {written[0].parent}" if len(written) > 1 else ""
        (notify if as_json else say)(f"Wrote {what}{where}")
