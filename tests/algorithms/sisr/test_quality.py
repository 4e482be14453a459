"""A quick, seeded guard against changes that make `sisr` worse.

The pinned results say that a search has changed. This says whether it has become worse.
"""

from statistics import fmean

from parallel_mdvrp import solve
from parallel_mdvrp.model.generators.synthetic import generate

ALLOWED = 0.005
"""Over the costs on record, which are means of nine seeds. Other seeds move it by up to 0.25%."""
SEARCHES = [
    (generate("uniform", customers=800, depots=6, seed=1), 45817),
    (generate("uniform", customers=150, depots=3, tightness=0.95, seed=2), 14017),
    (generate("uniform", customers=400, depots=3, windows=True, seed=3), 38549),
]


def excess(algorithm):
    return fmean(
        solve(instance, algorithm=algorithm, iterations=80_000, seed=seed).cost / on_record - 1
        for instance, on_record in SEARCHES
        for seed in range(3)
    )


def test_sisr_is_as_good_as_on_record():
    assert excess("sisr") < ALLOWED


def test_a_slightly_worse_search_would_be_noticed():
    assert ALLOWED < excess("sisr:cold=0.4") < 0.02
