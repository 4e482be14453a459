"""A few good solutions that differ from one another."""

import math
from dataclasses import dataclass
from itertools import chain

import numpy as np

from parallel_mdvrp.core.routes.state import UNROUTED
from parallel_mdvrp.model.arrays import Ints, Longs
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import Tours, depot_of, stops_of

_APART = 0.35
"""The share of the customers at which members must differ at first."""


@dataclass(frozen=True, eq=False)
class Member:
    """A feasible solution, with what is needed to compare it with another."""

    cost: float
    tours: Tours
    route_of: Ints
    """A customer's tour. It is `UNROUTED` for a depot, and for a customer that is left out."""
    links: Longs
    """One number that stands for the two nodes next to a customer, in either order."""

    def differs_from(self, other: "Member") -> np.ndarray:
        """For each node, whether it has other neighbours there."""
        return self.links != other.links

    def distance_to(self, other: "Member") -> int:
        """How many customers have other neighbours there."""
        return int(np.count_nonzero(self.differs_from(other)))


def new_member(instance: Instance, tours: Tours, cost: float) -> Member:
    depots = [depot_of(instance, tour) for tour in tours]
    rounds = [(depot, *stops_of(tour), depot) for depot, tour in zip(depots, tours, strict=True)]
    path = np.fromiter(chain.from_iterable(rounds), np.int64)
    nodes, before, after = len(instance.ids), path[:-2], path[2:]
    links, route_of = np.zeros(nodes, np.int64), np.full(nodes, UNROUTED, np.int32)
    links[path[1:-1]] = np.minimum(before, after) * nodes + np.maximum(before, after)
    route_of[path] = np.repeat(np.arange(len(tours)), np.array([*map(len, rounds)], int))
    links[: instance.num_depots], route_of[: instance.num_depots] = 0, UNROUTED
    return Member(cost, tours, route_of, links)


class Population:
    """At most `size` members, which are kept apart."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.members: list[Member] = []
        """Best first."""

    @property
    def bar(self) -> float:
        """What a newcomer must beat to have any chance."""
        return self.members[-1].cost if len(self.members) >= self.size else math.inf

    def offer(self, newcomer: Member, apart: float) -> None:
        """Two are alike if they differ at no more than `apart` customers. A newcomer must beat
        all that are like it, and then takes the place of the nearest. If it ousted them all, one
        child that lies between its kin could leave no one to breed with."""
        distances = {member: newcomer.distance_to(member) for member in self.members}
        alike = [member for member, distance in distances.items() if distance <= apart]
        if any(member.cost <= newcomer.cost for member in alike):
            return
        nearest = min(alike, key=distances.__getitem__, default=None)
        others = [member for member in self.members if member is not nearest]
        self.members = sorted([*others, newcomer], key=lambda member: member.cost)[: self.size]


def least_apart(customers: int, progress: float) -> float:
    """Members must lie well apart at first, and ever less so as `progress` nears 1."""
    return _APART * customers * (1 - progress)
