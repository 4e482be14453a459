"""Many agents on Ray, into a new run folder."""

from collections.abc import Mapping, Sequence
from typing import Any

from parallel_mdvrp.algorithms.method import Method
from parallel_mdvrp.algorithms.own import own_methods
from parallel_mdvrp.algorithms.portfolio import AlgorithmMix
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import InstanceOptions, Source
from parallel_mdvrp.formats.reading import read_all
from parallel_mdvrp.formats.vroom.solution import given_steps
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.config.file import with_config_file
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.jobs import Show, hide
from parallel_mdvrp.runner.lifecycle import begin_folder, carry_out
from parallel_mdvrp.runner.results import RunResult
from parallel_mdvrp.runner.starts import with_start
from parallel_mdvrp.store.manifest import InstanceRecord, Manifest
from parallel_mdvrp.store.schema import START
from parallel_mdvrp.store.writer import save_solution

DEFAULT_SECONDS = 60.0


def run(
    *instances: Source | Instance | Sequence[Source | Instance],
    agents: int | None = None,
    time: float | None = None,
    agent_time: float | None = None,
    iterations: int | None = None,
    algorithm: Source | Method[Any] | Sequence[Source | Method[Any]] | None = None,
    grid: str | Sequence[str] | Mapping[str, Any] | None = None,
    race: bool | None = None,
    bound: bool | None = None,
    balance: float | None = None,
    pool: bool | None = None,
    cooperate: bool | None = None,
    seed: int | None = None,
    cores: int | None = None,
    address: str | None = None,
    wait_for_cores: int | None = None,
    out: Source | None = None,
    config: Source | None = None,
    start_from: Source | Solution | None = None,
    notify: Notify = ignore,
    show: Show = hide,
    **instance_options: Any,
) -> RunResult:
    """Search each instance with many agents, and store all that they find in a run folder.

    The options are those of `pmdvrp run`; None leaves one to `config` or to its default.
    `notify` hears notices and `show` the progress. Raises `InputError`, `RunError`, or on Ctrl-C
    a `KeyboardInterrupt` whose `result` is the run so far.
    """
    given: dict[str, Any] = {"instances": flattened(instances) or None}
    given |= {"agents": agents, "seed": seed, "pool": pool, "cooperate": cooperate}
    given |= {"time": time, "agent_time": agent_time, "iterations": iterations}
    given |= {"algorithm": algorithm, "grid": grid, "cores": cores, "address": address}
    given |= {"wait_for_cores": wait_for_cores, "race": race, "bound": bound, "balance": balance}
    given |= {"out": out, "start_from": start_from, **instance_options}
    values = {key: value for key, value in given.items() if value is not None}
    return _run(with_config_file(config, values, notify) if config else values, notify, show)


def flattened(instances: Sequence[Any]) -> list[Source | Instance]:
    return [s for each in instances for s in (each if isinstance(each, list | tuple) else [each])]


def _run(values: dict[str, Any], notify: Notify, show: Show) -> RunResult:
    out = values.pop("out", None)
    config = Config.of(values, DEFAULT_SECONDS)
    own = own_methods(values.get("algorithm"), config.grid)
    mix = AlgorithmMix(config.algorithm, config.grid, own)
    if config.cooperate:
        mix.for_a_team("--cooperate")
    if config.race:
        mix.for_a_race()
    options = InstanceOptions.from_dict(config.instance_options)
    instances = read_all(values.get("instances", ()), options, notify)
    start = _start(values.get("start_from"), instances, notify)
    for instance in instances:
        mix.require_able(instance)
        require_servable(instance)
    records = [InstanceRecord.of(instance) for instance in instances]
    manifest = Manifest(command=config.command(), config=vars(config), instances=records)
    manifest.independent = not config.cooperate
    writer = begin_folder(out, manifest, instances, own)
    if start is not None:
        with writer.beginning():
            save_solution(writer.folder / START, Solution.from_tours(instances[0], start))
    return carry_out(writer, instances, notify, show, own)


def _start(
    source: Source | Solution | None, instances: list[Instance], notify: Notify
) -> Tours | None:
    """It puts the plan's locks on the instance."""
    if len(instances) == 1:
        instances[0], start = with_start(instances[0], source, notify)
        return start
    if source is not None:
        raise InputError(f"--start-from is one instance's plan, but {len(instances)} are given")
    for instance in filter(given_steps, instances):
        notify(
            f"{instance.name}: its steps are NOT used, as only a run of one instance has a start"
        )
    return None
