"""However an instance is written, it reads back the same or is refused with the cause."""

from dataclasses import replace

import numpy as np
from hypothesis import event, given, note, settings
from hypothesis import strategies as st

from parallel_mdvrp import InputError, Instance, read
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.support.roads import NO_ROAD
from tests.formats.spelling import Spelling

OF_PLACES = ("coords", "demand", "service", "windows")
OF_DEPOTS = ("vehicles", "capacity", "max_duration")


def made_up(seed):
    """A day or a night of deliveries by road, whose load does not fit one vehicle."""
    rng = np.random.default_rng(seed)
    depots, customers = rng.integers(1, 3), rng.integers(3, 7)
    count = depots + customers
    spots = np.column_stack([rng.permutation(count), rng.permutation(count)])
    coords = np.round((5, 52) + (spots + rng.uniform(0, 0.5, spots.shape)) / 10, 4)
    start = rng.choice([360, 1200])
    opens = start + 15 * rng.integers(1, 24, customers)
    windows = [[start, start + 600]] * depots + [[time, time + 120] for time in opens]
    instance = Instance.from_arrays(
        coords[:depots],
        coords[depots:],
        demand=rng.integers(50, 90, customers),
        capacity=rng.choice([100, 120], depots),
        vehicles=rng.integers(1, 5, depots),
        max_duration=rng.choice([450, 480], depots),
        metric=Metric.GREAT_CIRCLE,
    )
    prefix, first = rng.choice(["", "", "P"]), rng.choice([0, 1, 101])
    return replace(
        instance,
        ids=tuple(f"{prefix}{first + number}" for number in rng.permutation(count)),
        service=np.append(np.zeros(depots), rng.choice([15, 30], customers)),
        windows=np.array(windows, dtype=float),
        **roads(coords, rng),
    )


def roads(coords, rng):
    distances = distances_between(Metric.GREAT_CIRCLE, coords, coords) * 1.3
    if rng.random() < 0.5:
        distances *= rng.uniform(1, 1.2, distances.shape)
    tables = {"distances": distances.round(1), "durations": np.ceil(1.5 * distances)}
    if rng.random() < 0.5:
        for table in tables.values():
            table[-1, -2] = table[-2, -1] = NO_ROAD
    return tables


def settled(spelling, path):
    """Reads the files, and follows the remedy of each refusal, which must be a known doubt."""
    options, doubts = dict(spelling.options), dict(spelling.doubts)
    while True:
        try:
            return read(path, **options)
        except InputError as error:
            if "--decimal" in str(error) and "decimal" not in options:
                options["decimal"] = "," if spelling.form == "semicolons" else "."
            elif doubt := next((words for words in doubts if words in str(error)), None):
                options |= doubts.pop(doubt)
                event(f"refused until {doubt}")
            else:
                raise


@settings(max_examples=300)
@given(st.integers(0, 2**32), st.randoms(use_true_random=True))
def test_no_spelling_gives_another_instance(tmp_path_factory, seed, rng):
    instance, folder = made_up(seed), tmp_path_factory.mktemp("spelling")
    spelling = Spelling(instance, rng, folder)
    path = spelling.write()
    note(f"the files are in {folder}, and the options are {spelling.options}")
    again = settled(spelling, path)
    assert (sorted(again.ids), again.num_depots) == (sorted(instance.ids), instance.num_depots)
    places = [again.index[name] for name in instance.ids]
    for fields, rows in (
        (OF_PLACES, places),
        (OF_DEPOTS, places[: instance.num_depots]),
        (("distances", "durations"), np.ix_(places, places)),
    ):
        for field in fields:
            read_back, written = getattr(again, field)[rows], getattr(instance, field)
            np.testing.assert_allclose(read_back, written, rtol=1e-6, err_msg=field)
