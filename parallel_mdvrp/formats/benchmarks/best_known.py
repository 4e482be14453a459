"""Published costs, which belong to an instance's content and not to its name."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path

from parallel_mdvrp.formats.benchmarks.stated_costs import restated
from parallel_mdvrp.formats.benchmarks.truncation import TRUNCATED, has_few_decimals, truncated
from parallel_mdvrp.formats.notices import Notify, naming
from parallel_mdvrp.formats.solutions.sol import parse_sol_as_stated
from parallel_mdvrp.formats.text import read_text
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import BestKnown, Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.solution import Solution, plan_cost
from parallel_mdvrp.model.support.bundled import bundled_rows


@cache
def published_costs() -> dict[str, BestKnown]:
    """`data/best-known.csv`, by instance name."""
    return {
        row["instance"]: BestKnown(float(row["best_known"]), row["source"], row["fingerprint"])
        for row in bundled_rows("best-known.csv")
    }


def with_best_known(instance: Instance, notify: Notify, path: Path | None = None) -> Instance:
    """Attach the published cost of this content, or else that of a .sol beside its file."""
    table = published_costs()
    for published in table.values():
        if published.fingerprint == instance.fingerprint:
            return replace(instance, published=published)
    if path and (beside := path.with_suffix(".sol")).is_file():
        try:
            return _with_proven_cost(instance, beside, notify)
        except InputError as error:
            notify(f"no best known is taken from {error}")
    if namesake := table.get(instance.name.lower()):
        notify(
            f"differs from the published {instance.name.lower()}, "
            f"so its best known ({namesake.cost:.2f}) does not apply"
        )
    return instance


def _with_proven_cost(instance: Instance, path: Path, notify: Notify) -> Instance:
    """Attach the stated cost, if the routes are valid for this content and do cost that much."""
    text = read_text(path)
    with naming(path):
        solution = parse_sol_as_stated(text, instance)
    if instance.shipments and math.isnan(solution.cost):
        return (
            instance  # Such records put the fewest vehicles first, so a gap in cost would mislead.
        )
    cost, faults = _judge(instance, solution)
    # CVRPLIB gives Solomon's files in their own format, so only the solution shows the convention.
    cut = truncated(instance) if faults and instance.windows is not None else None
    if cut and not _judge(cut, solution)[1]:
        notify(f"as in {path.name}, {TRUNCATED}")
        instance, cost, faults = cut, _judge(cut, solution)[0], ()
    if not faults:
        notify(f"the best known, {cost:.10g}, is that of {path.name}")
        return replace(instance, published=BestKnown(cost, path.name, instance.fingerprint))
    other, option = _rounded_otherwise(instance)
    cost, other_faults = _judge(other, solution)
    if other_faults:
        raise InputError(f"{path}: {faults[0]}")
    notify(f"the cost in {path.name} is the best known only with {option}")
    return replace(instance, published=BestKnown(cost, path.name, other.fingerprint))


def _rounded_otherwise(instance: Instance) -> tuple[Instance, str]:
    if has_few_decimals(instance):
        return replace(instance, distances=None), "--no-round"
    if instance.metric is Metric.ROUNDED:
        return replace(instance, metric=Metric.EUCLIDEAN), "--no-round"
    return replace(instance, metric=Metric.ROUNDED), "--round"


def _judge(instance: Instance, solution: Solution) -> tuple[float, tuple[str, ...]]:
    if meant := restated(solution, instance):
        true = replace(solution, cost=plan_cost(instance, solution.tours(instance)))
        return meant.cost, check(instance, true).violations
    return solution.cost, check(instance, solution).violations
