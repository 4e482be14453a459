"""Ways to take customers out of a plan."""

from parallel_mdvrp.algorithms.kit.bench import Bench, list_customers, take_out
from parallel_mdvrp.core.jit.compile import routine, signed
from parallel_mdvrp.core.moves.insertion import remove, shortcut
from parallel_mdvrp.core.rng import below, shuffle, uniform
from parallel_mdvrp.core.routes.state import UNROUTED

_LONGEST_STRING = 10
_NOISE = 0.5
"""Each saving counts with up to this share less, so that the same ones are not always worst."""


@routine
def listed(bench: Bench, count: int) -> None:
    for rank in range(count):
        take_out(bench, bench.chosen[rank])


@routine
def at_random(bench: Bench, count: int) -> None:
    routed = list_customers(bench, True)
    shuffle(bench.rng, bench.chosen, routed)
    listed(bench, min(count, routed))


@routine
def worst(bench: Bench, count: int) -> None:
    problem, routes, routed = bench.problem, bench.routes, list_customers(bench, True)
    for rank in range(routed):
        customer = bench.chosen[rank]
        saving = shortcut(problem, routes, routes.route_of[customer], routes.position[customer])
        bench.values[rank] = saving * (1 - _NOISE * uniform(bench.rng))
    for left in range(routed, max(0, routed - count), -1):
        top = bench.values[:left].argmax()
        take_out(bench, bench.chosen[top])
        bench.chosen[top], bench.values[top] = bench.chosen[left - 1], bench.values[left - 1]


@routine
def strings(bench: Bench, count: int) -> None:
    """After Christiaens and Vanden Berghe (2020): one string from each of some routes that are
    near one customer."""
    problem, routes, rng = bench.problem, bench.routes, bench.rng
    centre = problem.num_depots + below(rng, problem.num_nodes - problem.num_depots)
    for route in range(bench.rows[0]):
        bench.chosen[route] = False
    for rank in range(-1, problem.neighbours.shape[1]):
        customer = centre if rank < 0 else problem.neighbours[centre, rank]
        route, at = signed(routes.route_of[customer]), routes.position[customer]
        if count > 0 and route != UNROUTED and not bench.chosen[route]:
            length = 1 + below(rng, min(count, routes.size[route], _LONGEST_STRING))
            lowest, highest = max(1, at - length + 1), min(at, routes.size[route] - length + 1)
            remove(problem, routes, route, lowest + below(rng, highest - lowest + 1), length)
            bench.chosen[route], count = True, count - length
