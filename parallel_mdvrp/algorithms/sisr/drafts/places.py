"""The cheapest place for a customer among the drafts, or on a route of its own."""

from parallel_mdvrp.algorithms.sisr.drafts.offers import collect_offers
from parallel_mdvrp.algorithms.sisr.drafts.scan import TAGS, mark_of, nothing_found, scan
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_PRICE, SPARE_SLOTS, Drafts, head_of
from parallel_mdvrp.algorithms.sisr.drafts.values import price_of_load, set_rates, tax_alone
from parallel_mdvrp.algorithms.sisr.iteration.places import (
    NEW_ROUTE,
    NOWHERE,
    Place,
    alone,
    plain_place,
    round_trip,
)
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import LANES, keep_loops_rolled
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import Routes


@routine
def in_routes(
    problem: Problem, routes: Routes, state: State, drafts: Drafts, customer: int, bound: float
) -> Place:
    """In those just changed, which have room, and in those that have made a better offer.

    Its position is the one that the customer gets. It is `NOWHERE` unless it is below `bound`.
    """
    keep_loops_rolled()
    place, found, bound = drafts.places[customer], nothing_found(), min(bound, NO_PRICE / 2)
    if not place.offer_uses:
        collect_offers(problem, routes, state, drafts, customer)
    place.offer_uses -= 1
    for tag in range(state.scalars[0].drafted):
        head = drafts.heads[wide(len(routes.size) + tag)]
        fixed = price_of_load(head, place.demand)
        if fixed < bound:
            found = scan(problem, drafts, head, place, fixed, tag, found)
    price = min(bound, lanes.least(found.prices))
    for rank in range(LANES):
        offer = drafts.offer_price[wide(customer * LANES + rank)]
        if offer >= price:
            break
        route = drafts.drafted[SPARE_SLOTS + rank] = unsigned(
            drafts.offer_route[wide(customer * LANES + rank)]
        )
        head = drafts.heads[route]
        set_rates(routes, state, drafts, head, route)
        fixed = price_of_load(head, place.demand)
        if (offer + fixed < price) & (drafts.slot_of[route] == route):
            found = scan(problem, drafts, head, place, fixed, SPARE_SLOTS + rank, found)
            price = min(price, lanes.least(found.prices))
    if price >= bound:
        return plain_place(bound, NOWHERE, 0)
    mark = unsigned(mark_of(found, price))
    return plain_place(price, drafts.drafted[mark % unsigned(TAGS)], mark // unsigned(TAGS))


@routine
def or_alone(
    problem: Problem,
    routes: Routes,
    state: State,
    drafts: Drafts,
    customer: int,
    best: Place,
    anywhere: bool,
) -> Place:
    """The better of `best` and a new route from a depot nearby, or from `anywhere`."""
    keep_loops_rolled()
    for rank in range(len(problem.vehicles) if anywhere else problem.near_types.shape[1]):
        vehicle_type = unsigned(rank if anywhere else problem.near_types[customer, rank])
        if not anywhere and round_trip(problem, vehicle_type, customer) >= best.price:
            break
        price = alone(problem, routes, state, vehicle_type, customer).price
        price += tax_alone(state, problem.capacity[vehicle_type], problem.demand[customer])
        if price < best.price and _has_vehicle(problem, routes, state, drafts, vehicle_type):
            best = plain_place(price, NEW_ROUTE, vehicle_type)
    return best


@inlined
def _has_vehicle(
    problem: Problem, routes: Routes, state: State, drafts: Drafts, vehicle_type: int
) -> bool:
    used = signed(routes.used[vehicle_type])
    for index in range(state.scalars[0].drafted):
        route = drafts.drafted[index]
        head = head_of(drafts, route)
        used += (head.size > 0) & (head.vehicle_type == vehicle_type)
        used -= routes.counted_as[route] == vehicle_type
    return used < problem.vehicles[vehicle_type]
