"""The annealing kernels as Python drives them: set a solution, cool it, read the result."""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from statistics import geometric_mean

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.sisr import tuning
from parallel_mdvrp.algorithms.sisr.drafts.atlas import Atlas, atlas_of
from parallel_mdvrp.algorithms.sisr.drafts.shelf import new_shelf, put
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, new_drafts
from parallel_mdvrp.algorithms.sisr.iteration.anneal import anneal
from parallel_mdvrp.algorithms.sisr.iteration.pressure import FIRST_PENALTY, STRICT, swing_of
from parallel_mdvrp.algorithms.sisr.iteration.setting import lay_out
from parallel_mdvrp.algorithms.sisr.iteration.state import Settings, new_state
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.tuning import dearness, fitted_settings
from parallel_mdvrp.core.day.rules import Balance
from parallel_mdvrp.core.jit.records import copy_record, new_record
from parallel_mdvrp.core.problem import Problem, problem_of
from parallel_mdvrp.core.recombination.harvest import new_harvest
from parallel_mdvrp.core.routes.layout import rows_for, usual_width
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.model.arrays import Ints
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import Tours, new_tour
from parallel_mdvrp.model.unserved import hopeless


def mean_penalties(penalties: Sequence[Penalties]) -> Penalties:
    return Penalties(*map(geometric_mean, zip(*penalties, strict=True)))


def _own_drafts(problem: Problem, atlas: Atlas, rows: int, most_stops: int) -> Drafts:
    """With copies of all that differs between the regions of a solution."""
    names = "vehicles", "depot_capacity", "service"
    own = problem._replace(
        loads=problem.loads._replace(amount=problem.loads.amount.copy()),
        day=problem.day and problem.day._replace(balance=new_record(Balance)),
        **{name: getattr(problem, name).copy() for name in names},
    )
    return new_drafts(own, atlas, rows, most_stops)


class Annealer:
    """One solution in the kernels' arrays, with the penalties that it has come to."""

    def __init__(
        self, instance: Instance, params: SisrParameters, seed: int, rows: int | None = None
    ) -> None:
        """It has room for so many routes; by default for as many as there can be."""
        self.problem = problem = problem_of(instance)
        atlas, self._params = atlas_of(instance), params
        self.customers, lost = self._servable(instance)
        settings = fitted_settings(problem, atlas, params, self.customers)
        if settings.sweeps:
            self.customers = self.customers[atlas.stops["column"][self.customers].argsort()]
        self.most_rows = rows_for(problem, problem.num_nodes - problem.num_depots)
        self.drafts = _own_drafts(problem, atlas, rows or self.most_rows, usual_width(problem))
        self.state = new_state(self.drafts, settings, tuning.levels_of(instance), seed)
        self.harvest, self._shelf = new_harvest(), new_shelf(problem, 1)
        self.dearness = dearness(problem)
        self.unit = tuning.heat_unit(problem)
        """Of temperatures."""
        pressure, prizes = self.state.pressure, problem.forfeit[self.customers]
        units = problem.scale / problem.loads.typical, problem.cost_rate
        pressure.load_unit, pressure.time_unit = units
        pressure.stakes = prizes.max(initial=problem.scale, where=prizes < math.inf) / problem.scale
        pressure.swing, self.state.tally.lost = tuning.whole_swing(params, instance), lost
        self.penalties = self.first_penalties = Penalties(*(FIRST_PENALTY * each for each in units))
        self._made, self._seconds = 0, 0.0

    def twin(self, rows: int) -> "Annealer":
        """Another with drafts of its own, for kernels to fill. `take_after` must follow."""
        twin, drafts = copy(self), self.drafts
        twin.drafts = _own_drafts(self.problem, drafts.atlas, rows, drafts.most_stops)
        twin.state = new_state(twin.drafts, new_record(Settings), self.state.levels, 0)
        return twin

    def take_after(self, other: "Annealer", seed: int) -> None:
        """From the next solution on, search as the other would with this seed."""
        for name in ("settings", "heat", "pressure", "tally"):
            copy_record(getattr(self.state, name), getattr(other.state, name))
        self.state.rng[0], self.state.scratch.cursor = seed, seed % (2 * self.problem.num_nodes)

    def _servable(self, instance: Instance) -> tuple[Ints, float]:
        """The search would be strict for ever for the sake of the rest. Gives their forfeits."""
        customers = np.arange(instance.num_depots, len(instance.ids), dtype=np.int32)
        is_lost = np.isin(customers, list(hopeless(instance)) if instance.allow_unserved else [])
        is_lost &= not is_lost.all()
        return customers[~is_lost], self.problem.forfeit[customers[is_lost]].sum()

    @property
    def best_cost(self) -> float:
        """The checker's objective, since the last `start`; infinite while nothing was feasible."""
        return float(self.state.tally.best_cost + self.state.tally.best_shortfall)

    @property
    def penalties(self) -> Penalties:
        return Penalties(float(self.state.pressure.load), float(self.state.pressure.time))

    @penalties.setter
    def penalties(self, penalties: Penalties) -> None:
        self.state.pressure.load, self.state.pressure.time = penalties

    @property
    def excess(self) -> float:
        """How far the current solution is from feasible, as a cost."""
        heads, pressure = self.drafts.heads[: self.drafts.counts.rows], self.state.pressure
        overload = heads["overload"].sum() + self.state.tally.depot_excess
        return float(overload * pressure.load_unit + heads["overtime"].sum() * pressure.time_unit)

    @property
    def absent(self) -> Ints:
        """The customers that the current solution lacks."""
        return self.state.absent.members[: self.state.absent.size[0]].copy()

    @property
    def lacking(self) -> int:
        """How many of those are required, or wanted at any cost."""
        return int((self.problem.forfeit[self.absent] >= self.problem.least_forfeit).sum())

    def best(self) -> Tours:
        state = self.state
        used = np.flatnonzero(state.best_size[: self.drafts.counts.rows])
        rows = zip(used.tolist(), state.best_size[used].tolist(), strict=True)
        stops = (state.best_stops[route, :size].tolist() for route, size in rows)
        return tuple(map(new_tour, state.best_type[used].tolist(), stops))

    def current(self) -> Tours:
        heads, cells = self.drafts.heads[: self.drafts.counts.rows], self.drafts.node[1:]
        rows = heads[heads["size"] > 0][["vehicle_type", "first", "size"]].tolist()
        return tuple(
            new_tour(k, cells[at : at + size].astype(int).tolist()) for k, at, size in rows
        )

    def start(
        self, tours: Tours, most_routes: int | None = None, vehicles: Ints | None = None
    ) -> None:
        """Set tours that keep to the fleet, or to these of its `vehicles`. `insert` must follow."""
        drafts, state = self.drafts, self.state
        drafts.problem.vehicles[:] = self.problem.vehicles if vehicles is None else vehicles
        state.heat.harvest_below = 0.0
        state.settings.most_routes = len(drafts.slot_of) if most_routes is None else most_routes
        put(self._shelf, 0, PackedTours.of(tours), self.customers)
        lay_out(drafts, state, self._shelf, 0)
        free = self.customers[drafts.stops["fence"][self.customers] == 0]
        self.focus_on(free if len(free) else self.customers)

    def insert(self, customers: np.ndarray | None = None, *, strict: bool = False) -> None:
        """These absent ones, if they pay; by default the required ones.

        If it is `strict`, a limit is broken only for a required one that fits nowhere.
        """
        if customers is None:
            customers = self.absent[np.isinf(self.drafts.stops["prize"][self.absent])]
        pressure = self.state.pressure
        pressure.factor = STRICT * pressure.stakes if strict else 1.0
        self.drafts.removed[: len(customers)] = customers
        self.drafts.counts.removed = len(customers)
        self.iterate(0)

    def iterate(self, count: int) -> None:
        anneal(self.drafts, self.state, self.harvest, count)

    def focus_on(self, customers: Sequence[int] | np.ndarray) -> None:
        """Centre every ruin on one of these, until the next `start`."""
        self.state.focus[: len(customers)], self.state.settings.in_focus = customers, len(customers)

    def harvest_below(self, temperature: float) -> None:
        """Collect good routes whenever it is cooler than this, until the next `start`."""
        self.state.heat.harvest_below = self.temperature(temperature) if temperature else 0.0

    def temperature(self, heat: float) -> float:
        """Routes on dear vehicles need more heat, and those on cheap ones the coldest end."""
        return self.unit * (heat + (self.dearness - 1) / 2 * max(0.0, heat - self._params.cold))

    def iterations_left(self, budget: Budget) -> float:
        """Exact under an iteration budget, else at the pace so far."""
        if budget.iterations is not None:
            return budget.iterations - budget.done
        return (budget.seconds_left or 0.0) * self.pace if self._seconds else math.inf

    @property
    def pace(self) -> float:
        """Its iterations per second so far, or 0."""
        return self._made / self._seconds if self._seconds else 0.0

    def cool(
        self,
        budget: Budget,
        hot: float,
        cold: float,
        length: int | None = None,
        swing: float | None = None,
    ) -> Iterator[None]:
        """Anneal for `length` iterations, or to the budget's end, with a pause after each slice.

        `swing` is how far the penalties may move meanwhile; by default, as over a whole anneal.
        """
        heat, made = self.state.heat, 0
        heat.temperature, heat.coldest = self.temperature(hot), math.sqrt(self.temperature(cold))
        heat.root = math.sqrt(heat.temperature)
        if swing is None:
            swing = swing_of(self.state, self.state.settings.in_focus)
        first = int(self.pace * min(0.01, budget.seconds_left or 0.01)) + 16
        for count in budget.slices(length, first):
            # Under iterations the rate is set once, so that slices leave no trace in it.
            if budget.iterations is None or made == 0:
                left = self.iterations_left(budget) + (count if budget.iterations else 0)
                left = max(count, min(left, (length or math.inf) - made))
                heat.cooling = (heat.root - heat.coldest) / left
                self.state.pressure.pace = swing / (made + left)
            began = budget.clock()
            self.iterate(count)
            self._seconds += budget.clock() - began
            made, self._made = made + count, self._made + count
            yield
