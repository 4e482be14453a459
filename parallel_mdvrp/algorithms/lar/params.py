"""LAR's parameters, with the paper's defaults."""

from dataclasses import dataclass

from parallel_mdvrp.algorithms.parameters import Parameters, parameter


@dataclass(frozen=True)
class UntunedParams(Parameters):
    """The parameters of `lar` that the paper's tuning grid does not vary."""

    epsilon: tuple[float, ...] = parameter(
        (1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4),
        "a customer is borderline if its nearest depot is farther than this share of its second "
        "nearest; one construction for each value",
        high=1,
    )
    narrowing: int = parameter(
        1, "fewer alternatives at each level past the second", high=100, alias="r"
    )
    rounds: int = parameter(3, "rounds of 2-opt, 3-opt and swaps of sub-tours", high=100)
    feasible_assignment: bool = parameter(
        False, "insert borderline customers only where the tour stays feasible"
    )
    replan: bool = parameter(True, "plan the tours afresh once all customers have a depot")


@dataclass(frozen=True)
class LarParams(UntunedParams):
    """All parameters of `lar`."""

    first_alternatives: int = parameter(
        20, "merges tried at the first level of the look-ahead", low=1, high=1000, alias="a1"
    )
    second_alternatives: int = parameter(
        1, "merges tried at its second level", low=1, high=10, alias="a2"
    )
    lookahead_depth: int = parameter(50, "its levels", low=1, high=1000, alias="m")
    depot_fill: float = parameter(
        0.975, "the share of its fleet's capacity that a depot is assigned", high=1, alias="p"
    )
