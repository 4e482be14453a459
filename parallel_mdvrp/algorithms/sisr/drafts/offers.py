"""Which other routes are worth a look for a customer.

Routes change far more seldom than a customer is inserted. So it notes what the routes of its
neighbours would ask, and for a while looks only at those that asked less than its best place.
"""

from parallel_mdvrp.algorithms.sisr.drafts.scan import nothing_found, scan
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_PRICE, Drafts
from parallel_mdvrp.algorithms.sisr.drafts.values import price_of_load, set_rates
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import LANES, keep_loops_rolled
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import Routes

_USES = 40


@routine
def collect_offers(
    problem: Problem, routes: Routes, state: State, drafts: Drafts, customer: int
) -> None:
    """From the routes of its neighbours. Loads change too fast to be part of an offer."""
    keep_loops_rolled()
    scalars = state.scalars[0]
    scalars.stamp += 1
    stamp = state.seen[0] = state.seen[routes.route_of[customer] + 1] = scalars.stamp
    _withdraw(drafts, customer)
    for rank in range(scalars.neighbours):
        route = routes.route_of[unsigned(problem.neighbours[customer, rank])]
        if state.seen[unsigned(route + 1)] != stamp:
            state.seen[unsigned(route + 1)] = stamp
            drafts.heads[unsigned(route)].time_rate = scalars.time_penalty
            _note(drafts, customer, signed(route), _asked(problem, drafts, customer, signed(route)))
    drafts.places[customer].offer_uses = _USES


@routine
def ask_all(problem: Problem, routes: Routes, state: State, drafts: Drafts, customer: int) -> None:
    """Leaves one offer, for one use: that of the cheapest of all routes, loads included."""
    least, best, demand = NO_PRICE / 2, -1, drafts.places[customer].demand
    for route in range(len(routes.size)):
        if routes.size[route]:
            set_rates(routes, state, drafts, drafts.heads[route], unsigned(route))
            price = price_of_load(drafts.heads[route], demand)
            price += _asked(problem, drafts, customer, route) if price < least else 0.0
            least, best = (price, route) if price < least else (least, best)
    _withdraw(drafts, customer)
    if best >= 0:
        _note(drafts, customer, best, 0.0)
    drafts.places[customer].offer_uses = 1


@inlined
def _withdraw(drafts: Drafts, customer: int) -> None:
    lanes.store(drafts.offer_price, customer * LANES, lanes.spread(NO_PRICE))


@inlined
def _asked(problem: Problem, drafts: Drafts, customer: int, route: int) -> float:
    head, place = drafts.heads[unsigned(route)], drafts.places[customer]
    return float(lanes.least(scan(problem, drafts, head, place, 0.0, 0, nothing_found()).prices))


@inlined
def _note(drafts: Drafts, customer: int, route: int, price: float) -> None:
    """The dearer offers move up a lane, and the new one takes the lane that they leave."""
    first, asked = customer * LANES, lanes.spread(price)
    prices, others = lanes.load(drafts.offer_price, first), lanes.load(drafts.offer_route, first)
    before = lanes.preceding(lanes.spread(-NO_PRICE), prices)
    moved = lanes.where_less(asked, before, lanes.preceding(others, others), lanes.spread(route))
    lanes.store(drafts.offer_route, first, lanes.where_less(asked, prices, moved, others))
    lanes.store(drafts.offer_price, first, lanes.smaller(prices, lanes.larger(asked, before)))
