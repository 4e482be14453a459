"""Look-ahead partial routing (Zou and Dessouky), as an object that a program drives."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from parallel_mdvrp.dynamic.construction import CHEAPEST, IMPACT
from parallel_mdvrp.dynamic.forecast import Forecast, Triangular
from parallel_mdvrp.dynamic.history import Habits
from parallel_mdvrp.dynamic.plan import Itinerary, State, Stop
from parallel_mdvrp.dynamic.planner import Planner, droppable
from parallel_mdvrp.dynamic.settings import (
    Forecasting,
    Policy,
    Scenario,
    Waiting,
    day_span,
    require_dynamic,
)
from parallel_mdvrp.dynamic.vehicle import Vehicle, retime
from parallel_mdvrp.model.call_log import CallLog
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.arguments import bounded, whole
from parallel_mdvrp.model.tours import leg_lengths, new_tour


class Dispatcher:
    """Plans one day. It knows who might call, and learns who does only through `offer`.

    `instance` lists every potential customer, and `advance` the ids of those who have ordered
    already. `request_prob` is the chance that another calls: one number, or one per id, where
    those left out are not expected. `peak` is as in `Scenario`. A `history` from `read_history`
    takes the place of both. With `on_duty`, further vehicles of the instance's fleet are called in
    only for a request that fits nowhere else.
    """

    def __init__(
        self,
        instance: Instance,
        advance: Iterable[str] = (),
        *,
        policy: Policy = Policy(),  # noqa: B008 (it is frozen)
        request_prob: float | Mapping[str, float] = Scenario.request_prob,
        peak: float = Scenario.peak,
        on_duty: int | None = None,
        seed: int = 0,
        history: CallLog | Habits | None = None,
    ) -> None:
        require_dynamic(instance)
        self._instance, self._policy = instance, policy
        if history is not None and (request_prob, peak) != (Scenario.request_prob, Scenario.peak):
            raise InputError("a history takes the place of request_prob and peak; leave them out")
        own = self._assumed(request_prob, peak) if history is None else self._estimated(history)
        common = own.common(instance.num_depots)
        self._forecast = common if policy.forecast is Forecasting.COMMON else own
        # A fifth of its own probability would reserve slots for those who hardly ever call.
        usual = self._forecast if history is None else common
        self._threshold = policy.threshold_for(usual.request_prob)
        self._on_duty = instance.num_customers
        if on_duty is not None:
            self._on_duty = whole("on_duty", on_duty, 0, 10**6)
        self._now, self._day_ends = day_span(instance)
        self._horizon = policy.horizon_for(self._day_ends - self._now)
        interval = (self._day_ends - self._now) / policy.epochs
        self._epochs = [self._now + k * interval for k in reversed(range(policy.epochs))]
        customers = range(instance.num_depots, len(instance.ids))
        self._states = dict.fromkeys(customers, State.UNCONFIRMED)
        self._planner = Planner(instance, whole("seed", seed, 0, 2**64))
        self._vehicles: list[Vehicle] = []
        if isinstance(advance, str):
            raise InputError(f"advance is {advance!r}; it must be a list of ids")
        self._admit({self._node(customer) for customer in advance})
        self.advance_to(self._now)

    @property
    def now(self) -> float:
        return self._now

    def advance_to(self, time: float) -> None:
        """Move the clock on: hold the epochs up to `time`, and make the departures before it.

        `math.inf` drives the day to its end.
        """
        if not time >= self._now:
            raise InputError(f"the clock is at {self._now:g} and cannot go to {time}")
        while True:
            epoch = self._epochs[-1] if self._epochs else math.inf
            vehicle = min(self._vehicles, key=_next_departure, default=None)
            if vehicle and _next_departure(vehicle) < min(epoch, time):
                self._now = max(self._now, _next_departure(vehicle))
                self._send_on(vehicle)
            elif self._epochs and epoch <= time:
                self._now = self._epochs.pop()
                self._replan()
            else:
                break
        self._now = float(time)

    def offer(self, customer: str) -> bool:
        """A customer calls now. True is a promise to serve it within its window."""
        node = self._node(customer)
        if self._states[node] not in (State.UNCONFIRMED, State.ANTICIPATED):
            raise InputError(f"customer {customer!r} has ordered already; each orders once per day")
        accepted = self._states[node] is State.ANTICIPATED or self._insert(node)
        self._states[node] = State.CONFIRMED if accepted else State.REJECTED
        self._retime(self._vehicles)
        return accepted

    def state(self, customer: str) -> State:
        return self._states[self._node(customer)]

    def plan(self) -> tuple[Itinerary, ...]:
        """Vehicles that have left come first, in order of leaving, and keep their places."""
        return tuple(map(self._itinerary, self._vehicles))

    def _assumed(self, request_prob: float | Mapping[str, float], peak: float) -> Forecast:
        chances = np.zeros(len(self._instance.ids))
        if isinstance(request_prob, Mapping):
            for customer, chance in request_prob.items():
                chances[self._node(customer)] = bounded("request_prob", chance, 0, 1)
        else:
            chances[:] = bounded("request_prob", request_prob, 0, 1)
        return Triangular.of(self._instance, chances, bounded("peak", peak, 0, 1))

    def _estimated(self, history: CallLog | Habits) -> Forecast:
        if not isinstance(history, CallLog | Habits):
            raise InputError("history must be what read_history(table, instance) returns")
        return history if isinstance(history, Habits) else Habits.of(self._instance, history)

    def _node(self, customer: str) -> int:
        node = self._instance.index.get(customer, -1)
        if node < self._instance.num_depots:
            raise InputError(f"{customer!r} is not the id of a customer; ids are strings")
        return node

    def _in_state(self, state: State) -> list[int]:
        return [node for node, current in self._states.items() if current is state]

    def _admit(self, advance: set[int]) -> None:
        """Find some plan for the advance customers. Only too small a fleet rejects one."""
        self._planner.load([], self._now, self._on_duty)
        left, before = self._planner.insert(advance, IMPACT), math.inf
        self._vehicles = self._planner.adopt()
        while 0 < len(left) < before:
            self._planner.load(self._vehicles, self._now, self._on_duty)
            self._planner.improve(self._policy.moves)
            self._vehicles, before = self._planner.adopt(), len(left)
            left = [node for node in left if not self._insert(node)]
        self._states |= dict.fromkeys(advance, State.CONFIRMED)
        self._states |= dict.fromkeys(left, State.REJECTED)

    def _insert(self, node: int) -> bool:
        """At the cheapest place, or failing that on one more vehicle."""
        if self._now == math.inf:
            return False
        in_use = [len(self._vehicles)] if self._policy.as_published else []
        for on_duty in dict.fromkeys([*in_use, self._on_duty, self._on_duty + 1]):
            self._planner.load(self._vehicles, self._now, on_duty)
            if not self._planner.insert([node], CHEAPEST):
                self._vehicles, self._on_duty = self._planner.adopt(), max(on_duty, self._on_duty)
                return True
        return False

    def _replan(self) -> None:
        """A decision epoch: forecast, construct, anneal and place the waiting."""
        for vehicle in list(self._vehicles):
            for node in [n for n in vehicle.planned if self._states[n] is State.ANTICIPATED]:
                self._drop(vehicle, node)
        planner, expected = self._planner, self._expected()
        planner.load(self._vehicles, self._now, self._on_duty, planned=False)
        if planner.insert(self._in_state(State.CONFIRMED), IMPACT):
            # The construction left a promised customer out, which the standing plan does not.
            planner.load(self._vehicles, self._now, self._on_duty)
        reserved = expected.difference(planner.insert(expected, IMPACT))
        self._states |= dict.fromkeys(reserved, State.ANTICIPATED)
        planner.improve(self._policy.moves)
        self._vehicles = planner.adopt()
        self._retime(self._vehicles)

    def _expected(self) -> set[int]:
        if self._horizon == 0:
            return set()
        chances = self._forecast.chances(self._now, self._horizon, self._policy.as_published)
        likely = (chances > 0) & (chances >= self._threshold) & droppable(self._instance)
        return {node for node in self._in_state(State.UNCONFIRMED) if likely[node]}

    def _send_on(self, vehicle: Vehicle) -> None:
        """The vehicle's time to leave has come."""
        node = vehicle.ahead[0].node
        if self._states.get(node) is State.ANTICIPATED:
            self._drop(vehicle, node)
            self._retime([vehicle] if vehicle in self._vehicles else [])
            return
        if not vehicle.driven:
            self._vehicles.remove(vehicle)
            self._vehicles.insert(sum(bool(other.driven) for other in self._vehicles), vehicle)
        vehicle.driven.append(vehicle.ahead.pop(0))
        if not vehicle.gone_home:
            self._states[vehicle.planned.pop(0)] = State.SERVICED

    def _drop(self, vehicle: Vehicle, node: int) -> None:
        self._states[node] = State.UNCONFIRMED
        vehicle.planned.remove(node)
        if not (vehicle.planned or vehicle.driven):
            self._vehicles.remove(vehicle)

    def _retime(self, vehicles: list[Vehicle]) -> None:
        for vehicle in vehicles:
            if not vehicle.gone_home:
                retime(self._instance, vehicle, self._now, self._pivot(vehicle), self._day_ends)

    def _pivot(self, vehicle: Vehicle) -> int:
        """The first of the vehicle's legs that is pushed forward. The way home always is."""
        if self._policy.waiting is Waiting.FORWARD:
            return 0
        if self._policy.waiting is Waiting.HYBRID:
            for leg, node in enumerate(vehicle.planned):
                if self._states[node] is State.ANTICIPATED:
                    return leg
        return len(vehicle.planned)

    def _itinerary(self, vehicle: Vehicle) -> Itinerary:
        instance, legs = self._instance, vehicle.driven + vehicle.ahead
        home = None if instance.open_routes else legs.pop()
        tour = new_tour(vehicle.depot, (leg.node for leg in legs))
        return Itinerary(
            depot=instance.ids[vehicle.depot],
            stops=tuple(
                Stop(instance.ids[node], self._states[node], leave, start)
                for node, leave, start in legs
            ),
            leave_for_depot=home.leave if home else None,
            ends=home.start if home else legs[-1].start + instance.service.item(legs[-1].node),
            distance=math.fsum(leg_lengths(instance, tour)),
        )


def _next_departure(vehicle: Vehicle) -> float:
    return vehicle.ahead[0].leave if vehicle.ahead else math.inf
