"""A crew's part in the anneal of one solution.

Where several crews have the solution, each draws the same borders between them and keeps its own
side. Within that, its agents draw borders anew in every lap of their own.
"""

import math
from dataclasses import dataclass

import numpy as np

from parallel_mdvrp.algorithms.budget import Stretch
from parallel_mdvrp.algorithms.method import Step, Task
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.crew.driving import CrewSize, Tempo, work
from parallel_mdvrp.algorithms.sisr.crew.hiring import hired, room_for
from parallel_mdvrp.algorithms.sisr.crew.lending import can_lend
from parallel_mdvrp.algorithms.sisr.crew.population import Priced
from parallel_mdvrp.algorithms.sisr.crew.regions import Regions, cut, new_regions, take_region
from parallel_mdvrp.algorithms.sisr.drafts.shelf import copy_row, customers_in, put, tours_in
from parallel_mdvrp.algorithms.sisr.iteration.pressure import swing_of
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.team.assignments import Report, Search, TeamWork
from parallel_mdvrp.algorithms.sisr.tuning import fewest_routes
from parallel_mdvrp.core.evaluation import tour_costs
from parallel_mdvrp.core.jit.records import assign
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.model.arrays import Ints

_WHOLE_ROUTES, _LONGEST_WHOLE = 4, 250
"""Routes stay whole if each agent gets so many, and they have no more stops than that."""
_PIECES, _PIECE_LENGTH = 10, (12, 100)
"""Per region, and the stops of one."""
_LAPS_PER_AGENT = 200
"""In a whole anneal. Spare capacity crosses one border per lap, and may have far to go."""
_TURN = (1.0, 8.0)
"""An agent's iterations in a lap, per customer of its region. With fewer, taking up the
region would be much of its work."""
_CUSTOMERS_PER_ITERATION = 10
"""With more, cutting and joining, which one thread does, would be much of a lap."""


@dataclass(frozen=True, kw_only=True)
class RegionAnneal(TeamWork):
    """Takes a solution, or one region of it, through one stretch of its cooling schedule."""

    tours: PackedTours
    crews: list[int]
    """The agents of each that has the solution."""
    place: int
    """Of this one among them."""
    borders_seed: int
    hot: float
    """Where the whole schedule starts."""
    stretch: Stretch
    iterations: float
    """Of one agent, in the whole schedule."""
    penalties: Penalties
    packing: float
    """Its tax, as a share of the usual one."""
    is_proven: bool
    """Whether the team has a feasible solution."""
    is_sized: bool
    """Whether no route may be added, as the fewest come first and these are known to be enough."""

    def search(self, task: Task, params: SisrParameters, crew: CrewSize) -> Search:
        model, budget = Annealer(task.instance, params, task.seed, rows=1), task.budget
        model.state.pressure.is_proven = self.is_proven
        model.state.settings.packing *= self.packing
        regions, taken = self._own_side(model, crew.agents, task)
        customers = customers_in(model.problem, regions.wholes, 0)
        self._set_course(regions, model, customers, params)
        regions.course.room = room_for(model, len(taken))
        pace = self.iterations * self.stretch.length / (budget.seconds or 1.0)
        tempo = Tempo(
            self.stretch,
            self._turn(len(customers), crew.agents, regions.borders.length < math.inf),
            pace,
        )
        rng = np.random.default_rng(task.seed)
        with hired(task.instance, model, regions, rng) as agents:
            for _ in work(regions, agents, crew.threads, budget, tempo):
                yield Step()
        course = regions.course
        tours = tours_in(regions.wholes, course.row)
        cost = _objective(regions.problem, PackedTours.of(tours), customers)
        cost += model.state.tally.lost * (self.place == 0)
        best = Priced(float(cost), tours) if cost < math.inf else None
        return Report(tours, best, Penalties(float(course.load), float(course.time)), taken=taken)

    def _own_side(self, model: Annealer, agents: int, task: Task) -> tuple[Regions, list[int]]:
        """The crew's region as a solution of its own, and the routes that it is made of."""
        sides = new_regions(model.problem, self.crews, math.inf, self.borders_seed)
        put(sides.wholes, 0, self.tours, model.customers)
        cut(sides)
        take_region(sides, self.place, model.drafts.problem, model.drafts.stops)
        is_own = sides.borders.pieces["region"][: len(self.tours.sizes)] == self.place
        length = _piece_length(self.tours.sizes[is_own], agents)
        if length < math.inf and not can_lend(task.instance):
            length = math.inf
        regions = new_regions(model.drafts.problem, [1] * agents, length, task.seed)
        copy_row(regions.wholes, 0, sides.parts, self.place)
        return regions, np.flatnonzero(is_own).tolist()

    def _set_course(
        self, regions: Regions, model: Annealer, customers: Ints, params: SisrParameters
    ) -> None:
        values = {
            "hot": math.sqrt(model.temperature(max(self.hot, params.cold))),
            "cold": math.sqrt(model.temperature(params.cold)),
            "pace": swing_of(model.state, len(model.customers)) / max(1.0, self.iterations),
            "is_sized": self.is_sized,
            "fewest_routes": fewest_routes(regions.problem, customers),
            "most_stops": model.drafts.most_stops,
        }
        assign(regions.course, values | self.penalties._asdict())

    def _turn(self, customers: int, agents: int, in_pieces: bool) -> int:
        """A region of pieces soon has nothing new to try."""
        least, most = (each * customers / agents for each in _TURN)
        wanted = 2 * least if in_pieces else min(self.iterations / _LAPS_PER_AGENT / agents, most)
        return math.ceil(max(wanted, least, customers / _CUSTOMERS_PER_ITERATION, 100))


def _piece_length(sizes: np.ndarray, agents: int) -> float:
    if len(sizes) >= _WHOLE_ROUTES * agents and sizes.mean() <= _LONGEST_WHOLE:
        return math.inf
    return float(np.clip(sizes.sum() / (_PIECES * agents), *_PIECE_LENGTH))


def _objective(problem: Problem, tours: PackedTours, customers: Ints) -> float:
    """Of routes that should serve these customers. It is infinite unless they are feasible."""
    loads = np.zeros(problem.num_depots)
    np.add.at(
        loads, problem.type_depot[tours.types].repeat(tours.sizes), problem.demand[tours.stops]
    )
    absent = customers[np.isin(customers, tours.stops, invert=True, kind="table")]
    costs = np.append(tour_costs(problem, tours) + problem.charge, problem.forfeit[absent])
    return math.inf if (loads > problem.depot_capacity).any() else math.fsum(costs)
