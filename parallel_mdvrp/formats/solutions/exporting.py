"""Writes a plan for those who drive it, map it or read it with other programs."""

import os
from pathlib import Path

from parallel_mdvrp.formats.atomic import write_atomically
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.solutions.costs import has_cost_parts
from parallel_mdvrp.formats.solutions.files import SOLUTION_SUFFIXES, write_solution
from parallel_mdvrp.formats.solutions.geojson import geojson_text
from parallel_mdvrp.formats.solutions.handled import require_handled
from parallel_mdvrp.formats.solutions.journeys import spelled_out
from parallel_mdvrp.formats.solutions.page.document import page_text
from parallel_mdvrp.formats.solutions.route_sheet import is_other_table
from parallel_mdvrp.formats.solutions.sheet_rows import cost_rows, sheet_rows
from parallel_mdvrp.formats.streets.shapes import trace
from parallel_mdvrp.formats.tables.sheets.saving import TABLE_SUFFIXES, table_bytes, workbook_bytes
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.amending import as_planned
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.solution import Solution

SUFFIXES = (*TABLE_SUFFIXES, ".html", ".geojson", *SOLUTION_SUFFIXES)


def export(
    instance: Instance, solution: Solution, path: Source, *, notify: Notify = ignore
) -> None:
    """Write a valid plan as the suffix says: a route sheet, a page, GeoJSON or a solution file."""
    require_exportable(instance := as_planned(instance, solution), path)
    if violations := check(instance, solution).violations:
        more = f" (and {len(violations) - 1:,} more)" if violations[1:] else ""
        raise InputError(
            f"the plan is not valid for {instance.name}: {violations[0]}{more}; "
            "give the instance and the options that it was made with"
        )
    plan = spelled_out(instance, solution)
    suffix = Path(path).suffix.lower()
    if suffix in (".html", ".geojson"):
        trace(instance, plan.tours(instance), notify)
    if suffix == ".xlsx" and has_cost_parts(instance):
        sheets = {"Routes": sheet_rows(instance, plan), "Costs": cost_rows(instance, plan)}
        write_atomically(path, workbook_bytes(sheets))
    elif suffix in TABLE_SUFFIXES:
        write_atomically(path, table_bytes(sheet_rows(instance, plan), suffix, "Routes"))
    elif suffix == ".html":
        write_atomically(path, page_text(instance, plan))
    elif suffix == ".geojson":
        write_atomically(path, geojson_text(instance, plan))
    else:
        write_solution(path, plan, instance)


def require_exportable(instance: Instance, path: Source) -> None:
    """Refuse, before a search, a file that `export` could not write after it."""
    target = Path(os.path.realpath(path))
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: the name must end in one of {', '.join(SUFFIXES)}")
    if suffix == ".geojson" and (
        instance.coords is None or instance.metric is not Metric.GREAT_CIRCLE
    ):
        raise InputError(
            f"{path}: GeoJSON needs latitudes and longitudes, which {instance.name} lacks; "
            "write a route sheet (.csv, .xlsx) or a page (.html)"
        )
    require_handled(instance, path)
    if suffix in TABLE_SUFFIXES and is_other_table(target):
        raise InputError(f"{path} holds another table, which would be lost; choose another name")
    folder = next(filter(os.path.exists, target.parents))
    if os.path.isdir(target) or not folder.is_dir() or not os.access(folder, os.W_OK):  # noqa: PTH112
        raise InputError(
            f"{path}: cannot be written; name a file in a folder that you may write to"
        )
