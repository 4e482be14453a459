"""The base case and the four tables of Zou and Dessouky, ours beside theirs."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks.bench import Bench
from benchmarks.pages import Row
from parallel_mdvrp.analysis.dynamic.figures import Estimate, GridPoint, points_of
from parallel_mdvrp.runner.dynamic.simulating import simulate_days
from parallel_mdvrp.store.days import PARTIAL, POLICIES, REACTIVE
from parallel_mdvrp.store.reader import open_run

HORIZONS = [24, 48, 96, 192, 480, 960]
SHARES = [0.1, 0.25, 0.5, 0.75, 0.9]
STUDIES: dict[str, dict[str, Any]] = {
    "base": {},
    "rare-calls": {"advance": 0.1, "request_prob": 0.1},
    "threshold": {"epochs": 5, "threshold": [0.15, 0.375, 0.6], "horizon": HORIZONS},
    "epochs": {"epochs": [1, 2, 5, 10, 20], "horizon": HORIZONS},
    "scenarios": {"advance": SHARES, "request_prob": SHARES},
}
_PAPERS_SCENARIOS = [(0.1, 0.25), (0.25, 0.1), (0.1, 0.5), (0.5, 0.1)]
_PAPERS_SCENARIOS += [(0.1, 0.75), (0.75, 0.1), (0.1, 0.9), (0.9, 0.1)]


def points(bench: Bench, study: str, as_published: bool = False) -> list[GridPoint]:
    options = STUDIES[study] | {"days": 50, "as_published": as_published}
    options |= {"days": 2, "moves": 100} if bench.is_trial else {}
    name = study + "-as-published" * as_published
    grid = points_of(open_run(bench.run_folder(name, simulate_days, "RC201", **options)))
    if any(point.values(policy, "rejected").any() for point in grid for policy in POLICIES):
        raise AssertionError(f"{name}: a call was rejected, which the manual says of no day")
    return grid


def base(bench: Bench) -> Iterator[Row]:
    both, rare = (
        [points(bench, s, own)[0] for own in (False, True)] for s in ("base", "rare-calls")
    )
    for policy in POLICIES:
        cells, penalty = [policy], f"{policy}_penalty"
        for point in both:
            cells += [_with_margin(point.mean(policy, "distance"))]
            cells += [f"{point.mean(policy, 'vehicles').value:.1f}"]
            cells += [_with_margin(point.figures[penalty]) if penalty in point.figures else ""]
        yield Row("dynamic-base", [*cells, _papers(both[0], penalty)])
    for title, pair, figure in (
        ("partial routing's saving against reactive routing", both, "saving"),
        ("partial over static routing, where calls are rare", rare, "partial_penalty"),
    ):
        ours = (_with_margin(point.figures[figure]) for point in pair)
        yield Row("dynamic-savings", [title, *ours, _papers(pair[0], figure)])


def by_horizon(down: str, bench: Bench) -> Iterator[Row]:
    return _crossed(f"dynamic-{down}", points(bench, down), down, "horizon", "saving")


def scenarios(bench: Bench) -> Iterator[Row]:
    for kind, as_published in (("published", True), ("default", False)):
        grid = points(bench, "scenarios", as_published)
        for policy in (PARTIAL, REACTIVE):
            table, figure = f"dynamic-{policy}-{kind}", f"{policy}_penalty"
            yield from _crossed(table, grid, "advance", "request_prob", figure)
    by_shares = {(p.settings["advance"], p.settings["request_prob"]): p for p in grid}
    figures = [f"{policy}_per_customer" for policy in POLICIES]
    for known, chance in _PAPERS_SCENARIOS:
        point, share = by_shares[known, chance], known + (1 - known) * chance
        ours = (f"{point.figures[each].value:.2f} ({_papers(point, each, 2)})" for each in figures)
        yield Row("dynamic-per-customer", [f"{100 * share:.1f}, {1 - known / share:.2f}", *ours])


def _crossed(
    table: str, grid: list[GridPoint], down: str, across: str, figure: str
) -> Iterator[Row]:
    for value in sorted({point.settings[down] for point in grid}):
        line = sorted(
            (p for p in grid if p.settings[down] == value), key=lambda p: p.settings[across]
        )
        cells = (f"{each.figures[figure].value:.1f} ({_papers(each, figure)})" for each in line)
        yield Row(table, [f"{value:g}", *cells])


def _with_margin(estimate: Estimate) -> str:
    return f"{estimate.value:,.1f} ± {estimate.margin:.1f}"


def _papers(point: GridPoint, figure: str, decimals: int = 1) -> str:
    return "" if (value := point.published(figure)) is None else f"{value:.{decimals}f}"


PARTS = {"dynamic-base": base, "dynamic-scenarios": scenarios}
PARTS |= {f"dynamic-{down}": partial(by_horizon, down) for down in ("threshold", "epochs")}
