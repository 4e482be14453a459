"""What more agents buy, measured by a real search for each point."""

from collections.abc import Sequence
from typing import Any

from parallel_mdvrp.algorithms.method import Method
from parallel_mdvrp.algorithms.own import own_methods
from parallel_mdvrp.algorithms.portfolio import AlgorithmMix
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import InstanceOptions, Source
from parallel_mdvrp.formats.reading import read_all
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.runner.jobs import Show, hide
from parallel_mdvrp.runner.lifecycle import begin_folder, carry_out
from parallel_mdvrp.runner.results import RunResult
from parallel_mdvrp.runner.running import flattened
from parallel_mdvrp.runner.scale.config import ScaleConfig
from parallel_mdvrp.store.manifest import InstanceRecord, Manifest
from parallel_mdvrp.store.searches import KIND


def scale(
    *instances: Source | Instance | Sequence[Source | Instance],
    agents: str | Sequence[int] | None = None,
    time: float | None = None,
    node_cores: int | None = None,
    agent_time: float | None = None,
    iterations: int | None = None,
    seeds: int | None = None,
    algorithm: Source | Method[Any] | None = None,
    seed: int | None = None,
    cores: int | None = None,
    address: str | None = None,
    wait_for_cores: int | None = None,
    out: Source | None = None,
    notify: Notify = ignore,
    show: Show = hide,
    **instance_options: Any,
) -> RunResult:
    """For each number k of `agents`, run the best of k, a team of k, and one agent with k budgets.

    Under `time`, the team runs on k simulated cores. The options are those of `pmdvrp scale`, and
    it raises as `run` does. The result holds the best solutions, and
    `analyse(result.folder, "scale")` gives the curve.
    """
    sources = flattened(instances)
    given: dict[str, Any] = {"instances": sources, "algorithm": algorithm, "seed": seed}
    given |= {"time": time, "agent_time": agent_time, "iterations": iterations}
    given |= {"cores": cores, "address": address}
    given |= {"wait_for_cores": wait_for_cores}
    config = ScaleConfig.of(given | instance_options, agents, seeds=seeds, node_cores=node_cores)
    own = own_methods(algorithm)
    mix = AlgorithmMix(config.algorithm, (), own)
    problems = read_all(sources, InstanceOptions.from_dict(config.instance_options), notify)
    for instance in problems:
        if not instance.num_customers:
            raise InputError(f"{instance.name} has no customers, so there is nothing to measure")
        mix.require_able(instance)
        require_servable(instance)
    records = [InstanceRecord.of(instance) for instance in problems]
    manifest = Manifest(kind=KIND, command=config.command(), config=vars(config), instances=records)
    writer = begin_folder(out, manifest, problems, own)
    return carry_out(writer, problems, notify, show, own)
