"""Rotations from the routes of the MDVRP, for a first solution and when the covering finds none."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.crevier.rotations import Rotation, Run, cheapest_rotation, via_depot
from parallel_mdvrp.core.construction.districts import working_fleet
from parallel_mdvrp.core.construction.sweep import Path
from parallel_mdvrp.core.problem import Problem


class TripFigures(NamedTuple):
    """The totals of one trip."""

    length: float
    load: float
    duration: float


def trip_figures(problem: Problem, trip: Path) -> TripFigures:
    nodes = np.array(trip)
    length = problem.matrix[nodes[:-1], nodes[1:]].sum()
    duration = length + problem.service[nodes[:-1]].sum()
    return TripFigures(length, problem.demand[nodes].sum(), duration)


def packed(problem: Problem, routes: Sequence[Path]) -> list[Rotation]:
    """A rotation for every vehicle that the search keeps. Some may be idle or break a limit."""
    wanted = np.bincount([route[0] for route in routes], minlength=problem.num_depots).tolist()
    homes = np.repeat(np.arange(problem.num_depots), working_fleet(problem.vehicles, wanted))
    runs: list[list[Run]] = [[] for _ in homes]
    duration, last = np.zeros(len(homes)), homes.copy()

    def own_vehicles_first(numbered: tuple[int, Path]) -> bool:
        number, (depot, *_) = numbered
        return [route[0] for route in routes[:number]].count(depot) >= problem.vehicles[depot]

    for _, route in sorted(enumerate(routes), key=own_vehicles_first):
        (_, load, alone), run = trip_figures(problem, route), route[1:-1]
        trips, matrix = np.array([len(each) for each in runs]), problem.matrix
        reloading = via_depot(problem, last.tolist(), run[:1])[:, 0] - matrix[last, homes]
        full = trips > problem.max_reloads
        there = np.where((trips == 0) | full, matrix[homes, run[0]], reloading)
        added = there + matrix[homes, run[-1]] - matrix[route[0], [run[0], run[-1]]].sum()
        overtime = np.maximum(0.0, duration + alone + added - problem.max_duration[homes])
        foreign, unfit = (trips > 0) | (homes != route[0]), load > problem.capacity[homes]
        vehicle = np.lexsort((added, overtime, unfit, full, foreign))[0]
        runs[vehicle].append(runs[vehicle].pop() + run if full[vehicle] else run)
        duration[vehicle], last[vehicle] = duration[vehicle] + alone + added[vehicle], run[-1]
    rotations = map(Rotation, homes.tolist(), map(tuple, runs))
    return [cheapest_rotation(problem, rotation) for rotation in rotations]
