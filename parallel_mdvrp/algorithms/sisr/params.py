"""The parameters of `sisr`. Temperatures are in units of `Problem.scale`."""

from dataclasses import dataclass

from parallel_mdvrp.algorithms.parameters import Parameters, parameter


@dataclass(frozen=True)
class SisrParameters(Parameters):
    """What users can set of `sisr`."""

    mean_removed: float = parameter(10.0, "customers removed per iteration", low=1, high=100)
    longest_string: float = parameter(10.0, "the most stops in one string", low=1, high=100)
    split_depth: float = parameter(0.02, "the chance that a spared run stops growing", high=1)
    blink_rate: float = parameter(0.004, "the chance to overlook a position", low=1e-9, high=0.5)
    hot: float = parameter(1.3, "the first temperature, in neighbour distances", low=1e-6)
    warm: float = parameter(0.2, "the first temperature of a child", low=1e-6)
    cold: float = parameter(0.02, "the last temperature", low=1e-6)
    feasible_share: float = parameter(0.6, "what the penalties aim at", low=0.01, high=0.99)
    penalty_swing: float = parameter(50.0, "how fast they adapt, over one anneal", high=1e6)
    neighbours: int = parameter(12, "whose routes an insertion tries", low=1, high=100)
    packing: float = parameter(30.0, "a short route's tax, in temperatures", high=1000)
    walk_rate: float = parameter(0.3, "the share of ruins that walk from route to route", high=1)
    tail_rate: float = parameter(0.12, "the share of iterations that swap route ends", high=1)
    depot_rate: float = parameter(0.025, "the share that give a route another vehicle", high=1)
    open_rate: float = parameter(0.07, "the share that open a route", high=1)
    drop_rate: float = parameter(0.005, "the share that remove a whole route", high=1)
    repair_rate: float = parameter(0.1, "the share that aim at an infeasible route", high=1)
    far_routes: float = parameter(2.0, "far routes that an insertion tries, in real fleets")
    most_recalled: int = parameter(15, "unserved stops that a ruin calls back", low=1, high=100)
    eager_rate: float = parameter(0.3, "the share that overrate prizes", high=1)
    population: int = parameter(24, "the most restarts; under 3, one long anneal", low=1, high=500)
    founder_length: int = parameter(20, "the lower, the more and shorter the restarts", low=1)
    child_length: int = parameter(30, "a child's iterations for each changed customer", low=1)
