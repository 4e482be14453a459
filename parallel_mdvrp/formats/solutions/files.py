"""Solution files: JSON, Cordeau's .res and VRPLIB's .sol."""

import json
from pathlib import Path

from parallel_mdvrp.formats.atomic import write_atomically
from parallel_mdvrp.formats.notices import Notify, about, ignore, naming
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.solutions.costs import plan_document
from parallel_mdvrp.formats.solutions.handled import form_of, require_handled
from parallel_mdvrp.formats.solutions.res import format_res, parse_res
from parallel_mdvrp.formats.solutions.route_sheet import is_route_sheet, read_route_sheet
from parallel_mdvrp.formats.solutions.sol import format_sol, is_sol, parse_sol
from parallel_mdvrp.formats.text import parse_json, read_text
from parallel_mdvrp.formats.vroom.solution import (
    VROOM_SUFFIX,
    format_vroom,
    is_vroom_solution,
    parse_vroom_solution,
)
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution


def _format_json(solution: Solution, instance: Instance) -> str:
    return json.dumps(plan_document(instance, solution), allow_nan=False) + "\n"


_FORMATTERS = {".json": _format_json, ".res": format_res, ".sol": format_sol}
SOLUTION_SUFFIXES = tuple(_FORMATTERS)


def read_solution(path: Source, instance: Instance, notify: Notify = ignore) -> Solution:
    """Read a solution file or a route sheet. Whether it is valid is for `check` to say."""
    if is_route_sheet(Path(path)):
        return read_route_sheet(Path(path), instance, notify)
    text = read_text(path)
    with naming(path):
        if text.lstrip().startswith(("{", "[")):
            if is_vroom_solution(document := parse_json(text)):
                return parse_vroom_solution(document, instance, about(path, notify))
            return Solution.from_dict(document)
        if is_sol(text):
            return parse_sol(text, instance, about(path, notify))
        return parse_res(text, instance)


def write_solution(path: Source, solution: Solution, instance: Instance) -> None:
    """Write a valid solution in the form that the suffix names."""
    if (formatter := (_FORMATTERS | {VROOM_SUFFIX: format_vroom}).get(form_of(path))) is None:
        raise InputError(f"{path}: a solution's name must end in {', '.join(SOLUTION_SUFFIXES)}")
    require_handled(instance, path)
    if violations := check(instance, solution).violations:
        raise InputError(f"{path}: not written, as the solution is invalid: {violations[0]}")
    write_atomically(path, formatter(solution, instance))
