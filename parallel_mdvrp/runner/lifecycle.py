"""Carrying out a run from where its folder stands. New and resumed runs of all kinds come here."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.config.options import Config, check_machines
from parallel_mdvrp.runner.dynamic.config import DaysConfig
from parallel_mdvrp.runner.dynamic.schedule import DaysSchedule
from parallel_mdvrp.runner.interrupts import Interrupted
from parallel_mdvrp.runner.jobs import Schedule, Show, hide
from parallel_mdvrp.runner.recording.summary import stored_result
from parallel_mdvrp.runner.results import RunResult
from parallel_mdvrp.runner.scheduling.run_schedule import RunSchedule
from parallel_mdvrp.store import days, schema
from parallel_mdvrp.store.manifest import MANIFEST
from parallel_mdvrp.store.reader import Run, open_run
from parallel_mdvrp.store.writer import RunWriter


class RunKind(NamedTuple):
    """What differs between the kinds of run."""

    tables: Mapping[str, pa.Schema]
    config: Callable[[Mapping[str, object]], object]
    """Reads `config` in run.json, and raises if it is damaged."""
    schedule: Callable[[RunWriter, list[Instance], Notify], Schedule]
    finished_result: Callable[[Run], RunResult] = lambda run: RunResult(run.path)


KINDS = {
    schema.KIND: RunKind(schema.TABLES, Config.stored, RunSchedule, stored_result),
    days.KIND: RunKind(days.DAY_TABLES, DaysConfig.stored, DaysSchedule),
}


def resume(
    folder: Source,
    *,
    cores: int | None = None,
    address: str | None = None,
    notify: Notify = ignore,
    show: Show = hide,
) -> RunResult:
    """Run what is unfinished. The cores and the address are those given now, not the run's."""
    check_machines(cores, address)
    run = open_run(Path(folder))
    kind = _kind_of(run)
    if run.manifest.status == "done" and all(record.finished for record in run.manifest.instances):
        notify(f"{run.path} is finished; there is nothing to resume")
        return kind.finished_result(run)
    for change in run.manifest.changed_versions():
        notify(change)
    instances = [run.instance(name) for name in run.names]
    writer = RunWriter.reopen(run.path, kind.tables)
    writer.manifest.config |= {"cores": cores and int(cores), "address": address}
    return carry_out(writer, instances, notify, show)


def carry_out(
    writer: RunWriter, instances: list[Instance], notify: Notify, show: Show
) -> RunResult:
    """Do on Ray all that the writer's folder still lacks, and close the writer."""
    # Imported late, so that bad input is refused before Ray is loaded.
    from parallel_mdvrp.runner.cluster.driver import drive

    try:
        schedule = KINDS[writer.manifest.kind].schedule(writer, instances, notify)
    except InputError as error:
        writer.close("failed", str(error))
        raise
    cores, address = map(writer.manifest.config.get, ("cores", "address"))
    if drive(schedule, writer, cores=cores, address=address, notify=notify, show=show):
        raise Interrupted(schedule.result())
    return schedule.result()


def _kind_of(run: Run) -> RunKind:
    try:
        kind = KINDS[run.manifest.kind]
        kind.config(run.manifest.config)
    except (AttributeError, KeyError, TypeError, InputError) as error:
        raise InputError(f"{run.path / MANIFEST} is damaged ({error}); restore it") from None
    return kind
