"""Values show a rule under any heading, and harmless columns change nothing."""

from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from parallel_mdvrp import from_table
from parallel_mdvrp.formats.doubts import Refusal, merged
from parallel_mdvrp.model.instance import who_may_serve
from parallel_mdvrp.model.support.words import clock_text

DEPOTS = {"id": ["North", "South"], "x": [0, 9], "y": [0, 0], "opens": ["06:00"] * 2}
NONSENSE = st.text("bfjqvwz\u0436\u6771", min_size=3, max_size=7) | st.sampled_from(
    ["Make", "Notes", "Colour", "Info 2", "Invoice no", "Country"]
)


def day(rng):
    count = 2 * rng.randint(2, 6)
    stops = {"id": [f"S{at}" for at in range(count)], "demand": [1] * count}
    stops |= {axis: rng.sample(range(1, 30), count) for axis in "xy"}
    fleet = {"Vehicle": ["Red van", "Blue van", "Truck"], "Depot": ["North", "South", "North"]}
    return stops, fleet | {"Capacity": [50] * 3}


def mixed(rng, count, *values):
    """Each at least once."""
    return rng.sample([*values, *rng.choices(values, k=count - len(values))], count)


def _times(rng, count):
    return [rng.randrange(480, 900, rng.choice([1, 30])) for _ in range(count)]


def _pairs(rng, count):
    return rng.sample([f"REF-{at // 2}" for at in range(count)], count)


# Each gives its column's usual heading, or None if there is no such field, and its cells.
OF_STOPS = {
    "deadlines": lambda rng, n: ("closes", list(map(clock_text, _times(rng, n)))),
    "windows": lambda rng, n: ("window", mixed(rng, n, "before 10am", "PM", "08:00-11:30")),
    "depots": lambda rng, n: ("assigned depot", mixed(rng, n, "North", "south", "")),
    "vehicles": lambda rng, n: ("allowed vehicles", mixed(rng, n, "Truck", "Red van", "")),
    "stops": lambda rng, n: (None, ["S1", *[""] * (n - 1)]),
    "pairs": lambda rng, n: (None, _pairs(rng, n)),
    "cancelled": lambda rng, n: (
        None,
        mixed(rng, n, "Open", rng.choice(["Cancelled", "storniert"])),
    ),
    "weekdays": lambda rng, n: (
        None,
        mixed(rng, n, *rng.choice([("Mon", "Tue"), ("lundi", "jeudi")])),
    ),
    "dates": lambda rng, n: (None, mixed(rng, n, "2025-03-03", "2025-03-04")),
}


def read(stops, fleet, **options):
    return from_table(stops, DEPOTS, vehicle_types=fleet, **options)


def refused(heading, *tables):
    """The instance under the options that the refusal proposes, which must name the column."""
    with pytest.raises(Refusal) as caught:
        read(*tables)
    assert f"column {heading!r}" in str(caught.value) and not caught.value.fault
    return read(*tables, **merged({}, caught.value.options))


@pytest.mark.parametrize("rule", OF_STOPS)
@settings(max_examples=15)
@given(NONSENSE, st.randoms(use_true_random=True))
def test_a_rule_of_the_stops_is_not_dropped_under_any_heading(rule, heading, rng):
    stops, fleet = day(rng)
    usual, cells = OF_STOPS[rule](rng, len(stops["id"]))
    instance = refused(heading, stops | {heading: cells}, fleet)
    if usual:
        assert instance.fingerprint == read(stops | {usual: cells}, fleet).fingerprint
    elif rule in ("cancelled", "weekdays", "dates"):
        assert len({cells[int(name[1:])] for name in instance.ids[2:]}) == 1


@settings(max_examples=30)
@given(NONSENSE, NONSENSE, st.randoms(use_true_random=True))
def test_words_that_both_tables_have_tie_stops_to_vehicles(ours, theirs, rng):
    stops, fleet = day(rng)
    asked, offered = mixed(rng, len(stops["id"]), "inner", "outer"), ["outer", "inner", "outer"]
    instance = refused(ours, stops | {ours: asked}, fleet | {theirs: offered})
    right = read(stops | {"skills": asked}, fleet | {"skills": offered})
    assert np.array_equal(who_may_serve(instance), who_may_serve(right))
    assert who_may_serve(right) is not None


@settings(max_examples=30)
@given(NONSENSE, st.sampled_from([("yes", "no"), ("x", ""), (1, 0), ("Ja", "Nein")]), st.randoms())
def test_a_yes_or_no_that_sets_vehicles_apart_is_not_dropped(heading, answers, rng):
    stops, fleet = day(rng)
    cells = mixed(rng, 3, *answers)
    instance = refused(heading, stops, fleet | {heading: cells})
    assert [each.count for each in instance.fleet] == [cell == answers[0] for cell in cells]


def _date(rng, days):
    return date(2025, 3, 1) - timedelta(rng.randrange(days))


HARMLESS = {
    "Address": lambda rng, at: f"{rng.randint(1, 99)} Example Street",
    "Phone": lambda rng, at: f"0113 496 {rng.randint(1000, 9999)}",
    "Instructions": lambda rng, at: rng.choice(["Ring at 9 am", "Back door", "", "Dog"]),
    "Order value": lambda rng, at: round(rng.uniform(5, 900), 2),
    "Floor": lambda rng, at: rng.randint(0, 3),
    "Created": lambda rng, at: f"{_date(rng, 3)} {clock_text(rng.randrange(1440))}",
    "Kunde seit": lambda rng, at: str(date(2025, 3, 1) - timedelta(100 * at)),
    "Delivery date": lambda rng, at: "2025-03-03",
    "Status": lambda rng, at: rng.choice(["Open", "Confirmed"]),
    "Paid": lambda rng, at: rng.choice(["yes", "no"]),
    "Priority": lambda rng, at: rng.choice(["High", "Low"]),
    "Wzqf": lambda rng, at: f"INV-{at}",
}
OF_VEHICLES = {
    "Colour": ["red", "white", "white"],
    "Year": [2019, 2021, 2024],
    "Driver phone": ["0113 496 0001", "", "0113 496 0003"],
    "Insured": ["yes"] * 3,
}


@settings(max_examples=100)
@given(st.sets(st.sampled_from([*HARMLESS, *OF_VEHICLES])), st.randoms(use_true_random=True))
def test_harmless_columns_are_carried_and_change_nothing(headings, rng):
    stops, fleet = day(rng)
    more = {
        h: [HARMLESS[h](rng, at) for at in range(len(stops["id"]))] for h in headings & {*HARMLESS}
    }
    others = {heading: OF_VEHICLES[heading] for heading in headings & {*OF_VEHICLES}}
    instance = read(stops | more, fleet | others)
    assert instance.fingerprint == read(stops, fleet).fingerprint
    filled = {heading for heading, cells in (more | others).items() if set(cells) != {""}}
    omitted = instance.carried.not_considered if instance.carried else {}
    assert {name for names in omitted.values() for name in names} == filled


def test_times_that_no_plan_could_miss_leave_it_open():
    stops = {"id": ["A", "B"], "x": [1, 2], "y": [1, 2]}
    assert from_table(stops | {"Qz": ["04:30", "05:00"]}, DEPOTS).carried.of_place("A") == {
        "Qz": "04:30"
    }


@pytest.mark.parametrize(("ids", "stops"), [((1, 2), False), ((51, 52), True)])
def test_numbers_are_depots_only_if_that_is_no_chance(ids, stops):
    tables = (
        {"id": list("ABC"), "x": [1, 2, 3], "y": [1] * 3, "Qz": [*ids, ids[0]]},
        DEPOTS | {"id": ids},
    )
    if stops:
        with pytest.raises(Refusal, match="'Qz' holds depots"):
            from_table(*tables)
    else:
        assert from_table(*tables).access is None
