"""What a team's rounds cost on Ray, and how well simulated cores stand in for real ones."""

import math
import re
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from unittest.mock import patch

import pyarrow.parquet as pq
import ray

from benchmarks.bench import Bench
from benchmarks.parts.runner import Figures, call_costs, measured, rows_of
from benchmarks.searches import simulated
from parallel_mdvrp import read, run
from parallel_mdvrp.formats.notices import ignore
from parallel_mdvrp.runner.cluster.connection import Machines, connected
from parallel_mdvrp.runner.jobs import Progress
from parallel_mdvrp.runner.strategies.team.team import Team

SECONDS = 10


def costs(bench: Bench, count: int = 500) -> Figures:
    answer, job = call_costs()
    yield "the driver's time for one answer", f"{1e3 * answer:.2f} ms"
    yield "for sending a job and reading its end", f"{1e3 * job:.2f} ms"
    with connected(Machines(1, "local"), ignore):
        actor, trips = ray.remote(type("Echo", (), {"echo": lambda _: None})).remote(), []
        for _ in range(count):
            began = time.perf_counter()
            ray.get(actor.echo.remote())
            trips.append(time.perf_counter() - began)
    yield "a call's way there and back", f"{1e3 * median(trips):.2f} ms"
    began = time.process_time()
    for _ in range(count // 32):
        with ThreadPoolExecutor(32) as threads:
            list(threads.map(time.sleep, [0.01] * 32))
    yield "starting and ending a thread", f"{1e3 * (time.process_time() - began) / count:.2f} ms"


def simulation(bench: Bench) -> Figures:
    seconds = max(1, bench.seconds(SECONDS))
    for name in bench.sample(("PR16A", "Brussels2")):
        for cores in (1, 2):
            real = measured(f"{name} --cooperate --agents {cores} --cores {cores} --time {seconds}")
            rows = simulated(read(name), cores, seconds).agents
            share = sum(row["iterations"] for row in rows) / real.total("iterations")
            yield (
                f"simulated iterations over real ones, for {name} with `--cores {cores}`",
                f"{share:.2f}",
            )


def news(bench: Bench, name: str = "Brussels2") -> Figures:
    """For how long the team holds a best solution before the user can see one as good."""
    held, shown, stored, merge = [], [], [], Team.merge

    def noting_merge(team: Team, results: list) -> None:
        merge(team, results)
        held.append((time.monotonic(), team.state.best.cost))

    def look(progress: Progress) -> None:
        costs = re.findall(r"best ([\d.]+)", "".join(progress.lines))
        shown.append((time.monotonic(), min(map(float, costs), default=math.inf)))
        costs = pq.read_table(Path(folder) / "events")["cost"].to_pylist()
        stored.append((time.monotonic(), min(costs, default=math.inf)))

    with tempfile.TemporaryDirectory() as folder, patch.object(Team, "merge", noting_merge):
        run(name, agents=2, cores=2, time=2 * SECONDS, cooperate=True, out=folder, show=look)
    lags = []
    for seen in (shown, stored):
        seen.append((held[-1][0], 0.0))
        lags += [next(at for at, best in seen if best < cost + 0.01) - t for t, cost in held]
    yield f"the longest delay of the progress line or the events, on {name}", f"{max(lags):.1f} s"


PARTS = {
    f"rounds-{own.__name__}": partial(rows_of, "rounds", own) for own in (costs, simulation, news)
}
