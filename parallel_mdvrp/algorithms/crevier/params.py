"""The settings of the method, with the values of its paper."""

from dataclasses import dataclass

from parallel_mdvrp.algorithms.cgl.params import CglParams
from parallel_mdvrp.algorithms.parameters import parameter


@dataclass(frozen=True)
class CrevierParams(CglParams):
    """The parameters of `crevier`. A short budget lowers its counts of iterations."""

    domains: int = parameter(12, "how often each subproblem is solved", alias="sigma")
    margin: float = parameter(
        0.01, "solutions within this share of the best give routes", high=1, alias="epsilon"
    )
    outreach: float = parameter(
        0.6, "the most of others' customers at a depot, as a share of n/r", high=100, alias="xi"
    )
    ellipse_length: float = parameter(
        1.0, "how far an ellipse may reach past its depots, in their distance", alias="phi1"
    )
    ellipse_width: tuple[float, ...] = parameter(
        (0.25, 0.5), "least/most width of an ellipse, as a share of its length", alias="phi2"
    )
    mdvrp_iterations: int = parameter(15_000, "of the search of the whole MDVRP", low=1)
    subproblem_iterations: int = parameter(5_000, "of the search of a subproblem", low=1)
    post_iterations: tuple[float, ...] = parameter(
        (35_000.0, 25_000.0, 15_000.0), "of the post-optimisations; the last repeats", low=1
    )
    covers: int = parameter(20, "the most covers to make and post-optimise from one pool", low=1)
    columns: int = parameter(120, "routes times vehicles that HiGHS branches on", low=1)
    nodes: int = parameter(50, "the most nodes of branch and bound for one cover", low=1)
    whole_pool: float = parameter(
        0.15, "the share of a time budget in which HiGHS branches on the whole pool", high=0.7
    )
