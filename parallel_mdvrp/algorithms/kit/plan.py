"""The kit's public side: a plan, and the functions that change one in place."""

import copy
from collections import Counter
from collections.abc import Iterable
from numbers import Integral
from typing import Self

import numpy as np

from parallel_mdvrp.algorithms.kit.bench import new_bench
from parallel_mdvrp.algorithms.kit.work import Change, chained, change
from parallel_mdvrp.core.jit.compile import typed_for
from parallel_mdvrp.core.neighbours import nearest_customers
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.constraints import Constraint, named, unhandled
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import Tours, driven, new_tour, stops_of, type_of

HANDLES = frozenset(
    {
        Constraint.TIME_WINDOWS,
        Constraint.ASYMMETRY,
        Constraint.TRAVEL_TIMES,
        Constraint.OPEN_ROUTES,
        Constraint.VEHICLE_COST,
        Constraint.NO_COORDINATES,
    }
)
"""The constraints that the kit honours, for a `Method`'s `handles`."""


class Plan:
    """Routes that break no limit, and the customers who are missing from them.

    Of the given tours, those that break a limit or have no vehicle are left out. A plan and its
    copies draw from one seeded stream of random numbers, and belong to one thread.
    """

    def __init__(self, instance: Instance, seed: int = 0, tours: Tours | None = None) -> None:
        _require_handled(instance)
        self._bench, count = new_bench(problem_of(instance), seed), instance.num_customers
        self._arrays = PackedTours.of([(0, 0)] * count)
        self._kernel = typed_for(change, self._bench, *self._arrays, 0, 0, 0)
        self._set(tours or ())

    @property
    def cost(self) -> float:
        """Of the routes. Missing customers add nothing."""
        return self._cost

    @property
    def missing(self) -> list[int]:
        return self._arrays.stops[self._placed :].tolist()

    @property
    def tours(self) -> Tours:
        types, sizes, stops = self._arrays
        parts = np.split(stops[: self._placed], sizes[: self._routes].cumsum())
        own = zip(types[: self._routes].tolist(), parts, strict=False)
        return tuple(new_tour(kind, part.tolist()) for kind, part in own)

    def copy(self) -> Self:
        twin, (types, sizes, stops) = copy.copy(self), self._arrays
        twin._arrays = PackedTours(types.copy(), sizes.copy(), stops.copy())
        return twin

    def __repr__(self) -> str:
        return f"<Plan: cost {self.cost:.2f}, {self._routes} routes, {len(self.missing)} missing>"

    def _set(self, tours: Tours) -> None:
        problem, used, kept = self._bench.problem, Counter[int](), []
        if len(stops := self._customers(s for t in tours for s in stops_of(t))) > len(set(stops)):
            raise InputError("the tours visit a customer twice")
        for tour in sorted(driven(tours), key=len, reverse=True):
            if not 0 <= (kind := type_of(tour)) < len(problem.vehicles):
                raise InputError(
                    f"a tour begins with its vehicle type, and there is none of {kind}"
                )
            used[kind] += (fits := len(tour) < self._bench.routes.nodes.shape[1])
            kept += [tour] if fits and used[kind] <= problem.vehicles[kind] else []
        own, given = self._arrays, PackedTours.of(kept)
        own.types[: len(kept)], own.sizes[: len(kept)] = given.types, given.sizes
        own.stops[: len(given.stops)] = given.stops
        self._routes = len(kept)
        self._change(Change.REMOVE_LISTED)

    def _customers(self, given: Iterable[int]) -> list[int]:
        """Kernels check no index."""
        problem, customers = self._bench.problem, list(given)
        for each in customers:
            if not isinstance(each, Integral) or not problem.num_depots <= each < problem.num_nodes:
                raise InputError(f"{each!r} is not the number of a customer")
        return customers

    def _change(self, how: Change, count: int = 0) -> None:
        figures = self._kernel(self._bench, *self._arrays, self._routes, how.value, int(count))
        self._routes, self._placed, self._cost = figures


def _require_handled(instance: Instance) -> None:
    if lacking := unhandled(instance, HANDLES):
        raise InputError(f"the kit cannot handle {named(lacking)}")
    if not instance.num_customers:
        raise InputError("the kit needs an instance with customers")


def distances(instance: Instance) -> Floats:
    """[from, to], over the depots and then the customers. It cannot be written to."""
    _require_handled(instance)
    matrix = problem_of(instance).matrix[:-1, :-1]
    matrix.flags.writeable = False
    return matrix


def neighbours(instance: Instance, count: int = 20) -> Ints:
    """[place, rank]: the nearest customers, so many or as many as there are."""
    return nearest_customers(instance, max(0, count))


def savings(plan: Plan, bias: float = 1.0) -> None:
    """Replace its routes by those of Clarke and Wright, each from the customers' nearest depot.

    The best pair that is left is tried next with the chance `bias`, and 1 is the plain method.
    """
    if not 0 < bias <= 1:
        raise InputError(f"the bias is {bias}; it must be above 0 and at most 1")
    plan._set(chained(plan._bench, float(bias)))


def remove(plan: Plan, customers: Iterable[int]) -> None:
    listed = list(dict.fromkeys(plan._customers(customers)))
    plan._bench.chosen[: len(listed)] = listed
    plan._change(Change.REMOVE_LISTED, len(listed))


def remove_at_random(plan: Plan, count: int) -> None:
    plan._change(Change.REMOVE_AT_RANDOM, count)


def remove_worst(plan: Plan, count: int) -> None:
    """Those that make the longest detours, with some noise."""
    plan._change(Change.REMOVE_WORST, count)


def remove_strings(plan: Plan, count: int) -> None:
    """Runs of stops from the routes near a random customer: at most so many stops in all."""
    plan._change(Change.REMOVE_STRINGS, count)


def insert_greedily(plan: Plan) -> None:
    """The missing customers in a random order, each where it costs least, if it fits anywhere."""
    plan._change(Change.INSERT_GREEDILY)


def insert_by_regret(plan: Plan) -> None:
    """Next is always the one that would lose most by going into its second best route."""
    plan._change(Change.INSERT_BY_REGRET)


def improve(plan: Plan) -> None:
    """Relocate, swap, exchange tails and reverse, until no such move of near customers gains."""
    plan._change(Change.IMPROVE)
