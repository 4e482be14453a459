"""Simulated days on Ray: static, partial and reactive routing on the same seeded requests."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from parallel_mdvrp.dynamic.settings import require_dynamic
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.runner.config.options import check_machines
from parallel_mdvrp.runner.dynamic.config import DaysConfig
from parallel_mdvrp.runner.dynamic.schedule import DaysSchedule
from parallel_mdvrp.runner.interrupts import Interrupted
from parallel_mdvrp.runner.scheduling.jobs import Show, hide
from parallel_mdvrp.store.days import DAY_TABLES, KIND
from parallel_mdvrp.store.manifest import MANIFEST, InstanceRecord, Manifest
from parallel_mdvrp.store.reader import open_run
from parallel_mdvrp.store.writer import RunWriter


def simulate_days(
    source: Source | Instance,
    *,
    out: str | Path | None = None,
    notify: Notify = ignore,
    show: Show = hide,
    **options: Any,
) -> Path:
    """What `pmdvrp dynamic` does, with its options as keywords. Returns the run folder.

    A setting such as `horizon` may be a list, which makes a grid.
    """
    described = f"<{source.name}>" if isinstance(source, Instance) else str(source)
    config = DaysConfig.of(described, options)
    instance = read(source, notify=notify, **config.instance_options)
    require_dynamic(instance)
    # Too small a fleet only means rejections, but each customer must be within reach.
    require_servable(replace(instance, vehicles=np.where(instance.vehicles > 0, np.inf, 0.0)))
    manifest = Manifest(
        kind=KIND,
        command=config.command(),
        config=asdict(config),
        instances=[InstanceRecord.of(instance)],
    )
    writer = RunWriter.create(Path(out) if out else None, manifest, [instance], DAY_TABLES)
    return _complete(config, instance, writer, notify, show)


def resume_days(
    folder: Path,
    *,
    cores: int | None = None,
    address: str | None = None,
    notify: Notify = ignore,
    show: Show = hide,
) -> Path:
    """Drive the days that a run lacks. They come out the same on any cores or cluster."""
    check_machines(cores, address)
    run = open_run(folder)
    if run.manifest.status == "done":
        notify(f"{run.path} is finished; there is nothing to resume")
        return run.path
    try:
        config = DaysConfig(**run.manifest.config)
    except (AttributeError, TypeError, InputError) as error:
        raise InputError(f"{run.path / MANIFEST} is damaged ({error}); restore it") from None
    config.cores, config.address = cores, address
    for change in run.manifest.changed_versions():
        notify(change)
    instance = run.instance(run.names[0])
    return _complete(config, instance, RunWriter.reopen(run.path, DAY_TABLES), notify, show)


def _complete(
    config: DaysConfig, instance: Instance, writer: RunWriter, notify: Notify, show: Show
) -> Path:
    from parallel_mdvrp.runner.cluster.driver import (
        drive,  # Bad input is refused before Ray is loaded.
    )

    try:
        schedule = DaysSchedule(config, instance, writer)
    except InputError as error:
        writer.close("failed", str(error))
        raise
    if drive(
        schedule, writer, cores=config.cores, address=config.address, notify=notify, show=show
    ):
        raise Interrupted(writer.folder)
    return writer.folder
