"""The settings of the search, with the values that its authors recommend."""

from dataclasses import dataclass

from parallel_mdvrp.algorithms.parameters import Parameters, parameter


@dataclass(frozen=True)
class CglParams(Parameters):
    """The parameters of `cgl`."""

    penalty_step: float = parameter(
        0.5,
        "penalties change by a factor of 1 plus this at every iteration",
        high=100,
        alias="delta",
    )
    diversification: float = parameter(
        0.015, "how strongly frequent moves are discouraged", high=100, alias="gamma"
    )
    tenure_factor: float = parameter(
        7.5, "a move back is tabu for this times log10(customers) iterations", high=1000
    )
    neighbours: int = parameter(
        3, "the nearest nodes of a route that GENI considers", low=1, high=12, alias="p"
    )
