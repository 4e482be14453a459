"""A team's gap against time."""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.analysis.data.groups import InstanceCase
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import Trace
from parallel_mdvrp.analysis.plots.charts import Line, line_chart
from parallel_mdvrp.analysis.view import Draw, View, count, number, tabulate, text
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.store.reader import Run
from parallel_mdvrp.store.schema import Role

_STEPS, _DECADES = 80, 2


class _Course(NamedTuple):
    """The best gap so far of a run that had a team, on the wall clock."""

    case: InstanceCase
    run: str
    agents: int
    times: Floats
    gaps: Floats


def team_view(study: Study) -> View:
    """No rows if no run had a team."""
    courses = [
        _course(case, study.run_name(run), traces)
        for case in study.cases
        for run in case.runs
        if (traces := _traces_with_team(case, run))
    ]
    head = [text("instance"), text("run"), count("agents")]
    rows = [
        (course.case.label, course.run, course.agents, *point)
        for course in courses
        for point in zip(course.times.tolist(), course.gaps.tolist(), strict=True)
    ]
    columns = [number(name) for name in ("a tenth", "half", "end")]
    table = tabulate([*head, number("seconds", spec=".3g"), *columns], map(_digest, courses))
    charts = {case.label: _chart(case, courses) for case in study.cases}
    details = {label: draw for label, draw in charts.items() if draw}
    return View(
        name="team",
        title=f"A team's gap against time: % above the {study.reference}",
        table=table if len(study.runs) > 1 else table.drop_columns("run"),
        note="The best of the whole run, on the wall clock, after a tenth and half of its time. "
        "A team fits its schedule to the budget, so an early point is not a shorter run's.",
        draw=next(iter(details.values())) if len(details) == 1 else None,
        details=details if len(details) > 1 else {},
        data=tabulate([*head, number("seconds"), number("gap")], rows),
    )


def _traces_with_team(case: InstanceCase, run: Run) -> list[Trace]:
    traces = [trace for trace in case.traces if trace.run is run]
    return traces if any(trace.role is Role.TEAM for trace in traces) else []


def _course(case: InstanceCase, run: str, traces: list[Trace]) -> _Course:
    end = max(*(trace.ends["wall"] for trace in traces), 1e-3)
    times = np.union1d(np.geomspace(end / 10**_DECADES, end, _STEPS), [end / 10, end / 2])
    costs = np.full(len(times), math.inf)
    for trace in traces:
        costs = np.minimum(costs, trace.costs_at(times, "wall"))
    agents = len({trace.number for trace in traces if trace.role is Role.TEAM})
    return _Course(case, run, agents, times, case.gap(costs))


def _digest(course: _Course) -> tuple[object, ...]:
    end = float(course.times[-1])
    gaps = course.gaps[np.searchsorted(course.times, [end / 10, end / 2, end])]
    return course.case.label, course.run, course.agents, end, *gaps.tolist()


def _chart(case: InstanceCase, courses: list[_Course]) -> Draw | None:
    own = [course for course in courses if course.case is case]
    lines = [
        Line(f"team of {course.agents:,} in {course.run}", colour, course.times, course.gaps)
        for colour, course in enumerate(own)
    ]
    title = f"A team's gap against time: {case.label}"
    return line_chart(lines, title, "wall-clock seconds", "best gap (%)", x_is="time")
