"""Which other routes are worth a look for a customer.

Routes change far more seldom than a customer is inserted. So it notes what the routes of its
neighbours would ask, and for a while looks only at those that asked less than its best place.
"""

from parallel_mdvrp.algorithms.sisr.drafts.loading import may_serve
from parallel_mdvrp.algorithms.sisr.drafts.mending import either_end, is_pickup
from parallel_mdvrp.algorithms.sisr.drafts.pairs import least_for_pair
from parallel_mdvrp.algorithms.sisr.drafts.scan import nothing_found, request_of, scan
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_PRICE, Drafts
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import price_of_load, set_rates
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import double, inlined, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import LANES, keep_loops_rolled
from parallel_mdvrp.core.rng import below

_USES = 40


@routine
def collect_offers(drafts: Drafts, state: State, customer: int) -> None:
    """From the routes of its neighbours. Loads change too fast to be part of an offer."""
    keep_loops_rolled()
    settings = state.settings
    state.scratch.stamp += 1
    stamp = state.seen[0] = state.seen[drafts.route_of[customer] + 1] = state.scratch.stamp
    lanes.store(state.offer_price, customer * LANES, lanes.spread(NO_PRICE))
    for rank in range(settings.neighbours + (int(settings.far_routes) if drafts.has.fleet else 0)):
        if drafts.has.fleet and rank >= settings.neighbours:
            other = state.focus[below(state.rng, settings.in_focus)]
        else:
            other = drafts.problem.neighbours[either_end(drafts, rank, customer), rank]
        route = signed(drafts.route_of[unsigned(other)])
        if state.seen[unsigned(route + 1)] != stamp:
            state.seen[unsigned(route + 1)] = stamp
            head = drafts.heads[unsigned(route)]
            head.time_rate, head.load_rate = state.pressure.time * state.pressure.factor, 0.0
            if drafts.has.kin or may_serve(drafts, head.vehicle_type, customer):
                _note(state, customer, route, _asked(drafts, customer, route))
    drafts.stops[customer].offer_uses = _USES


@routine
def ask_all(drafts: Drafts, state: State, customer: int) -> None:
    """Leaves one offer, for one use: that of the cheapest of all routes, loads included."""
    least, best = NO_PRICE / 2, -1
    for route in range(drafts.counts.rows):
        if drafts.heads[route].size:
            set_rates(state, drafts.heads[route], unsigned(route))
            price = price_of_load(drafts, state, drafts.heads[route], customer)
            price += _asked(drafts, customer, route) if price < least else 0.0
            least, best = (price, route) if price < least else (least, best)
    lanes.store(state.offer_price, customer * LANES, lanes.spread(NO_PRICE))
    if best >= 0:
        _note(state, customer, best, 0.0)
    drafts.stops[customer].offer_uses = 1


@inlined
def _asked(drafts: Drafts, customer: int, route: int) -> float:
    head = drafts.heads[unsigned(route)]
    if drafts.has.pairs and is_pickup(drafts, customer, False):
        return least_for_pair(drafts, head, signed(customer), 0.0)
    request = request_of(drafts, customer)
    found = scan(drafts, head, head.vehicle_type, request, 0.0, 0, nothing_found())
    return double(lanes.least(found.prices))


@inlined
def _note(state: State, customer: int, route: int, price: float) -> None:
    """The dearer offers move up a lane, and the new one takes the lane that they leave."""
    first, asked = customer * LANES, lanes.spread(price)
    prices, others = lanes.load(state.offer_price, first), lanes.load(state.offer_route, first)
    before = lanes.preceding(lanes.spread(-NO_PRICE), prices)
    moved = lanes.where_less(asked, before, lanes.preceding(others, others), lanes.spread(route))
    lanes.store(state.offer_route, first, lanes.where_less(asked, prices, moved, others))
    lanes.store(state.offer_price, first, lanes.smaller(prices, lanes.larger(asked, before)))
