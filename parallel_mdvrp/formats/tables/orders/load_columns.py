"""Which columns are the loads of the stops, and which capacity limits each.

Afterwards `demand`, `pickup` and `capacity` are of one load, `demand2` and so on of the next.
A load that no capacity limits is spare again, to be judged like any unused column.
"""

from collections.abc import Callable, Sequence
from functools import partial

from parallel_mdvrp.formats.tables.meaning.fields import ASIDES, Role
from parallel_mdvrp.formats.tables.meaning.headings import MENTION, senses
from parallel_mdvrp.formats.tables.meaning.kinds import says_pickup
from parallel_mdvrp.formats.tables.orders.measures import UNNAMED, factor, measure_of
from parallel_mdvrp.formats.tables.table import Column, Table, nth
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import plural, quoted

Pairs = dict[Column, Column]
Limits = dict[Column | None, Column]
"""The capacity of each load; that of None where no column gives one, so each stop counts 1."""


def with_loads(stops: Table, providers: Sequence[Table], count: int) -> tuple[Table, list[Table]]:
    """The depots come first in `providers`. `count` is how many capacities are given otherwise."""
    capacities = [list(table.all_of("capacity").values()) for table in providers]
    deliveries, pickups = _amounts(stops, [column for own in capacities for column in own])
    picked = _pair_up(deliveries, pickups)
    is_unclear = not all(measure_of(column).kind for column in (*deliveries, *pickups))
    if len(deliveries) == len(pickups) == 1 and is_unclear:
        picked = {deliveries[0]: pickups[0]}
    loads = [*deliveries, *(column for column in pickups if column not in picked.values())]
    limits = [_limits(stops, loads, table) for table in providers]
    kept = _in_file_order(stops, loads, count) if count > 1 else _limited(stops, loads, limits)
    if not kept and not any(limits):  # Where nothing limits them, it is no matter which is taken.
        first = _first_load(stops) if count or "depot_capacity" in providers[0].columns else None
        kept = list(
            filter(None, [first or stops.columns.get("demand") or stops.columns.get("pickup")])
        )
    if stock := providers[0].columns.get("depot_capacity"):  # It limits the first load.
        kept = list(dict.fromkeys([*_pair_up(kept, [stock]), *kept]))
    columns = {nth("demand" if c in deliveries else "pickup", at): c for at, c in enumerate(kept)}
    columns |= {nth("pickup", at): picked[load] for at, load in enumerate(kept) if load in picked}
    tables = list(map(partial(_with_capacities, kept or [None]), providers, limits))
    return stops.using(columns, *stops.all_of("demand"), *stops.all_of("pickup")), tables


def _with_capacities(loads: Sequence[Column | None], table: Table, limits: Limits) -> Table:
    columns = {nth("capacity", at): limits[load] for at, load in enumerate(loads) if load in limits}
    return table.using(columns, *table.all_of("capacity"))


def _amounts(stops: Table, capacities: list[Column]) -> tuple[list[Column], list[Column]]:
    """The deliveries and the pickups. An unknown word counts if a unit or a capacity vouches."""
    deliveries, pickups = (list(stops.all_of(field).values()) for field in ("demand", "pickup"))
    named = {measure_of(column).words for column in (*capacities, *deliveries)} - {frozenset()}
    for column in stops.unused:
        first = next((sense.field for sense in senses(column.heading, stops.role)), None)
        is_load = measure_of(column).kind or measure_of(column).words in named
        is_other = first in ASIDES or column.said & {"max", "capacity"}
        if is_load and not is_other and column.holds_quantities():
            (pickups if says_pickup(column.heading) else deliveries).append(column)
    return deliveries, pickups


def _pair_up(ours: Sequence[Column], theirs: Sequence[Column]) -> Pairs:
    """The columns that measure the same. Only those are paired that have no second choice."""

    def by_choice(one: Column, other: Column) -> bool:
        return bool(one.chosen or other.chosen) and factor(one, other) is not None

    rules: list[Callable[[Column, Column], bool]] = [
        lambda one, other: 0 < one.chosen == other.chosen,
        lambda one, other: 1 in (len(ours), len(theirs)) and by_choice(one, other),
        lambda one, other: measure_of(one) == measure_of(other),
        *(_named_alike, _of_one_kind, by_choice),
    ]
    pairs: Pairs = {}
    for alike in rules:
        free = [other for other in theirs if other not in pairs.values()]
        found = [(a, b) for a in ours if a not in pairs for b in free if alike(a, b)]
        firsts, seconds = [a for a, _ in found], [b for _, b in found]
        pairs |= {a: b for a, b in found if firsts.count(a) == seconds.count(b) == 1}
    return pairs


def _named_alike(one: Column, other: Column) -> bool:
    own, theirs = measure_of(one), measure_of(other)
    return UNNAMED[1:] != own[1:] == theirs[1:] and not (own.kind and theirs.kind)


def _of_one_kind(one: Column, other: Column) -> bool:
    own, theirs = measure_of(one), measure_of(other)
    return "" != own.kind == theirs.kind and not (own.words and theirs.words)


def _limits(stops: Table, loads: list[Column], table: Table) -> Limits:
    capacities = list(table.all_of("capacity").values())
    found: Limits = dict(_pair_up(loads, capacities).items())
    plain = [c for c in capacities if c.rank < MENTION or c.chosen or table.role is Role.FLEET]
    # Where nothing is alike by name, the one load goes with the one capacity.
    if plain and not found:
        found = {_first_load(stops): table.best("capacity", plain)}
    for column in (each for each in capacities if each.chosen and each not in found.values()):
        field = nth("demand", column.chosen - 1)
        raise column.doubt(f"matches no load of the stops; name one with --column {field}=NAME")
    return found


def _first_load(stops: Table) -> Column | None:
    deliveries = list(stops.all_of("demand").values())
    return stops.best("demand", deliveries) if deliveries else stops.columns.get("pickup")


def _limited(stops: Table, loads: list[Column], limits: Sequence[Limits]) -> list[Column]:
    """The loads to plan with: those that have a capacity, and the user's first."""
    limited = {load for own in limits for load in own}
    for load in (each for each in loads if each.chosen > 1 and each not in limited):
        raise InputError(
            f"{stops.sheet.where}: no capacity matches the load {load.title}; "
            f"name one with --column fleet.capacity{load.chosen}=NAME"
        )
    kept = (load for load in loads if load.chosen or load in limited)
    return _with_mapped_in_place(sorted(kept, key=_usual_rank))


def _usual_rank(load: Column) -> tuple[int, list[str], int]:
    """Weight before volume, whatever the order of the columns."""
    kind, words, number = measure_of(load)
    return number, sorted(words), ("", "weight", "volume", "pallets").index(kind)


def _with_mapped_in_place(loads: list[Column]) -> list[Column]:
    order = [load for load in loads if not load.chosen]
    for load in sorted((each for each in loads if each.chosen), key=lambda each: each.chosen):
        order.insert(load.chosen - 1, load)
    return order


def _in_file_order(stops: Table, loads: list[Column], count: int) -> list[Column]:
    """Capacities that are given as bare numbers go by the order of the columns."""
    mapped = [load for load in loads if load.chosen]
    if len(kept := mapped if len(mapped) == count else loads) != count:
        raise InputError(
            f"{stops.sheet.where} has {plural(len(kept), 'load')} "
            f"({quoted([load.heading for load in loads]) or 'none'}), but the vehicles have "
            f"{count} capacities; map a column to demand, demand2 and so on"
        )
    return _with_mapped_in_place(sorted(kept, key=lambda load: load.position))


def is_idle_capacity(column: Column, table: Table, stops: Table) -> bool:
    """Whether it is plainly for a load which the stops lack, or the user has chosen another."""
    used = list(table.all_of("capacity").values())
    loads = (*stops.all_of("demand").values(), *stops.all_of("pickup").values())
    carried, measure = list(map(measure_of, (*loads, *used))), measure_of(column)
    of_other_kind = not measure.kind or all(measure.kind != each.kind for each in carried)
    is_other = bool(used) and of_other_kind and measure not in (UNNAMED, *carried)
    return is_other or any(each.chosen for each in used)
