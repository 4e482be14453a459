"""A plan that the user brings, for the search to improve."""

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.formats.vroom.solution import given_steps
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.amending import locks_of_plan, with_locks
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.model.tours import Tours, canonical, new_tour, stops_of, type_of


def with_start(
    instance: Instance, source: Source | Solution | None, notify: Notify
) -> tuple[Instance, Tours | None]:
    """The instance under the plan's locks. Without a plan, its own file may hold one."""
    if (source := source or given_steps(instance)) is None:
        return instance, None
    plan = source if isinstance(source, Solution) else read_solution(source, instance, notify)
    if locks := locks_of_plan(instance, plan):
        notify(f"the start has locks on {plural(len(locks), 'route')}")
    instance = with_locks(instance, locks)
    return instance, read_start(plan, instance, notify)


def read_start(source: Source | Solution, instance: Instance, notify: Notify) -> Tours:
    """The plan's routes, without the stops that the instance lacks or that come twice."""
    plan = source if isinstance(source, Solution) else read_solution(source, instance, notify)
    tours = _first_visits(plan.tours(instance), instance.num_depots)
    if not tours and instance.num_customers and (plan.routes or not plan.unserved):
        raise InputError(f"the start visits no customer of {instance.name}; is it for another?")
    given = sum(len(route.stops) for route in plan.routes)
    if dropped := given - sum(len(stops_of(tour)) for tour in tours):
        notify(f"{dropped} of the start's {given} stops are unknown or repeated, and are dropped")
    verdict = check_tours(instance, tours)
    if verdict.feasible:
        notify(f"starting from a plan that costs {verdict.cost:.2f}")
    else:
        notify(f"the start is not feasible ({verdict.violations[0]}), so it is only a first guess")
    return tours


def _first_visits(tours: Tours, num_depots: int) -> Tours:
    seen, kept = set(), []
    for tour in tours:
        stops = []
        for stop in stops_of(tour):
            if stop < num_depots or stop not in seen:
                seen.add(stop)
                stops.append(stop)
        if any(stop >= num_depots for stop in stops):
            kept.append(new_tour(type_of(tour), stops))
    return canonical(kept)
