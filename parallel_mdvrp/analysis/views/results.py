"""The best costs, who found them, and what recombination or a team added."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from parallel_mdvrp.analysis.data.groups import InstanceCase, reference_name
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import Trace
from parallel_mdvrp.analysis.plots.bars import bar_chart
from parallel_mdvrp.analysis.view import View, count, number, sentences, tabulate, text
from parallel_mdvrp.model.checker import STATED_COST_TOLERANCE
from parallel_mdvrp.model.solution import Solution, with_bound
from parallel_mdvrp.model.support.limits import TOLERANCE
from parallel_mdvrp.model.support.words import listed, plural
from parallel_mdvrp.store.schema import Role


class _Words(NamedTuple):
    """How the view of what followed the agents names it."""

    title: str
    heading: str
    who: str
    doing: str


_BY_POOL = _Words(
    "What recombination added", "with pool %", "The pool", "Recombining the agents' routes"
)
_BY_TEAM = _Words("What the team added", "with team %", "The team", "Working as a team")


def results_view(study: Study) -> View:
    best = {case: _best(case) for case in study.cases}
    rows, gaps = [], {}
    for case, trace in best.items():
        gap = float(case.gap(trace.cost)) if trace and case.has_best_known else np.nan
        gaps[case.label] = round(gap, 2)
        cost, finder = (trace.cost, trace.method) if trace else (None, None)
        rows.append((case.label, case.record.customers, cost, case.record.best_known, gap, finder))
    columns = [text("instance"), count("customers"), number("cost", spec=",.2f")]
    columns += [number("best_known", _known_name(study.cases), ",.2f"), number("gap", "gap %")]
    unknown = [case.label for case in study.cases if not case.has_best_known]
    plans = _bounded_plans(study)
    return View(
        name="results",
        title="Best solutions",
        table=_with_bounds(tabulate([*columns, text("found_by", "found by")], rows), plans),
        note=sentences(
            "The best over all agents, recombination and teams.",
            unknown
            and f"No best-known cost applies to {listed(unknown)}; there, the gaps of the "
            "other views refer to the best cost at hand, which is in this table.",
        ),
        finding=sentences(_finding(best), _bound_finding(plans)),
        draw=bar_chart(gaps, "Best solutions", "gap (%)"),
    )


def _known_name(cases: Iterable[InstanceCase]) -> str:
    return reference_name([case for case in cases if case.has_best_known])


def _bounded_plans(study: Study) -> dict[str, Solution]:
    """The best plans, each with the highest bound that any of the runs has proven for it."""
    plans = {}
    for case in study.cases:
        bounds = [bound for run in case.runs if (bound := run.bound(case.record.name))]
        if bounds and (plan := study.plans.get(case.label)):
            plans[case.label] = with_bound(*plan, max(bounds, key=lambda bound: bound.cost or 0.0))
    return plans


def _with_bounds(table: pa.Table, plans: dict[str, Solution]) -> pa.Table:
    if not plans:
        return table
    own = [plans.get(label) for label in table["instance"].to_pylist()]
    rows = [(p.bound.cost, p.bound.excess(p.cost)) if p and p.bound else (None, None) for p in own]
    more = tabulate([number("bound", spec=",.2f"), number("excess", "at most % above")], rows)
    return pa.Table.from_arrays(
        table.columns + more.columns, schema=pa.schema([*table.schema, *more.schema])
    )


def _bound_finding(plans: dict[str, Solution]) -> str:
    said = [f"{label}: {p.bound.verdict(p.cost)}" for label, p in plans.items() if p.bound]
    return f"By a proven bound, {listed(said, 4)}." if said else ""


def _best(case: InstanceCase) -> Trace | None:
    """The first trace to reach the least cost. An agent wins a tie with any other role."""
    solved = [trace for trace in case.traces if len(trace.costs)]
    least = min((trace.cost for trace in solved), default=0) * (1 + TOLERANCE)
    tied = (trace for trace in solved if trace.cost <= least)
    return min(tied, key=lambda trace: (not trace.is_agent, trace.times["wall"][-1]), default=None)


def _finding(best: dict[InstanceCase, Trace | None]) -> str:
    costs = {case: trace.cost for case, trace in best.items() if trace}
    known = {case: cost for case, cost in costs.items() if case.has_best_known}
    unsolved = [case.label for case in best if case not in costs]
    below = [c.label for c, cost in known.items() if cost < c.reference - STATED_COST_TOLERANCE]
    hits = sum(cost <= case.cost_of(0) for case, cost in known.items())
    mean = np.mean([case.gap(cost) for case, cost in known.items()]) if known else 0.0
    if len(costs) == 1:
        [(case, cost)] = costs.items()
        verdict = "matches" if hits and not below else f"has a gap of {mean:z.2f}% to"
        summary = f"The best solution of {case.label} costs {cost:,.2f}"
        summary += f", which {verdict} the {_known_name(known)}." if known else "."
    elif known:
        summary = (
            f"On {plural(len(known), 'instance')} with a best-known cost, the best solutions have "
            f"a mean gap of {mean:z.2f}% and reach that cost on {hits or 'none'}."
        )
    else:
        summary = f"{len(costs)} instances have feasible solutions." if costs else ""
    return sentences(
        summary,
        len(known) < len(costs)
        and "Where no best-known cost applies, gaps refer to the best cost at hand.",
        unsolved and f"No feasible solution was found for {listed(unsolved)}.",
        below
        and f"The cost of {listed(below)} is below the {_known_name(known)}: have it verified.",
    )


def pool_view(study: Study) -> View:
    """What all other roles added to the agents' best. Only runs that had both have rows."""
    rows, gains, roles = [], [], set()
    for case in study.cases:
        by_run = defaultdict(list)
        for trace in case.traces:
            by_run[trace.run].append(trace)
        for run, traces in by_run.items():
            if len({trace.is_agent for trace in traces}) == 2:
                roles |= {trace.role for trace in traces}
                alone = min(trace.cost for trace in traces if trace.is_agent)
                before, after = case.gap([alone, min(trace.cost for trace in traces)]).tolist()
                gains.append(before - after)
                rows.append((case.label, study.run_name(run), before, after, before - after))
    columns = [text("instance"), text("run"), number("agents_gap", "agents' gap %", ".3f")]
    words = _BY_TEAM if Role.TEAM in roles else _BY_POOL
    columns += [number("pool_gap", words.heading, ".3f"), number("gain", spec=".3f")]
    table = tabulate(columns, rows)
    added = {f"{row[0]} {row[1]}" if len(study.runs) > 1 else row[0]: row[-1] for row in rows}
    return View(
        name="pool",
        title=words.title,
        table=table if len(study.runs) > 1 else table.drop_columns("run"),
        note=f"{words.who} builds on all the agents, so it is in no figure about k of them.",
        finding=_pool_finding([gain for gain in gains if np.isfinite(gain)], words.doing),
        draw=bar_chart(added, words.title, "gain (points of gap)"),
        data=table,
    )


def _pool_finding(gains: list[float], doing: str) -> str:
    better = sum(gain > 100 * TOLERANCE for gain in gains)
    if not better:
        return f"{doing} added nothing." if gains else ""
    where = f" on average, with a gain in {better} of {len(gains)} cases" if len(gains) > 1 else ""
    return f"{doing} took {np.mean(gains):.3f} points off the gap{where}."
