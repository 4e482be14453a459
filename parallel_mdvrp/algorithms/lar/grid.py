"""LAR over the tuning grid of the paper's Section 5.4."""

from collections.abc import Iterator
from typing import Any

from parallel_mdvrp.algorithms.grid import Grid, GridSearch
from parallel_mdvrp.algorithms.lar.params import UntunedParams
from parallel_mdvrp.algorithms.lar.search import METHOD as LAR
from parallel_mdvrp.algorithms.method import Method, Step, Task

TUNING_GRID: Grid = {
    "first_alternatives": (1, 2, 5, 10, 20, 30, 40, 50, 60, 70, 80, 100),
    "second_alternatives": (1, 2, 3, 4, 5),
    "lookahead_depth": (1, 5, 10, 20, 30, 40, 50),
    "depot_fill": (0.8, 0.9, 0.95, 0.975, 1.0),
}


class _TuningSearch(GridSearch):
    """Epsilon is one more axis, as in the paper's Table 4, so that a point is one construction."""

    def __call__(self, task: Task, params: Any) -> Iterator[Step]:
        epsilons = tuple((value,) for value in dict.fromkeys(params.epsilon))
        return GridSearch(self.name, self.grid | {"epsilon": epsilons})(task, params)


METHOD = Method(
    summary="lar over the paper's grid of a1, a2, m, p and epsilon, dealt over the agents",
    params=UntunedParams,
    search=_TuningSearch("lar", TUNING_GRID),
    handles=LAR.handles,
    constructive=True,
    warm_up=LAR.compile,
)
