"""The parameters of `brils`; the first four have the paper's values."""

from dataclasses import dataclass
from typing import NamedTuple

from parallel_mdvrp.algorithms.parameters import Parameters, parameter
from parallel_mdvrp.model.errors import InputError


@dataclass(frozen=True)
class BrilsParams(Parameters):
    """The parameters of `brils`. A pair is an interval, from which each use draws a value."""

    map_bias: tuple[float, ...] = parameter(
        (0.5, 0.8),
        "the chance that a depot draws the first free customer of its list",
        low=0.01,
        high=0.99,
        alias="pm",
    )
    routing_bias: tuple[float, ...] = parameter(
        (0.1, 0.2),
        "the chance that randomized savings draws the greatest saving left",
        low=0.01,
        high=0.99,
        alias="pr",
    )
    perturbation: tuple[float, ...] = parameter(
        (0.1, 0.5), "the share of the customers that is dealt out anew", high=1, alias="p"
    )
    top: int = parameter(5, "the best maps that are kept and refined", low=1, high=100, alias="t")
    refinement: float = parameter(0.25, "the share of the budget for refining them", high=0.9)
    regional: bool = parameter(
        False, "our variant: perturb one region, trade between routes, and restart when stalled"
    )
    region: int = parameter(50, "if regional: the customers in a region", low=1, high=100)
    patience: int = parameter(
        25,
        "a run ends after so many iterations per customer without a gain, if regional; "
        "by default after 4 times as many",
        low=1,
    )
    literal: bool = parameter(
        False, "perturb as the pseudo-code reads: customers from anywhere, dealt to all depots"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, value in vars(self).items():
            if isinstance(value, tuple) and len(value) > 2:
                raise InputError(f"{name} has {len(value)} values; give one, or two as in 0.1/0.2")
        if self.literal and self.regional:
            raise InputError("literal and regional are two ways to perturb a map; choose one")


class Interval(NamedTuple):
    """The range from which a parameter's value is drawn."""

    low: float
    high: float


def interval(values: tuple[float, ...]) -> Interval:
    return Interval(min(values), max(values))
