"""Carrying out a run from where its folder stands. New and resumed runs of all kinds come here."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import pyarrow as pa

from parallel_mdvrp.algorithms.method import Method
from parallel_mdvrp.algorithms.own import OwnMethods, own_methods
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.config.options import MACHINES, Config, check_machines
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
from parallel_mdvrp.runner.scheduling.run_schedule import RunSchedule
from parallel_mdvrp.store import days, schema, searches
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


KINDS = {
    schema.KIND: RunKind(schema.TABLES, Config.stored, RunSchedule, stored_result),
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
    copy_own_methods(writer.folder, own)
    return writer


def resume(
    folder: Source,
    *,
    cores: int | None = None,
    address: str | None = None,
    wait_for_cores: int | None = None,
    algorithm: Source | Method[Any] | Sequence[Source | Method[Any]] | None = None,
    notify: Notify = ignore,
    show: Show = hide,
) -> RunResult:
    """Run what is unfinished. The cores and the address are those given now, not the run's.

    If the run used methods of your own, give them again as `algorithm`.
    """
    check_machines(cores, address, wait_for_cores)
    run = open_run(Path(folder))
    kind = _kind_of(run)
    if run.manifest.status == "done" and all(record.finished for record in run.manifest.instances):
        notify(f"{run.path} is finished; there is nothing to resume")
        return kind.finished_result(run)
    require_ray_support()
    own = named_again(run.manifest, own_methods(algorithm))
    for change in run.manifest.changed_versions():
        notify(change)
    instances = [run.instance(name) for name in run.names]
    writer = RunWriter.reopen(run.path, kind.tables)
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
        if drive(schedule, writer, machines, notify=notify, show=show):
            raise Interrupted(schedule.result())
    return schedule.result()


def _kind_of(run: Run) -> RunKind:
    try:
        kind = KINDS[run.manifest.kind]
        kind.config(run.manifest.config)
    except (AttributeError, KeyError, TypeError, InputError) as error:
        raise InputError(f"{run.path / MANIFEST} is damaged ({error}); restore it") from None
    return kind
