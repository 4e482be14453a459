"""Many agents on Ray, into a run folder: a new run, or the rest of an earlier one."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from parallel_mdvrp.algorithms.portfolio import Lineup
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import InstanceOptions, Source
from parallel_mdvrp.formats.reading import read_all
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.config.file import with_config_file
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.interrupts import Interrupted
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.runner.recording.history import recall_attempts
from parallel_mdvrp.runner.recording.recorder import Ledger
from parallel_mdvrp.runner.recording.results import RunResult, result_of
from parallel_mdvrp.runner.scheduling.jobs import Shared, Show, hide
from parallel_mdvrp.runner.scheduling.schedule import RunSchedule
from parallel_mdvrp.runner.starts import read_start
from parallel_mdvrp.store.manifest import InstanceRecord, Manifest
from parallel_mdvrp.store.reader import Run, open_run
from parallel_mdvrp.store.schema import TABLES
from parallel_mdvrp.store.writer import START, RunWriter, save_solution

DEFAULT_SECONDS = 60.0


def run(
    *instances: Source | Instance | Sequence[Source | Instance],
    agents: int | None = None,
    time: float | None = None,
    agent_time: float | None = None,
    iterations: int | None = None,
    algorithm: str | Sequence[str] | None = None,
    grid: str | Sequence[str] | Mapping[str, Any] | None = None,
    pool: bool | None = None,
    seed: int | None = None,
    cores: int | None = None,
    address: str | None = None,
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
    sources = [
        s for each in instances for s in (each if isinstance(each, list | tuple) else [each])
    ]
    given: dict[str, Any] = {"instances": sources or None}
    given |= {"agents": agents, "seed": seed, "pool": pool}
    given |= {"time": time, "agent_time": agent_time, "iterations": iterations}
    given |= {"algorithm": algorithm, "grid": grid, "cores": cores, "address": address}
    given |= {"out": out, "start_from": start_from, **instance_options}
    values = {key: value for key, value in given.items() if value is not None}
    return _run(with_config_file(config, values, notify) if config else values, notify, show)


def resume(
    folder: Source,
    *,
    cores: int | None = None,
    address: str | None = None,
    notify: Notify = ignore,
    show: Show = hide,
) -> RunResult:
    """Run what is unfinished. The cores and the address are those given now, not the run's."""
    stored = open_run(Path(folder))
    if stored.manifest.kind != "static":
        raise InputError(f"{stored.path} holds simulated days; resume it with pmdvrp resume")
    known = {spec.name for spec in fields(Config)}
    config = Config(**{key: v for key, v in stored.manifest.config.items() if key in known})
    config = replace(config, cores=cores, address=address)
    if stored.manifest.status == "done" and all(r.finished for r in stored.manifest.instances):
        notify(f"{stored.path} is finished; there is nothing to resume")
        return result_of(stored.path, [_stored_best(stored, name) for name in stored.names])
    for change in stored.manifest.changed_versions():
        notify(change)
    lineup = Lineup(config.algorithm, config.grid)
    writer = RunWriter.reopen(stored.path, TABLES)
    try:
        ledgers = _recalled(stored, writer, config)
    except InputError as error:
        writer.close("failed", str(error))
        raise
    return _carry_out(config, lineup, writer, ledgers, notify, show)


def _run(values: dict[str, Any], notify: Notify, show: Show) -> RunResult:
    out = values.pop("out", None)
    config = Config.of(values, DEFAULT_SECONDS)
    lineup = Lineup(config.algorithm, config.grid)
    options = InstanceOptions.from_dict(config.instance_options)
    instances = read_all(values.get("instances", ()), options, notify)
    for instance in instances:
        lineup.require_able(instance)
        require_servable(instance)
    start = _start(values.get("start_from"), instances, notify)
    records = [InstanceRecord.of(instance) for instance in instances]
    manifest = Manifest(command=config.command(), config=vars(config), instances=records)
    writer = RunWriter.create(out and Path(out), manifest, instances, TABLES)
    if start is not None:
        save_solution(writer.folder / START, Solution.from_tours(instances[0], start))
    bests = [Best(instance) for instance in instances]
    return _carry_out(config, lineup, writer, _ledgers(writer, bests, start), notify, show)


def _start(
    source: Source | Solution | None, instances: list[Instance], notify: Notify
) -> Tours | None:
    if source is None:
        return None
    if len(instances) > 1:
        raise InputError(f"--start-from is one instance's plan, but {len(instances)} are given")
    return read_start(source, instances[0], notify)


def _ledgers(writer: RunWriter, bests: list[Best], start: Tours | None) -> list[Ledger]:
    ledgers = []
    for record, best in zip(writer.manifest.instances, bests, strict=True):
        best.consider(start)
        ledgers.append(Ledger(writer, record, best, Shared((best.instance.anonymous(), start))))
        ledgers[-1].checkpoint()
    return ledgers


def _recalled(stored: Run, writer: RunWriter, config: Config) -> list[Ledger]:
    bests = [_stored_best(stored, name) for name in stored.names]
    start = config.start_from and stored.path / START
    tours = read_start(start, bests[0].instance, ignore) if start else None
    ledgers = _ledgers(writer, bests, tours)
    recall_attempts(writer, {ledger.record.name: ledger for ledger in ledgers})
    return ledgers


def _stored_best(stored: Run, name: str) -> Best:
    best = Best(stored.instance(name))
    if solution := stored.solution(name):
        best.consider(solution.tours(best.instance))
    return best


def _carry_out(
    config: Config,
    lineup: Lineup,
    writer: RunWriter,
    ledgers: list[Ledger],
    notify: Notify,
    show: Show,
) -> RunResult:
    from parallel_mdvrp.runner.cluster.driver import (
        drive,  # Bad input is refused before Ray is loaded.
    )

    schedule = RunSchedule(config, lineup, writer, ledgers, notify)
    machines: dict[str, Any] = {"cores": config.cores, "address": config.address}
    interrupted = drive(schedule, writer, notify=notify, show=show, **machines)
    result = result_of(writer.folder, [ledger.best for ledger in ledgers])
    if interrupted:
        raise Interrupted(result)
    return result
