"""Following a run to its end: its progress, its results and the exit status."""

import math
import shlex
from collections.abc import Callable
from statistics import fmean
from typing import TYPE_CHECKING

import typer

from parallel_mdvrp.model.support.words import plural
from pmdvrp_cli.console import notify, print_json, say
from pmdvrp_cli.days_summary import print_days
from pmdvrp_cli.plan_summary import plan_lines, warning_lines
from pmdvrp_cli.progress import live_progress
from pmdvrp_cli.tables import print_closing, print_view

if TYPE_CHECKING:
    from parallel_mdvrp.analysis.view import View
    from parallel_mdvrp.model.solution import Solution
    from parallel_mdvrp.runner.jobs import Show
    from parallel_mdvrp.runner.results import RunResult
    from parallel_mdvrp.store.reader import Run

SHOWN_FAULTS = 5
SHOWN_PLANS = 5


def follow(carry_out: Callable[["Show"], "RunResult"], as_json: bool) -> None:
    """For a run of any kind, new or resumed."""
    from parallel_mdvrp.runner.interrupts import Interrupted

    try:
        with live_progress() as show:
            result = carry_out(show)
    except Interrupted as stopped:
        _print(stopped.result, as_json, whole=False)
        folder = shlex.quote(str(stopped.result.folder))
        notify(f"interrupted; all that was found is kept. Go on with: pmdvrp resume {folder}")
        raise typer.Exit(130) from None
    _print(result, as_json, whole=True)
    if excuses := [each.excuse for each in result.results if each.excuse]:
        for excuse in excuses:
            notify(f"error: {excuse}")
        raise typer.Exit(1)


def _print(result: "RunResult", as_json: bool, whole: bool) -> None:
    from parallel_mdvrp.store.days import KIND as DAYS
    from parallel_mdvrp.store.reader import open_run
    from parallel_mdvrp.store.searches import KIND as SCALE

    run = open_run(result.folder)
    if run.manifest.kind == DAYS:
        print_days(run, as_json)
        return
    if run.manifest.kind == SCALE:
        _print_curve(run, as_json)
        return
    _print_solutions(run, result, as_json)
    if whole and not as_json:
        print_closing(result.folder)


def _print_curve(run: "Run", as_json: bool) -> None:
    from parallel_mdvrp.analysis.scale.views import scale_summary, scale_views

    if as_json:
        print_json(scale_summary(run))
        return
    print_view(scale_views(run)[0])
    say(f"For pictures: pmdvrp report {shlex.quote(str(run.path))}")


def _print_solutions(run: "Run", result: "RunResult", as_json: bool) -> None:
    faults = [
        f"{plural(count, 'attempt')} ended as {status}: {error}"
        for (status, error), count in list(result.faults.items())[:SHOWN_FAULTS]
    ]
    if as_json:
        print_json(result.to_dict())
    else:
        print_view(_instances(result))
    _print_plans(run, result, as_json)
    if not as_json and len((methods := _methods(result)).table) > 1:
        print_view(methods)
    for fault in faults:
        (notify if as_json else say)(fault)


def _print_plans(run: "Run", result: "RunResult", as_json: bool) -> None:
    """Beside JSON, only what is left out is told, and as a notice."""
    plans = {
        r.instance: r.solution
        for r in result.results
        if r.solution and (r.not_considered or _has_more(r.solution))
    }
    describe, tell = (warning_lines, notify) if as_json else (plan_lines, say)
    for name, plan in list(plans.items())[:SHOWN_PLANS]:
        if lines := list(describe(run.instance(name), plan)):
            tell("\n".join([f"\n{name}:", *lines]))
    if len(plans) > SHOWN_PLANS and not as_json:
        say(f"The report has the same for {plural(len(plans) - SHOWN_PLANS, 'more instance')}.")


def _has_more(plan: "Solution") -> bool:
    """Whether there is more to say than its cost, which is worth loading its instance for."""
    length = math.fsum(route.distance or 0.0 for route in plan.routes)
    named = any(route.vehicle for route in plan.routes)
    return bool(
        named or plan.unserved or plan.bound or plan.balance or not math.isclose(length, plan.cost)
    )


def _instances(result: "RunResult") -> "View":
    from parallel_mdvrp.analysis.view import View, count, number, tabulate, text

    columns = [text("instance"), number("cost"), number("best known"), number("gap %")]
    rows: list[tuple[object, ...]] = [
        (r.instance, r.cost, r.best_known, r.gap, *_sizes(r.solution), r.found_by)
        for r in result.results
    ]
    gaps, note = [r.gap for r in result.results if r.gap is not None], ""
    if len(rows) > 1 and gaps:
        rows.append(("mean", None, None, fmean(gaps), None, None, ""))
        if len(gaps) < len(result.results):
            note = f"The mean is of the {len(gaps)} of {len(result.results)} that have a gap."
    table = tabulate([*columns, count("routes"), count("unserved"), text("found by")], rows)
    if not any(table["unserved"].to_pylist()):
        table = table.drop_columns("unserved")
    return View("results", f"Best solutions, in {result.folder}", table, note)


def _sizes(plan: "Solution | None") -> tuple[int | None, int | None]:
    return (len(plan.routes), len(plan.unserved or ())) if plan else (None, None)


def _methods(result: "RunResult") -> "View":
    from parallel_mdvrp.analysis.data.groups import AT_HAND, BEST_KNOWN
    from parallel_mdvrp.analysis.view import View, count, number, tabulate, text
    from parallel_mdvrp.analysis.views.references import with_references

    columns = [text("method"), count("agents"), count("feasible")]
    joint = ("pool", "team")
    shown = [m for m in result.methods if m.algorithm not in joint or m.best_gap is not None]
    shown = [m for m in shown if m.algorithm != "balance"]
    rows = [
        (m.algorithm, m.agents, m.feasible, m.best_gap, m.mean_gap)
        if m.algorithm not in joint
        else (m.algorithm, None, None, m.best_gap, None)
        for m in shown
    ]
    table = tabulate([*columns, number("best gap %"), number("mean gap %")], rows)
    notes = []
    if any(m.feasible < m.agents for m in shown if m.algorithm not in joint):
        notes.append("A dash means that some agent has no feasible solution.")
    for method in shown:
        if method.algorithm in joint:
            notes.append(
                f"The {method.algorithm} has a gap only where it beat the agents that had ended."
            )
    names = {r.instance: AT_HAND if r.best_known is None else BEST_KNOWN for r in result.results}
    return with_references(View("methods", "How each method did", table, " ".join(notes)), names)
