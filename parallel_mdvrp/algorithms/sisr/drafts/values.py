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

import math
from typing import Any

from parallel_mdvrp.algorithms.sisr.drafts.table import NO_PRICE, Drafts
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.routes.state import Routes

_GROWTH = 6e-4
"""Of a weight's logarithm per iteration. Ruins seek out the routes at fault, in any instance."""
_EASING = 0.05
"""Of the same, per as many iterations as there are customers in focus."""
_HEAVIEST = 1e4
_EASING_STEP = 0.05
"""Weights are eased all at once, when so much has come due."""


@inlined
def set_rates(routes: Routes, state: State, drafts: Drafts, head: Any, route: int) -> None:
    """What holds for a route throughout an iteration, unless it gets another vehicle."""
    scalars, weight = state.scalars[0], drafts.weight[route]
    head.load_rate, head.time_rate = scalars.load_penalty * weight, scalars.time_penalty * weight
    head.load_rate += drafts.heads[route].cost / head.capacity
    head.tax_rate = scalars.packing * scalars.temperature / head.capacity
    note_room(routes, head)


@inlined
def note_room(routes: Routes, head: Any) -> None:
    head.slack = max(0.0, -head.excess)
    head.barrier = 0.0 if (head.size > 0) & (head.size < routes.nodes.shape[1] - 2) else NO_PRICE


@inlined
def value_of(head: Any) -> float:
    tax = head.tax_rate * (head.capacity - head.slack) * (head.capacity + head.slack)
    penalty = head.load_rate * max(0.0, head.excess) + head.time_rate * head.overtime
    return head.cost + penalty + tax if head.size else 0.0


@inlined
def price_of_load(head: Any, demand: float) -> float:
    """What it adds in overload and in tax. A full row has no price, and nor has an empty one."""
    fitting = min(demand, head.slack)
    taxed = head.tax_rate * fitting * (2 * head.slack - fitting)
    return head.load_rate * (demand - fitting) + taxed + head.barrier


@inlined
def tax_alone(state: State, capacity: float, demand: float) -> float:
    scalars, share = state.scalars[0], demand / capacity if demand < capacity else 1.0
    return scalars.packing * scalars.temperature * min(demand, capacity) * (2 - share)


@routine
def adapt_weights(routes: Routes, state: State, drafts: Drafts, iterations: int) -> None:
    scalars = state.scalars[0]
    growth = math.exp(_GROWTH * iterations)
    for index in range(scalars.faulty):
        route = unsigned(state.faulty[index])
        drafts.weight[route] = min(_HEAVIEST, drafts.weight[route] * growth)
    scalars.easing += _EASING * iterations / scalars.focus
    if scalars.easing > _EASING_STEP:
        factor, scalars.easing = math.exp(-scalars.easing), 0.0
        for row in range(len(routes.size)):
            drafts.weight[row] = max(1.0, drafts.weight[row] * factor * (routes.size[row] > 0))
