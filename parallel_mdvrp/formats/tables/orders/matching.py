"""Pairs the columns that measure the same: pickups with deliveries, capacities with loads."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from parallel_mdvrp.formats.tables.orders.measures import Measure, factor, measure_of
from parallel_mdvrp.formats.tables.table import Column


class Entry(NamedTuple):
    """A column that may hold a load or a capacity."""

    column: Column
    place: int | None = None
    """Where the user has mapped it: 1 for `demand`, 2 for `demand2`."""

    @property
    def measure(self) -> Measure:
        return measure_of(self.column)


_Alike = Callable[[Entry, Entry], bool]


def pair_up(ours: Sequence[Entry], theirs: Sequence[Entry]) -> dict[int, int]:
    """By index. Only those are paired that have no second choice."""
    left, right = _in_play(ours, theirs), _in_play(theirs, ours)
    pairs: dict[int, int] = {}
    for alike in (_mapped_alike, _measure_alike, _named_alike):
        pairs |= _unique(left, right, alike)
        left = {at: entry for at, entry in left.items() if at not in pairs}
        right = {at: entry for at, entry in right.items() if at not in pairs.values()}
    by_kind = _unique(dict(enumerate(ours)), dict(enumerate(theirs)), _of_one_kind)
    for at, other in by_kind.items():
        if at in left and other in right:
            pairs[at] = other
            del left[at], right[other]
    return pairs | _unique(left, right, _one_is_mapped)


def _in_play(entries: Sequence[Entry], others: Sequence[Entry]) -> dict[int, Entry]:
    """Where there is only one partner, the user's choice gets it."""
    every = dict(enumerate(entries))
    if len(others) != 1:
        return every
    return {at: e for at, e in every.items() if e.place and _one_is_mapped(e, others[0])} or every


def _unique(left: dict[int, Entry], right: dict[int, Entry], alike: _Alike) -> dict[int, int]:
    found = [(a, b) for a in left for b in right if alike(left[a], right[b])]
    firsts, seconds = [a for a, _ in found], [b for _, b in found]
    return {a: b for a, b in found if firsts.count(a) == seconds.count(b) == 1}


def _mapped_alike(one: Entry, other: Entry) -> bool:
    return one.place is not None and one.place == other.place


def _measure_alike(one: Entry, other: Entry) -> bool:
    return one.measure == other.measure


def _named_alike(one: Entry, other: Entry) -> bool:
    own, theirs = one.measure, other.measure
    is_named = bool(own.words) or own.number > 1
    return is_named and own[1:] == theirs[1:] and not (own.kind and theirs.kind)


def _of_one_kind(one: Entry, other: Entry) -> bool:
    return bool(one.measure.kind) and one.measure.kind == other.measure.kind


def _one_is_mapped(one: Entry, other: Entry) -> bool:
    return bool(one.place or other.place) and factor(one.column, other.column) is not None
