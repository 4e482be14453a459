"""Simulated days on Ray: static, partial and reactive routing on the same seeded requests."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from parallel_mdvrp.dynamic.settings import require_dynamic
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.tables.call_log import read_history
from parallel_mdvrp.model.call_log import CallLog
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.runner.dynamic.config import DaysConfig
from parallel_mdvrp.runner.jobs import Show, hide
from parallel_mdvrp.runner.lifecycle import begin_folder, carry_out
from parallel_mdvrp.runner.results import RunResult
from parallel_mdvrp.store.days import KIND, save_history
from parallel_mdvrp.store.manifest import InstanceRecord, Manifest


def simulate_days(
    source: Source | Instance,
    *,
    out: str | Path | None = None,
    notify: Notify = ignore,
    show: Show = hide,
    history: Any = None,
    **options: Any,
) -> RunResult:
    """What `pmdvrp dynamic` does, with its options as keywords.

    A setting such as `horizon` may be a list, which makes a grid.
    """
    described = f"<{source.name}>" if isinstance(source, Instance) else str(source)
    is_file = isinstance(history, str | Path | None)
    config = DaysConfig.of(
        described, options | {"history": history and str(history) if is_file else "<table>"}
    )
    instance = read(source, notify=notify, **config.instance_options)
    require_dynamic(instance)
    # Too small a fleet only means rejections, but each customer must be within reach.
    require_servable(replace(instance, vehicles=np.where(instance.vehicles > 0, np.inf, 0.0)))
    if not isinstance(history, CallLog | None):
        encoding = config.instance_options.get("encoding")
        history = read_history(history, instance, encoding=encoding, notify=notify)
    manifest = Manifest(
        kind=KIND,
        command=config.command(),
        config=asdict(config),
        instances=[InstanceRecord.of(instance)],
    )
    writer = begin_folder(out, manifest, [instance], {})
    if history:
        save_history(writer.folder, history)
    return carry_out(writer, [instance], notify, show)
