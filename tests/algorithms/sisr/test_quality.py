"""A quick, seeded guard against changes that make `sisr` worse.

The pinned results say that a search has changed. This says whether it has become worse.
"""

from dataclasses import replace
from statistics import fmean

import numpy as np
import pytest

from parallel_mdvrp import VehicleType, solve
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.model.metric import distances_between
from parallel_mdvrp.model.vehicles import Reloads

ALLOWED = 0.005
"""Over the costs on record, which are means of nine seeds. Other seeds move it by up to 0.25%."""


def on_roads(instance):
    straight = distances_between(instance.metric, instance.coords, instance.coords)
    winding = np.random.default_rng(0).uniform(1, 1.3, (2, *straight.shape))
    return replace(instance, distances=straight * winding[0], durations=straight * winding[1] / 1.3)


def with_three_kinds(instance):
    kinds = {"van": (0.5, 40, 0.7), "truck": (1, 90, 1), "lorry": (2, 200, 1.5)}
    types = [
        VehicleType(
            name=name,
            depot=depot,
            count=4,
            capacity=size * instance.capacity[depot],
            fixed_cost=fixed,
            distance_cost=rate,
        )
        for depot in range(instance.num_depots)
        for name, (size, fixed, rate) in kinds.items()
    ]
    return instance.with_fleet(types)


def with_reloads(instance):
    changes = {"vehicles": np.full(3, 3.0), "max_duration": np.full(3, 3000.0)}
    return replace(instance, reloads=Reloads((0, 1, 2), docking_time=20), **changes)


SEARCHES = {
    "plain": [
        (generate("uniform", customers=800, depots=6, seed=1), 45817),
        (generate("uniform", customers=150, depots=3, tightness=0.95, seed=2), 14017),
        (generate("uniform", customers=400, depots=3, windows=True, seed=3), 38549),
    ],
    "real": [
        (on_roads(generate("uniform", customers=300, depots=2, windows=True, seed=4)), 43680),
        (with_three_kinds(generate("uniform", customers=250, depots=3, seed=5)), 23008),
        (with_reloads(generate("uniform", customers=200, depots=3, seed=6)), 18863),
    ],
}


def excess(kind, algorithm):
    return fmean(
        solve(instance, algorithm=algorithm, iterations=80_000, seed=seed).cost / on_record - 1
        for instance, on_record in SEARCHES[kind]
        for seed in range(3)
    )


@pytest.mark.parametrize("kind", SEARCHES)
def test_sisr_is_as_good_as_on_record(kind):
    assert excess(kind, "sisr") < ALLOWED


@pytest.mark.parametrize("kind", SEARCHES)
def test_a_slightly_worse_search_would_be_noticed(kind):
    assert ALLOWED < excess(kind, "sisr:cold=0.5") < 0.025
