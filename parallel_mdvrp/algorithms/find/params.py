"""The settings of FIND, with the values of its paper."""

from dataclasses import dataclass

from parallel_mdvrp.algorithms.parameters import Parameters, parameter
from parallel_mdvrp.model.errors import InputError


@dataclass(frozen=True)
class FindParams(Parameters):
    """The parameters of `find`."""

    fast_patience: int = parameter(
        75, "fruitless iterations that end the fast improvement", low=1, alias="theta1"
    )
    intensification_patience: int = parameter(
        300, "fruitless iterations that end the intensification of a depot", alias="theta2"
    )
    diversification_patience: int = parameter(
        50, "fruitless iterations that end a round of diversification", alias="theta3"
    )
    rounds: int = parameter(20, "rounds of diversification")
    rest_rounds: int = parameter(10, "rounds until a customer may be forced to move again")
    tenure: tuple[float, ...] = parameter((4.0, 10.0), "least/most moves for which a tabu lasts")
    diversification_tenure: tuple[float, ...] = parameter(
        (15.0, 20.0), "the same during diversification"
    )
    two_petals_from: float = parameter(
        50.0, "customers per depot from which the start tries petals of two vehicles"
    )
    restart_noise: float = parameter(
        0.1, "later runs select petals at costs raised by up to this share", high=100
    )
    longest_chain: int = parameter(5, "the most stops in a chain of 4-opt*", low=1, high=100)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("tenure", "diversification_tenure"):
            ends = getattr(self, name)
            if len(ends) != 2 or ends[0] > ends[1] or not all(end.is_integer() for end in ends):
                raise InputError(f"{name} must be two whole numbers, the lower first, as in 4/10")
