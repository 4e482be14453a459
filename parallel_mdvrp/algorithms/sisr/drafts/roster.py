"""A set of small numbers from which a kernel can draw, and which it changes in constant time."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.jit.compile import by_reference, inlined, unsigned
from parallel_mdvrp.core.rng import Rng, below
from parallel_mdvrp.model.arrays import Ints


@by_reference
class Roster(NamedTuple):
    """Its members are the first `size[0]`."""

    members: Ints
    place: Ints
    """Of each number among the members, counted from 1; 0 if it is none."""
    size: Ints


def new_roster(most: int) -> Roster:
    return Roster(np.zeros(most, np.int32), np.zeros(most, np.int32), np.zeros(1, np.int32))


@inlined
def is_member(roster: Roster, number: int) -> bool:
    return roster.place[unsigned(number)] > 0


@inlined
def any_member(roster: Roster, rng: Rng) -> int:
    return roster.members[unsigned(below(rng, roster.size[0]))]


@inlined
def set_member(roster: Roster, number: int, belongs: bool) -> None:
    place, count = roster.place[unsigned(number)], roster.size[0]
    if belongs and not place:
        roster.members[count], roster.place[number] = number, count + 1
        roster.size[0] = count + 1
    elif place and not belongs:
        last = roster.members[place - 1] = roster.members[count - 1]
        roster.place[last], roster.size[0] = place, count - 1
        roster.place[number] = 0


@inlined
def clear(roster: Roster) -> None:
    for number in roster.members[: roster.size[0]]:
        roster.place[number] = 0
    roster.size[0] = 0
