"""What the anneal takes a draft to be worth: its cost, its penalties and its tax.

Each route's penalties have a weight, which grows while the route is at fault. That drives a
fault that has stuck on to other routes, with no need to raise the penalties of all. Overload also
pays what its route costs per unit of capacity, or it would be cheap to drop a far route and to heap
its load on the neighbours.

Heat favours solutions with more routes, as there are many more ways to share out their slack, and
once it is cold no route can be emptied. So each route pays a tax in proportion to the temperature
and to its capacity. The tax falls with the square of the slack, which draws the slack together
until a route is empty.
"""

from parallel_mdvrp.algorithms.sisr.drafts import editing
from parallel_mdvrp.algorithms.sisr.drafts.loading import further_overload, least_overload
from parallel_mdvrp.algorithms.sisr.drafts.mending import mend
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, head_of
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.vehicles import above_limits, driving_cost


@inlined
def draft_of(drafts: Drafts, state: State, route: int) -> Head:
    """The route's draft, ready to be changed. `rework` must follow."""
    if drafts.slot_of[unsigned(route)] == route:
        _take_up(drafts, state, unsigned(route))
    return head_of(drafts, route)


@routine
def _take_up(drafts: Drafts, state: State, route: int) -> None:
    keep_loops_rolled()
    head = editing.take_up(drafts, route)
    set_rates(state, head, route)
    head.value = head.former_value = value_of(head)


@routine
def rework(drafts: Drafts, state: State, head: Head) -> float:
    """Settle a draft that has been changed. Gives what that has added to the solution's value."""
    keep_loops_rolled()
    if drafts.has.day:
        mend(drafts, head)
    editing.settle(drafts, head)
    head.tax_rate = _tax(state) * head.share
    former, head.value = head.value, value_of(head)
    if drafts.has.depot_limits:
        former -= load_penalty(state) * (drafts.counts.depot_excess - state.scratch.depot_excess)
        state.scratch.depot_excess = drafts.counts.depot_excess
    return head.value - former


@inlined
def set_rates(state: State, head: Head, route: int) -> None:
    """For a route as it was when the iteration began."""
    weight, share = state.weight[route] * state.pressure.factor, head.share
    head.load_rate = state.pressure.load * weight + head.cost * share
    head.time_rate, head.tax_rate = state.pressure.time * weight, _tax(state) * share


@inlined
def load_penalty(state: State) -> float:
    return state.pressure.load * state.pressure.factor


@inlined
def value_of(head: Head) -> float:
    tax = head.tax_rate * (head.capacity - head.slack) * (head.capacity + head.slack)
    penalty = head.load_rate * head.overload + head.time_rate * head.overtime
    return head.cost + penalty + tax if head.size else 0.0


@inlined
def value_on(
    drafts: Drafts, state: State, head: Head, vehicle_type: int, customer: int, added: float
) -> float:
    """On a type that may serve its stops, with the load of a customer or of the sink, and with
    more distance. Lateness is left out."""
    vehicle = drafts.problem.types[unsigned(vehicle_type)]
    length, duration = head.length + added, head.duration + added
    penalty = head.load_rate * least_overload(drafts, head, vehicle_type, customer)
    penalty += head.time_rate * above_limits(vehicle, length, duration)
    tax = tax_on(drafts, state, vehicle_type, head.load + drafts.stops[customer].load)
    return driving_cost(vehicle, length, duration) + penalty + tax


@inlined
def price_of_load(drafts: Drafts, state: State, head: Head, customer: int) -> float:
    """What a customer adds in overload and in tax, wherever in the draft it goes."""
    demand = drafts.stops[customer].load
    fitting = min(demand, head.slack)
    price = head.tax_rate * fitting * (2 * head.slack - fitting) + head.barrier
    overload = 0.0 if drafts.has.leg_loads else demand - fitting
    if drafts.has.more_loads:
        overload += further_overload(drafts, head, customer)
    if drafts.has.depot_limits:
        price += price_at_depot(drafts, state, head.vehicle_type, demand)
    return price + head.load_rate * overload


@inlined
def price_at_depot(drafts: Drafts, state: State, vehicle_type: int, demand: float) -> float:
    depot = drafts.problem.type_depot[vehicle_type]
    room = max(0.0, drafts.problem.depot_capacity[depot] - drafts.depot_load[depot])
    return load_penalty(state) * max(0.0, demand - room)


@inlined
def tax_on(drafts: Drafts, state: State, vehicle_type: int, load: float) -> float:
    capacity = drafts.problem.capacity[unsigned(vehicle_type)]
    share = load / capacity if load < capacity else 1.0
    return _tax(state) * min(load, capacity) * (2 - share)


@inlined
def _tax(state: State) -> float:
    return state.settings.packing * state.heat.temperature
