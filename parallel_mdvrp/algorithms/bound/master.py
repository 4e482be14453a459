"""The linear program over the routes found so far. Its rows are the stops, the kinds of vehicle
and the cuts. Spare columns hold each dual in a box, lest it swing from one extreme to another."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csc_array, csr_array, eye_array, hstack, vstack

from parallel_mdvrp.algorithms.bound.cuts import Cuts, entries
from parallel_mdvrp.algorithms.bound.legs import Duals
from parallel_mdvrp.algorithms.bound.pace import Pace, StoppedError
from parallel_mdvrp.algorithms.bound.relaxation import Relaxation, most_stops
from parallel_mdvrp.algorithms.bound.routes import Routes, costs_of, joined
from parallel_mdvrp.core.highs import new_model, run_model
from parallel_mdvrp.model.arrays import Flags, Floats

_ROUTES_PER_STOP = 4
"""Past so many, the least promising third is dropped."""
_CUT_BOX = 5
"""The box of a cut's dual, in those of a stop's."""
_SLACK = 0.1
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_SLICE_SECONDS = 0.5


class Mix(NamedTuple):
    """A solution of the linear program."""

    value: float
    duals: Floats
    """One per row."""
    weights: Floats
    """One per route, like the next."""
    reduced_costs: Floats
    held: float
    """The duals that are at the edge of their box, per stop."""


class Offer(NamedTuple):
    """The duals as routes see them, and what they are worth to any plan."""

    duals: Duals
    worth: float


class Master:
    """The spare columns come first: per stop one that adds to its row, one that takes from it,
    and one that a cut may have."""

    def __init__(self, relaxed: Relaxation, pace: Pace) -> None:
        self._relaxed, self._pace, self._unit = relaxed, pace, relaxed.problem.scale
        count, none = len(relaxed.stops), np.zeros(0, np.int32)
        self.routes = Routes(none, none, np.zeros((0, most_stops(relaxed)), np.int32))
        self.cuts = Cuts(np.zeros((0, count), bool), np.zeros(0))
        self._spares, self._first_cut = 3 * count, count + len(relaxed.kinds)
        self._spare_of_cut, self._cut_edges = none, np.zeros(count)
        self._is_edge, self._method = np.ones(self._spares, bool), _PRIMAL_SIMPLEX
        self._model = _new_program(relaxed)

    def set_box(self, gains: Floats, width: float) -> None:
        """A stop's prize is an edge that stays."""
        highest = np.minimum(gains + width, self._relaxed.stops["prize"])
        self._is_edge[: len(gains)] = highest < self._relaxed.stops["prize"]
        costs = np.concatenate([highest, 2 * width - highest, self._cut_edges + _CUT_BOX * width])
        columns = np.arange(self._spares, dtype=np.int32)
        self._model.changeColsCost(self._spares, columns, costs / self._unit)

    def add_routes(self, routes: Routes, mix: Mix) -> None:
        if len(mix.weights) > (most := _ROUTES_PER_STOP * len(self._relaxed.stops)):
            limit = np.sort(mix.reduced_costs)[2 * most // 3]
            self.drop_routes(mix.reduced_costs > max(limit, 1e-6 * self._unit))
        costs, matrix = costs_of(self._relaxed, routes) / self._unit, self._columns(routes)
        self._model.addCols(len(costs), costs, 0 * costs, costs + math.inf, *_parts(matrix))
        self.routes = joined([self.routes, routes])

    def drop_routes(self, is_dropped: Flags) -> None:
        columns = (self._spares + np.flatnonzero(is_dropped)).astype(np.int32)
        self._model.deleteCols(len(columns), columns)
        self.routes = self.routes.only(~is_dropped)

    def renew_cuts(self, new: Cuts) -> None:
        """Drop those that the last mix met with ease, and add as many as there are spares for."""
        count, met = len(self._relaxed.stops), np.array(self._model.getSolution().row_value)
        stays = met[self._first_cut :] <= self.cuts.trips + _SLACK
        rows = (self._first_cut + np.flatnonzero(~stays)).astype(np.int32)
        self._model.deleteRows(len(rows), rows)
        free = np.setdiff1d(np.arange(count), self._spare_of_cut[stays])[: len(new.trips)]
        new, spares = new.only(slice(len(free))), np.arange(self._spares) - 2 * count
        matrix = csr_array(np.hstack([spares == free[:, None], entries(new, self.routes)]))
        self._model.addRows(len(free), new.trips, new.trips + math.inf, *_parts(matrix))
        self.cuts = self.cuts.only(stays).with_more(new)
        self._spare_of_cut = np.append(self._spare_of_cut[stays], free)
        self._method = _DUAL_SIMPLEX

    def solve(self) -> Mix:
        self._run()
        found, value = self._model.getSolution(), self._model.getObjectiveValue() * self._unit
        duals, reduced = (np.array(each) * self._unit for each in (found.row_dual, found.col_dual))
        spares, weights = np.split(np.array(found.col_value), [self._spares])
        self._cut_edges[:] = 0.0
        self._cut_edges[self._spare_of_cut] = duals[self._first_cut :]
        held = (spares[self._is_edge] > 1e-7).sum() / len(self._relaxed.stops)
        return Mix(value, duals, weights, reduced[self._spares :], float(held))

    def offer(self, mix: Mix) -> Offer:
        """Any duals of the right signs give a valid bound, so HiGHS's tolerances do no harm."""
        relaxed, count = self._relaxed, len(self._relaxed.stops)
        gains, fees, bonuses = np.split(mix.duals, [count, self._first_cut])
        gains, fees = np.minimum(gains, relaxed.stops["prize"]), np.maximum(-fees, 0.0)
        worth, tolls = gains.sum() - (fees * relaxed.kinds["vehicles"]).sum(), np.zeros([count] * 2)
        for cut in np.flatnonzero(bonuses > 0):
            # To pay for entering a set is to pay for each visit, and to charge for each leg in it.
            inside = np.flatnonzero(self.cuts.members[cut])
            gains[inside] += bonuses[cut]
            tolls[np.ix_(inside, inside)] += bonuses[cut]
            worth += bonuses[cut] * self.cuts.trips[cut]
        return Offer(Duals(gains, fees, tolls), float(worth))

    def _run(self) -> None:
        model, status = self._model, highspy.HighsModelStatus.kTimeLimit
        model.setOptionValue("simplex_strategy", self._method)
        self._method = _PRIMAL_SIMPLEX
        while status == highspy.HighsModelStatus.kTimeLimit:
            self._pace.check()
            seconds = min(_SLICE_SECONDS, self._pace.budget.seconds_left or 1e-3)
            model.setOptionValue("time_limit", model.getRunTime() + seconds)
            run_model(model)
            status = model.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            raise StoppedError(status)

    def _columns(self, routes: Routes) -> csc_array:
        count, columns = len(self._relaxed.stops), np.arange(len(routes.kinds))
        is_stop = routes.stops < count
        rows = np.append(routes.stops[is_stop], count + routes.kinds)
        owners = np.append(np.nonzero(is_stop)[0], columns)
        served = csc_array((np.ones(len(rows)), (rows, owners)), (self._first_cut, len(columns)))
        return vstack([served, csc_array(entries(self.cuts, routes))], format="csc")


def _new_program(relaxed: Relaxation) -> highspy.Highs:
    count, vehicles = len(relaxed.stops), relaxed.kinds["vehicles"]
    own = eye_array(count + len(vehicles), count)
    spares = hstack([own, -own, csc_array(own.shape)], format="csc")
    limits = (np.append(np.ones(count), most) for most in (vehicles - math.inf, vehicles))
    model = new_model(np.zeros(3 * count), spares, *limits, binary=False)
    model.setOptionValue("presolve", "off")
    model.setOptionValue("simplex_scale_strategy", 0)
    return model


def _parts(matrix: csc_array | csr_array) -> tuple[Any, ...]:
    return matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
