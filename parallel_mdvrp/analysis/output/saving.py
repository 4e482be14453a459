"""An answer in files: one by its suffix, or a folder of them."""

import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from parallel_mdvrp.analysis.catalog import Answer
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.output.documents import as_csv, as_document, as_latex, as_parquet
from parallel_mdvrp.analysis.output.report import as_html
from parallel_mdvrp.analysis.plots.maps import route_map
from parallel_mdvrp.analysis.plots.rendering import PICTURE_FORMATS, rendered
from parallel_mdvrp.analysis.plots.restyling import Look, side_by_side
from parallel_mdvrp.analysis.view import Draw, View
from parallel_mdvrp.formats.atomic import write_atomically
from parallel_mdvrp.formats.solutions.journeys import spelled_out
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.amending import as_planned
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.store.days import DAY_TABLES
from parallel_mdvrp.store.instances import file_stem
from parallel_mdvrp.store.manifest import MANIFEST
from parallel_mdvrp.store.schema import FILES, FOLDERS, TABLES
from parallel_mdvrp.store.searches import SCALE_TABLES

_TABLES = {"csv": as_csv, "parquet": as_parquet, "tex": as_latex}
_WHOLES = {"html": as_html, "json": lambda answer: json.dumps(as_document(answer)).encode()}
FORMATS = (*_WHOLES, *PICTURE_FORMATS, *_TABLES)
_RUN_PARTS = (*TABLES, *DAY_TABLES, *SCALE_TABLES, *FOLDERS)


def usual_place(study: Study, name: str) -> Path:
    """In the first run's folder, and not in the place of that run's own file."""
    return study.runs[0].path / (name if len(study.runs) == 1 else f"joint-{name}")


def require_savable(answer: Answer, path: Path, formats: Sequence[str]) -> None:
    for kind in formats:
        if kind not in FORMATS:
            raise InputError(f"there is no format {kind!r}; choose from {', '.join(FORMATS)}")
    if not _is_folder(path):
        if _kind(path) not in (kinds := formats or FORMATS):
            raise InputError(f"{path} must be a folder, or end in .{' or .'.join(kinds)}")
        if answer.named and len(answer.views) > 1 and _kind(path) not in _WHOLES:
            raise InputError(f"{path} can hold only one view; give --out a folder")
    folder = path.absolute() if _is_folder(path) else path.absolute().parent
    in_table = folder.name in _RUN_PARTS and (folder.parent / MANIFEST).exists()
    is_own = path.name in FILES and (folder / MANIFEST).exists()
    if in_table or is_own or path.name == MANIFEST:
        raise InputError(f"{path} would change a run's own files; choose another place")


def save(
    answer: Answer, path: Path, formats: Sequence[str] = (), look: Look | None = None
) -> list[Path]:
    """A folder gets every view in `formats`; a table or a picture is that of the first view."""
    require_savable(answer, path, formats)
    if _is_folder(path):
        files = (file for kind in formats or ("png", "csv") for file in _files(answer, kind, look))
        return [_write(path / name, content) for name, content in files]
    kind = _kind(path)
    if kind in _WHOLES:
        return [_write(path, _WHOLES[kind](answer))]
    if kind in _TABLES and answer.views:
        for_print = [
            view for view in answer.views if kind == "tex" and view.name == answer.for_print
        ]
        return [_write(path, _TABLES[kind]((for_print or answer.views)[0]))]
    for view in answer.views:
        if pictures := _pictures(view):
            # With no picture of the whole, each detail gets a file of its own.
            pictures = {"": pictures[""]} if "" in pictures else pictures
            return [
                _write(path.with_stem(path.stem + label), rendered(draw, kind, look))
                for label, draw in pictures.items()
            ]
    raise InputError(f"these runs give nothing to put in {path}")


def save_map(
    instance: Instance, solutions: Sequence[tuple[str, Solution]], path: Path, look: Look
) -> Path:
    """Several solutions stand side by side, each under its name."""
    if _kind(path) not in PICTURE_FORMATS:
        raise InputError(f"{path} must end in one of .{' .'.join(PICTURE_FORMATS)}")
    draws = []
    for name, solution in solutions:
        if violations := check(instance, solution).violations:
            raise InputError(
                f"the solution {name} is invalid ({violations[0]}); pmdvrp check lists why"
            )
        day = as_planned(instance, solution)
        draw = route_map(day, spelled_out(day, solution), name * (len(solutions) > 1))
        if draw is None:
            raise InputError(f"{instance.name} has no coordinates, so it has no map")
        draws.append(draw)
    return _write(path, rendered(side_by_side(draws), _kind(path), look))


def _write(path: Path, content: bytes) -> Path:
    write_atomically(path, content)
    return path


def _files(answer: Answer, kind: str, look: Look | None) -> Iterator[tuple[str, bytes]]:
    if kind in _WHOLES:
        yield f"report.{kind}", _WHOLES[kind](answer)
    for view in answer.views:
        if kind in _TABLES:
            yield f"{view.name}.{kind}", _TABLES[kind](view)
        elif kind in PICTURE_FORMATS:
            for label, draw in _pictures(view).items():
                yield f"{view.name}{label}.{kind}", rendered(draw, kind, look)


def _pictures(view: View) -> dict[str, Draw]:
    """A view's pictures, by the ending that each adds to the view's name in a file name."""
    details = {f"-{file_stem(label)}": draw for label, draw in view.details.items()}
    return ({"": view.draw} if view.draw else {}) | details


def _is_folder(path: Path) -> bool:
    return not path.suffix or os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises on long names)


def _kind(path: Path) -> str:
    return path.suffix[1:].lower()
