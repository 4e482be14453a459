"""Which columns are the loads of the stops, and which capacity limits each.

Afterwards `demand`, `pickup` and `capacity` are of one load, `demand2` and so on of the next.
A load that no capacity limits stays spare, to be judged like any unused column.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from parallel_mdvrp.formats.tables.names import DELIVERY_WORDS, meaning, nouns, nth, says_pickup
from parallel_mdvrp.formats.tables.orders.matching import Entry, pair_up
from parallel_mdvrp.formats.tables.orders.measures import UNNAMED, is_capacity, measure_of, unit_of
from parallel_mdvrp.formats.tables.suspects import LOAD, are_goods, is_harmless, suspicion
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import plural, quoted

_ONE_EACH = -1
"""Stands for the index of a load where no column gives one, so that each stop counts as 1."""


class Load(NamedTuple):
    """The columns of one load. It has at least one of the two."""

    delivery: Entry | None
    pickup: Entry | None

    @property
    def entry(self) -> Entry:
        """What capacities are matched with: the heading that says more."""
        entries = [each for each in self if each]
        telling = min(entries, key=lambda each: each.measure == UNNAMED)
        return Entry(telling.column, next((each.place for each in entries if each.place), None))


class Limits(NamedTuple):
    """A table of depots or of vehicles, and its columns that may be capacities."""

    table: Table
    spare: Sequence[Column]

    @property
    def entries(self) -> list[Entry]:
        return _entries(self.table, "capacity", self.spare)


def with_loads(
    customers: Table, limits: Sequence[Limits], count: int = 1
) -> tuple[Table, list[Table]]:
    """The depots come first in `limits`. `count` is how many capacities `VehicleType`s have."""
    loads = _loads(customers, [each.column for own in limits for each in own.entries])
    found = [_capacities(customers, loads, own) for own in limits]
    if count > 1:
        kept = _in_file_order(customers, loads, count)
    else:
        kept = _limited(customers, loads, {at for own in found for at in own})
        kept = _stocked_first(kept, loads, limits[0].table)
    columns = {
        nth(field, place): entry.column
        for place, at in enumerate(kept)
        if at != _ONE_EACH
        for field, entry in zip(("demand", "pickup"), loads[at], strict=True)
        if entry
    }
    tables = [
        table.using(
            {nth("capacity", place): own[at] for place, at in enumerate(kept) if at in own},
            *table.all_of("capacity"),
        )
        for (table, _), own in zip(limits, found, strict=True)
    ]
    released = (*customers.all_of("demand"), *customers.all_of("pickup"))
    return customers.using(columns, *released), tables


def _entries(table: Table, field: str, spare: Iterable[Column]) -> list[Entry]:
    own = [
        Entry(column, int(name.removeprefix(field) or 1) if column.chosen else None)
        for name, column in table.all_of(field).items()
    ]
    return [*own, *map(Entry, spare)]


def _loads(customers: Table, capacities: list[Column]) -> list[Load]:
    """The likeliest comes first."""
    named = {measure_of(column).words for column in capacities} - {frozenset()}
    amounts = [c for c in customers.spare if not is_harmless(c) and c.holds_quantities()]
    outward = [c for c in amounts if not says_pickup(c.heading) and _is_delivery(c, named)]
    deliveries = _entries(customers, "demand", outward)
    named |= {each.measure.words for each in deliveries}
    pickups = _entries(customers, "pickup", (c for c in amounts if _is_pickup(c, named)))
    if pickups and not deliveries:
        deliveries = [Entry(c) for c in amounts if nouns(c.heading) <= DELIVERY_WORDS and c.heading]
    pairs = pair_up(deliveries, pickups)
    if len(deliveries) == len(pickups) == 1 and not (
        deliveries[0].measure.kind and pickups[0].measure.kind
    ):
        pairs = {0: 0}
    loads = [
        Load(e, pickups[pairs[at]] if at in pairs else None) for at, e in enumerate(deliveries)
    ]
    return loads + [Load(None, e) for at, e in enumerate(pickups) if at not in pairs.values()]


def _is_delivery(column: Column, named: set[frozenset[str]]) -> bool:
    if is_capacity(column) or "max" in nouns(column.heading):
        return False
    return suspicion(column, True) == LOAD or measure_of(column).words in named


def _is_pickup(column: Column, named: set[frozenset[str]]) -> bool:
    said, words = nouns(column.heading), measure_of(column).words
    is_money = "amount" in said and any(word.startswith("collect") for word in said)
    if not says_pickup(column.heading) or is_money or is_capacity(column):
        return False
    return bool(unit_of(column)) or are_goods(words) or words in named


def _capacities(customers: Table, loads: list[Load], limits: Limits) -> dict[int, Column]:
    """By the index of the load."""
    table, entries = limits.table, limits.entries
    pairs = pair_up([load.entry for load in loads], entries)
    found = {load: entries[at].column for load, at in pairs.items()}
    rivals = _rivals(table, "capacity") or (limits.spare if table.prefix == "fleet." else ())
    if rivals and not found:
        # Nothing is alike by name, but the one load goes with the one capacity.
        _require_one_demand(customers)
        is_known = loads and _is_plain(customers, loads[0])
        found = {0 if is_known else _ONE_EACH: table.only("capacity", rivals)}
    for column, place in entries:
        if place and not any(column is each for each in found.values()):
            raise InputError(
                f"{table.sheet.where}: no load of the stops matches the capacity {column.title}; "
                f"name one with --column {nth('demand', place - 1)}=NAME"
            )
    return found


def _rivals(table: Table, field: str) -> list[Column]:
    """The field's column, and those whose headings match it as well."""
    if not (column := table.columns.get(field)) or column.chosen:
        return [column] if column else []

    def fit(each: Column) -> tuple[int | None, int]:
        ranks, _, number = meaning(each.heading)
        return ranks.get(field), number

    return [column, *(each for each in table.spare if fit(each) == fit(column) and each.sample())]


def _require_one_demand(customers: Table) -> None:
    if rivals := _rivals(customers, "demand"):
        customers.only("demand", rivals)


def _limited(customers: Table, loads: list[Load], matched: set[int]) -> list[int]:
    """The loads to plan with: those that have a capacity, and the user's first."""
    for at, (column, place) in enumerate(load.entry for load in loads):
        if at not in matched and (place or 0) > 1:
            raise InputError(
                f"{customers.sheet.where}: no capacity matches the load {column.title}; "
                f"name one with --column fleet.capacity{place}=NAME"
            )
    mapped = {at for at, load in enumerate(loads) if load.entry.place}
    if kept := mapped | (matched - {_ONE_EACH}):
        return _with_mapped_in_place(loads, sorted(kept, key=lambda at: _usual_rank(loads[at])))
    if matched:
        return [_ONE_EACH]
    _require_one_demand(customers)
    return [0] if loads and _is_plain(customers, loads[0]) else []


def _usual_rank(load: Load) -> tuple[int, list[str], int]:
    """Weight before volume, whatever the order of the columns."""
    kind, words, number = load.entry.measure
    return number, sorted(words), ("", "weight", "volume", "pallets").index(kind)


def _with_mapped_in_place(loads: list[Load], order: list[int]) -> list[int]:
    entries = {at: loads[at].entry for at in order}
    for place, at in sorted((entry.place, at) for at, entry in entries.items() if entry.place):
        order.remove(at)
        order.insert(place - 1, at)
    return order


def _is_plain(customers: Table, load: Load) -> bool:
    """Whether it is known as a load with no capacity to confirm it."""
    return "demand" in customers.columns or load.pickup is not None


def _stocked_first(kept: list[int], loads: list[Load], depots: Table) -> list[int]:
    """A depot's own limit is on the first load."""
    stock = depots.columns.get("depot_capacity")
    if not stock or len(kept) < 2:
        return kept
    first = [kept[at] for at in pair_up([loads[at].entry for at in kept], [Entry(stock)])]
    return list(dict.fromkeys([*first, *kept]))


def _in_file_order(customers: Table, loads: list[Load], count: int) -> list[int]:
    """Capacities that are given as bare numbers go by the order of the columns."""
    entries = [load.entry for load in loads]
    mapped = [at for at, entry in enumerate(entries) if entry.place]
    kept = mapped if len(mapped) == count else list(range(len(loads)))
    if len(kept) != count:
        titles = quoted([entry.column.heading for entry in entries])
        raise InputError(
            f"{customers.sheet.where} has {plural(len(kept), 'load')} ({titles or 'none'}), but "
            f"the vehicles have {count} capacities; map a column to demand, demand2 and so on"
        )
    return _with_mapped_in_place(loads, sorted(kept, key=lambda at: entries[at].column.position))


def idle_capacities(limits: Limits, loads: Sequence[Column]) -> list[Column]:
    """The spare ones that are plainly for a load which the stops lack, or that the user passed."""
    used = list(limits.table.all_of("capacity").values())
    carried = [measure_of(column) for column in (*loads, *used)]

    def is_idle(column: Column) -> bool:
        if any(each.chosen or each.cells == column.cells for each in used):
            return True
        measure = measure_of(column)
        of_other_kind = not measure.kind or all(measure.kind != each.kind for each in carried)
        return bool(used) and of_other_kind and measure not in (UNNAMED, *carried)

    return list(filter(is_idle, limits.spare))
