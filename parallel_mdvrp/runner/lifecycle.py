"""Carrying out a run from where its folder stands. New and resumed runs of all kinds come here."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import pyarrow as pa

from parallel_mdvrp.algorithms.method import Method
from parallel_mdvrp.algorithms.own import OwnMethods, own_methods
from parallel_mdvrp.algorithms.portfolio import AlgorithmMix
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.streets.shapes import trace
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.arguments import whole
from parallel_mdvrp.runner.config.options import MACHINES, MAX_AGENTS, Config, check_machines
from parallel_mdvrp.runner.dynamic.config import DaysConfig
from parallel_mdvrp.runner.dynamic.schedule import DaysSchedule
from parallel_mdvrp.runner.interrupts import Interrupted
from parallel_mdvrp.runner.jobs import Schedule, Show, hide
from parallel_mdvrp.runner.machine import require_ray_support
from parallel_mdvrp.runner.recording.own_methods import copy_own_methods, hashes_of, named_again
from parallel_mdvrp.runner.recording.summary import stored_result, stored_solutions
from parallel_mdvrp.runner.results import RunResult
from parallel_mdvrp.runner.scale.config import ScaleConfig
from parallel_mdvrp.runner.scale.schedule import ScaleSchedule
from parallel_mdvrp.runner.scheduling.race_schedule import RaceSchedule
from parallel_mdvrp.runner.scheduling.run_schedule import RunSchedule
from parallel_mdvrp.runner.scheduling.with_bounds import ScheduleWithBounds
from parallel_mdvrp.store import days, schema, searches
from parallel_mdvrp.store.instances import save_instance
from parallel_mdvrp.store.manifest import MANIFEST, Manifest
from parallel_mdvrp.store.reader import Run, open_run
from parallel_mdvrp.store.writer import RunWriter


class _NewSchedule(Protocol):
    """Makes the schedule of one kind of run."""

    def __call__(
        self,
        writer: RunWriter,
        instances: list[Instance],
        notify: Notify,
        *,
        own: OwnMethods | None,
    ) -> Schedule: ...


class RunKind(NamedTuple):
    """What differs between the kinds of run."""

    tables: Mapping[str, pa.Schema]
    config: Callable[[Mapping[str, object]], object]
    """Reads `config` in run.json, and raises if it is damaged."""
    schedule: _NewSchedule
    finished_result: Callable[[Run], RunResult] = lambda run: RunResult(run.path)


def _static_schedule(
    writer: RunWriter, instances: list[Instance], notify: Notify, *, own: OwnMethods | None
) -> Schedule:
    config = Config.stored(writer.manifest.config)
    if config.race:
        return RaceSchedule(writer, instances, notify, own=own)
    return (ScheduleWithBounds if config.bound else RunSchedule)(writer, instances, notify, own=own)


KINDS = {
    schema.KIND: RunKind(schema.TABLES, Config.stored, _static_schedule, stored_result),
    days.KIND: RunKind(days.DAY_TABLES, DaysConfig.stored, DaysSchedule),
    searches.KIND: RunKind(
        searches.SCALE_TABLES, ScaleConfig.stored, ScaleSchedule, stored_solutions
    ),
}


def begin_folder(
    out: Source | None, manifest: Manifest, instances: list[Instance], own: OwnMethods
) -> RunWriter:
    require_ray_support()
    manifest.own_methods, tables = hashes_of(own), KINDS[manifest.kind].tables
    writer = RunWriter.create(Path(out) if out else None, manifest, instances, tables)
    with writer.beginning():
        copy_own_methods(writer.folder, own)
    return writer


def resume(
    folder: Source,
    *,
    agents: int | None = None,
    cores: int | None = None,
    address: str | None = None,
    wait_for_cores: int | None = None,
    algorithm: Source | Method[Any] | Sequence[Source | Method[Any]] | None = None,
    notify: Notify = ignore,
    show: Show = hide,
) -> RunResult:
    """Run what is unfinished. The cores and the address are those given now, not the run's.

    If the run used methods of your own, give them again as `algorithm`. With `agents`, a run of
    independent agents grows to so many per instance, finished or not.
    """
    check_machines(cores, address, wait_for_cores)
    run = open_run(Path(folder))
    kind = _kind_of(run)
    grows = agents is not None and _can_grow(run, agents)
    is_finished = all(record.finished for record in run.manifest.instances)
    if run.manifest.status == "done" and is_finished and not grows:
        notify(f"{run.path} is finished; there is nothing to resume")
        return kind.finished_result(run)
    require_ray_support()
    own = named_again(run.manifest, own_methods(algorithm))
    if grows:
        config = Config.stored(run.manifest.config)
        AlgorithmMix(config.algorithm, config.grid, own).require_repeatable(config.agents or 0)
    for change in run.manifest.changed_versions():
        notify(change)
    instances = [run.instance(name) for name in run.names]
    writer = RunWriter.reopen(run.path, kind.tables)
    if grows:
        writer.manifest.config["agents"] = int(agents or 0)
        for record in writer.manifest.instances:
            record.finished = False
    writer.manifest.config |= {"cores": cores and int(cores), "address": address}
    writer.manifest.config["wait_for_cores"] = wait_for_cores and int(wait_for_cores)
    return carry_out(writer, instances, notify, show, own)


def carry_out(
    writer: RunWriter,
    instances: list[Instance],
    notify: Notify,
    show: Show,
    own: OwnMethods | None = None,
) -> RunResult:
    """Do on Ray all that the writer's folder still lacks, and close the writer."""
    # Imported late, so that bad input is refused before Ray is loaded.
    from parallel_mdvrp.runner.cluster.connection import Machines, sent_by_value
    from parallel_mdvrp.runner.cluster.driver import drive

    try:
        schedule = KINDS[writer.manifest.kind].schedule(writer, instances, notify, own=own)
    except InputError as error:
        writer.close("failed", str(error))
        raise
    machines = Machines(*map(writer.manifest.config.get, MACHINES))
    with sent_by_value((own or {}).values()):
        was_stopped = drive(schedule, writer, machines, notify=notify, show=show)
    for instance in instances:
        _store_streets(writer.folder, instance, notify)
    if was_stopped:
        raise Interrupted(schedule.result())
    return schedule.result()


def _store_streets(folder: Path, instance: Instance, notify: Notify) -> None:
    """Those of the best plan, so that the folder needs the map no longer."""
    if instance.streets and (best := open_run(folder).solution(instance.name)):
        trace(instance, best.tours(instance), notify)
        save_instance(folder, instance)


def _can_grow(run: Run, agents: int) -> bool:
    """Whether so many agents are more than it has. Raises if it can take no more."""
    config = run.manifest.config
    if run.manifest.kind != schema.KIND or not run.manifest.independent or config.get("race"):
        raise InputError(f"--agents adds independent agents, and {run.path} is no run of those")
    if config.get("time"):
        raise InputError(
            f"the agents of {run.path} shared --time, so more of them could not get the same; "
            "make another run with its own --seed, or use --agent-time"
        )
    if whole("--agents", agents, 1, MAX_AGENTS) < (former := config.get("agents") or 0):
        raise InputError(f"--agents is the new total, and {run.path} has {former:,} already")
    return agents > former


def _kind_of(run: Run) -> RunKind:
    try:
        kind = KINDS[run.manifest.kind]
        kind.config(run.manifest.config)
    except (AttributeError, KeyError, TypeError, InputError) as error:
        raise InputError(f"{run.path / MANIFEST} is damaged ({error}); restore it") from None
    return kind
