"""What tabu searches start from: each depot's customers by angle, its routes, a penalty."""

from collections.abc import Sequence

import numpy as np

from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.arrays import Floats, Ints


def districts(problem: Problem, coords: Floats) -> list[Ints]:
    """Each customer goes to the nearest depot whose vehicles can serve it, if there is one."""
    depots, customers = problem.num_depots, slice(problem.num_depots, problem.num_nodes)
    away = problem.matrix[:depots, customers]
    alone = 2 * away + problem.service[:depots, None] + problem.service[customers]
    unfit = (problem.demand[customers] > problem.capacity[:, None]) | (
        alone > problem.max_duration[:, None]
    )
    no_fleet = np.broadcast_to(problem.vehicles[:, None] == 0, away.shape)
    home = np.lexsort((away, unfit, no_fleet), axis=0)[0]
    members = (np.flatnonzero(home == depot) + depots for depot in range(depots))
    return [by_angle(coords, group, coords[depot]) for depot, group in enumerate(members)]


def by_angle(coords: Floats, nodes: np.ndarray, centre: Floats) -> Ints:
    """Anticlockwise round a centre; on one ray, the nearer first."""
    east, north = (coords[nodes] - centre).T
    # Not arctan2, whose last bit, and with it the order on a ray, depends on the CPU.
    reach = np.abs(east) + np.abs(north)
    slope = north / np.where(reach > 0, reach, 1.0)
    return nodes[np.lexsort((reach, np.where(east < 0, 2 - slope, slope)))].astype(np.int32)


def working_fleet(vehicles: Ints, wanted: Sequence[int]) -> list[int]:
    """How many routes a search keeps at each depot: those wanted, and spares where there is room.

    An unlimited fleet would otherwise bring one empty route per customer and depot.
    """
    kept = np.minimum(vehicles, wanted)
    turned_away = sum(wanted) - int(kept.sum())
    spares = 2 * np.count_nonzero(vehicles) + sum(wanted) // 4 + 2 * turned_away
    while spares > 0 and (room := kept < vehicles).any():
        kept += room
        spares -= np.count_nonzero(room)
    return kept.tolist()
