"""Run folders of simulated days, made by the real schedule in this process."""

import math
from dataclasses import asdict
from threading import Event

from parallel_mdvrp.runner.dynamic.config import DaysConfig
from parallel_mdvrp.runner.dynamic.schedule import DaysSchedule
from parallel_mdvrp.runner.jobs import Ending
from parallel_mdvrp.store.days import DAY_TABLES, KIND
from parallel_mdvrp.store.manifest import InstanceRecord, Manifest
from parallel_mdvrp.store.reader import open_run
from parallel_mdvrp.store.writer import RunWriter


def begin(folder, instance, **options):
    config, records = DaysConfig.of(instance.name, options), [InstanceRecord.of(instance)]
    manifest = Manifest(kind=KIND, command="", config=asdict(config), instances=records)
    writer = RunWriter.create(folder, manifest, [instance], DAY_TABLES)
    return DaysSchedule(writer, [instance], print), writer


def reopen(folder):
    run, writer = open_run(folder), RunWriter.reopen(folder, DAY_TABLES)
    return DaysSchedule(writer, [run.instance(run.names[0])], print), writer


def work_off(schedule, writer, jobs=math.inf):
    while jobs > 0 and schedule.demand():
        job, jobs = schedule.next_job(1), jobs - 1
        for message in job.work(job.broadcast.value, Event()):
            schedule.heard(job, message)
        schedule.ended(job, Ending("done"))
    writer.close("interrupted" if schedule.demand() else "done")
    return open_run(writer.folder)


def contents(run, days=math.inf):
    """The rows of the first days, as they must repeat."""
    found = {}
    for name, schema in DAY_TABLES.items():
        rows = [row | {"cpu_s": 0} for row in run.table(name, schema).to_pylist()]
        kept = [row for row in rows if row["day"] < days]
        found[name] = sorted(kept, key=lambda row: (row["setup"], row["day"]))
    return found
