"""The loop that carries out a schedule on Ray and keeps its run folder up to date."""

import math
import time
from contextlib import ExitStack, suppress
from functools import cache
from threading import Event

from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.model.errors import InputError, RunError
from parallel_mdvrp.runner.cluster.connection import Cluster, Machines, connected
from parallel_mdvrp.runner.cluster.local_ray import first_line
from parallel_mdvrp.runner.cluster.workers import WorkerGroup, WorkerState
from parallel_mdvrp.runner.interrupts import handle_signals, interrupt, on_signals
from parallel_mdvrp.runner.jobs import FLUSH_S, TICK_S, Schedule, Show, hide
from parallel_mdvrp.store.writer import RunWriter

SHOW_S = 0.2
STRAGGLERS_S = 20.0
"""How long the clock is held for cores that seemed free and have not come."""


def drive(
    schedule: Schedule,
    writer: RunWriter,
    machines: Machines,
    *,
    notify: Notify = ignore,
    show: Show = hide,
) -> bool:
    """Run the schedule to its end and close the writer. Tells whether it was interrupted."""
    driver = _Driver(schedule, writer, cache(notify), show)
    with ExitStack() as stack:
        try:
            driver.run(stack, machines)
        except (KeyboardInterrupt, SystemExit):  # While Ray starts, SIGTERM is its own exit.
            driver.stop.set()
        except Exception as error:
            with suppress(RunError):
                writer.close("failed", first_line(error))
            if isinstance(error, InputError | RunError) or not _is_rays(error):
                raise
            raise RunError(f"Ray failed: {first_line(error)}; go on with pmdvrp resume") from None
        failure = None if driver.stop.is_set() else schedule.failure()
        status = "interrupted" if driver.stop.is_set() else "failed" if failure else "done"
        writer.close(status, failure)
    if failure:
        raise RunError(failure)
    return status == "interrupted"


def _is_rays(error: Exception) -> bool:
    return type(error).__module__.startswith("ray.")


class _Driver:
    """Starts the workers, then deals out jobs, shows progress and flushes until the end."""

    def __init__(self, schedule: Schedule, writer: RunWriter, notify: Notify, show: Show) -> None:
        self.stop = Event()
        self._schedule, self._writer, self._notify, self._show = schedule, writer, notify, show

    def run(self, stack: ExitStack, machines: Machines) -> None:
        """Ray is left on the stack, so that the folder is closed before Ray is shut down."""
        began = time.monotonic()
        stack.enter_context(on_signals(interrupt))
        cluster = stack.enter_context(connected(machines, self._notify))
        # Not before, as Ray installs a handler of its own. This one stays through the shutdown.
        handle_signals(self.stop.set)
        workers = WorkerGroup(
            cluster, self._schedule, self._schedule.prepare(cluster.cores), self._notify
        )
        try:
            self._await_workers(workers, cluster)
            self._writer.manifest.startup_s = round(time.monotonic() - began, 2)
            self._work(workers, cluster)
        finally:
            workers.close()
            self._schedule.close()
            self._checkpoint(cluster)

    def _await_workers(self, workers: WorkerGroup, cluster: Cluster) -> None:
        """Hold the clock until the cores that are free now have their kernels."""
        demand = self._schedule.demand()
        expected, patient_until = min(demand, cluster.free_cores()), time.monotonic() + STRAGGLERS_S
        while not self.stop.is_set() and (ready := workers.count(WorkerState.READY)) < expected:
            workers.resize(demand)
            workers.listen(TICK_S)
            workers.end_hung_jobs()
            if time.monotonic() > patient_until and not workers.count(WorkerState.WARMING):
                if ready:
                    return
                self._notify("waiting for a free core on the cluster")

    def _work(self, workers: WorkerGroup, cluster: Cluster) -> None:
        shown = flushed = -math.inf
        while not self.stop.is_set() and (demand := self._schedule.demand()):
            workers.dispatch()
            now = time.monotonic()
            if now - shown >= SHOW_S:
                shown = now
                workers.resize(demand)
                self._show(self._schedule.progress())
            if now - flushed >= FLUSH_S:
                flushed = now
                if cluster.has_grown():
                    self._schedule.widen(cluster.cores)
                self._checkpoint(cluster)
                self._writer.flush()
            workers.listen(TICK_S)
            if shown == now:
                workers.end_hung_jobs()
        if self.stop.is_set():
            workers.stop()

    def _checkpoint(self, cluster: Cluster) -> None:
        machines = self._writer.manifest.machines
        known = {(machine["node"], machine["host"]) for machine in machines}
        machines += [m for m in cluster.machines.values() if (m["node"], m["host"]) not in known]
        self._schedule.checkpoint()
