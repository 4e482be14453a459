"""LAR over the tuning grid of the paper's Section 5.4."""

from parallel_mdvrp.algorithms.grid import Grid, GridSearch
from parallel_mdvrp.algorithms.lar.params import UntunedParams
from parallel_mdvrp.algorithms.lar.search import METHOD as LAR
from parallel_mdvrp.algorithms.method import Method

TUNING_GRID: Grid = {
    "first_alternatives": (1, 2, 5, 10, 20, 30, 40, 50, 60, 70, 80, 100),
    "second_alternatives": (1, 2, 3, 4, 5),
    "lookahead_depth": (1, 5, 10, 20, 30, 40, 50),
    "depot_fill": (0.8, 0.9, 0.95, 0.975, 1.0),
}

METHOD = Method(
    summary="lar over the paper's grid of a1, a2, m and p, dealt over the agents",
    params=UntunedParams,
    search=GridSearch("lar", TUNING_GRID),
    handles=LAR.handles,
    constructive=True,
    warm_up=LAR.compile,
)
