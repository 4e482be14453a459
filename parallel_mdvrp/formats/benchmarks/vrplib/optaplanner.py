"""OptaPlanner's dialect: a name after each position, and windows in the section of demands."""

from parallel_mdvrp.formats.benchmarks.lines import Line, is_number
from parallel_mdvrp.formats.benchmarks.vrplib.document import Document
from parallel_mdvrp.formats.notices import Notify

_UNIT = "EDGE_WEIGHT_UNIT_OF_MEASUREMENT"


def take_names(document: Document) -> dict[int, str]:
    """Remove the names from the rows of positions, and return them by the place's number."""
    rows = document.sections.get("NODE_COORD", [])
    # Numbers alone in a fourth column are heights, which are refused later.
    if all(is_number(field) for line in rows for field in line.fields[3:]):
        return {}
    document.sections["NODE_COORD"] = [_part(line, 1, 3) for line in rows]
    return {line.count(0, "the place's number"): " ".join(line.fields[3:]) for line in rows}


def split_demands(document: Document) -> None:
    """Turn rows of demand, ready time, due time and service time into three sections."""
    rows = document.sections.get("DEMAND", [])
    is_stated = {"TIME_WINDOW", "SERVICE_TIME"} & {*document.sections, *document.keys}
    # Without TW in the type, the four values could as well be four kinds of load.
    if is_stated or "TW" not in document.word("TYPE") or not any(row.fields[4:] for row in rows):
        return
    for line in rows:
        # A depot's row may leave out the service time.
        if len(line.fields) not in (4, 5):
            raise line.error("this row needs a demand, a ready time, a due time and a service time")
    full = [Line(line.number, line.text, [*line.fields, "0"]) for line in rows]
    for name, start, end in (("DEMAND", 1, 2), ("TIME_WINDOW", 2, 4), ("SERVICE_TIME", 4, 5)):
        document.sections[name] = [_part(line, start, end) for line in full]


def report_unit(document: Document, notify: Notify) -> None:
    if _UNIT in document.keys:
        timed = "TIME_WINDOW" in document.sections
        pace = ", and one of them takes a unit of time (--speed)" if timed else ""
        notify(f"distances and costs are in {document.keys[_UNIT].text[:30]!r}{pace}")


def _part(line: Line, start: int, end: int) -> Line:
    fields = [line.fields[0], *line.fields[start:end]]
    return Line(line.number, " ".join(fields), fields)
