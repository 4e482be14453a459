"""The set-covering model that deals routes to vehicles.

x[k, h] says that vehicle k drives route h, and y[k] that it sets out. w[k, a, b] counts its trips
between two depots, so the rows on degrees and connectivity name w alone. What w has above the sum
of its x are empty trips.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, combinations, combinations_with_replacement, islice
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.crevier.packing import trip_figures
from parallel_mdvrp.algorithms.crevier.program import IntegerProgram
from parallel_mdvrp.core.construction.sweep import Path
from parallel_mdvrp.core.problem import Problem

_MOST_SUBSETS = 128
"""The most subsets of depots that get a row, smallest first. Up to eight depots, that is all."""


def _subsets(depots: Sequence[int]) -> Iterator[set[int]]:
    every = chain.from_iterable(combinations(depots, size + 1) for size in range(len(depots)))
    return map(set, islice(every, _MOST_SUBSETS))


class VehicleGroup(NamedTuple):
    """Vehicles of one depot that the model treats as a single vehicle."""

    home: int
    size: int


class CoveringModel:
    """The integer program that chooses routes from a pool and deals them to vehicles."""

    def __init__(
        self, problem: Problem, routes: Sequence[Path], groups: Sequence[VehicleGroup]
    ) -> None:
        self._problem, self.program = problem, IntegerProgram()
        self._figures = {route: trip_figures(problem, route) for route in routes}
        self.choices: list[dict[int, Path]] = []
        """The route of each x, by vehicle."""
        self._trips: list[dict[tuple[int, int], int]] = []
        """The w of each pair of depots, by vehicle."""
        for home, count in groups:
            self._add_vehicle(home, count)
        homes = {group.home for group in groups}
        visits = self._require_visits(alike=len(homes) == 1)
        self._tighten(visits, [d for d in problem.reload_depots.tolist() if d not in homes])

    def _add_vehicle(self, home: int, count: int) -> None:
        problem, program, limit = self._problem, self.program, self._problem.max_duration[home]
        depots = sorted({home, *problem.reload_depots.tolist()})
        empty = {
            ends: trip_figures(problem, ends) for ends in combinations_with_replacement(depots, 2)
        }
        trips = {
            ends: program.variable(empty[ends].length / problem.scale, np.inf) for ends in empty
        }
        counted, choices = {ends: {w: -1.0} for ends, w in trips.items()}, {}
        time, sets_out = (
            {w: empty[ends].duration for ends, w in trips.items()},
            program.variable(0, count),
        )
        for route, (length, load, duration) in self._figures.items():
            ends = min(route[0], route[-1]), max(route[0], route[-1])
            if ends in trips and load <= problem.capacity[home] and duration <= limit:
                x = program.variable((length - empty[ends].length) / problem.scale, 1.0)
                choices[x], counted[ends][x], time[x] = route, 1.0, duration - empty[ends].duration
        for row in counted.values():
            program.constrain(row, high=0.0)
        if limit < np.inf:
            program.constrain(time | {sets_out: -limit}, high=0.0)
        most_trips = {sets_out: -1.0 - problem.max_reloads}
        program.constrain(dict.fromkeys(trips.values(), 1.0) | most_trips, high=0.0)
        for depot in depots:
            calls = program.variable(0.0, np.inf if depot in problem.reload_depots else count)
            degree = {w: float(ends.count(depot)) for ends, w in trips.items() if depot in ends}
            program.constrain(degree | {calls: -2.0}, low=0.0, high=0.0)
            if depot == home:
                program.constrain({calls: 1.0, sets_out: -1.0}, low=0.0)
        self.choices.append(choices)
        self._trips.append(trips)
        self._connect([depot for depot in depots if depot != home], count * limit)

    def _connect(self, elsewhere: list[int], limit: float) -> None:
        """The last vehicle's trips within a set of depots without its home need one that enters."""
        quickest_first = sorted(
            (self._figures[r].duration, r[0], r[-1]) for r in self.choices[-1].values()
        )
        for subset in _subsets(elsewhere):
            within = (time for time, start, end in quickest_first if {start, end} <= subset)
            fitting = sum(total <= limit for total in accumulate(within))
            # What enters also leaves, so each of the two allows half of the trips that fit.
            weights = (0.0, -max(fitting, 1) / 2, 1.0)
            inside = {w: (a in subset) + (b in subset) for (a, b), w in self._trips[-1].items()}
            self.program.constrain({w: weights[n] for w, n in inside.items() if n}, high=0.0)

    def _require_visits(self, alike: bool) -> list[dict[int, Path]]:
        """Returns the x that visit each customer.

        If the vehicles are `alike`, customer i must be on one of the first i, which breaks the
        symmetry.
        """
        first = self._problem.num_depots
        visits: list[dict[int, Path]] = [{} for _ in range(first, self._problem.num_nodes)]
        for vehicle, own in enumerate(self.choices):
            for x, route in own.items():
                for customer in route[1:-1]:
                    if not alike or vehicle <= customer - first:
                        visits[customer - first][x] = route
        for row in visits:
            self.program.constrain(dict.fromkeys(row, 1.0), low=1.0)
        return visits

    def _tighten(self, visits: list[dict[int, Path]], outposts: list[int]) -> None:
        """A customer near depots without vehicles is served from others, or two trips cross."""
        problem = self._problem
        for subset in _subsets(outposts):
            away = problem.matrix[sorted(subset), problem.num_depots : problem.num_nodes]
            near = visits[away.min(axis=0).argmin()]
            row = {x: 2.0 for x, route in near.items() if subset.isdisjoint((route[0], route[-1]))}
            for (start, end), w in chain.from_iterable(trips.items() for trips in self._trips):
                if (start in subset) != (end in subset):
                    row[w] = 1.0
            self.program.constrain(row, low=2.0)
