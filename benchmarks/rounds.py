"""What a team's rounds cost on Ray, and how many cores one driver can feed with them.

    python -m benchmarks.rounds [busy] [driver]

Prints Markdown. `busy` goes by the wall clock and wants two idle cores; `driver` goes by CPU time.
"""

import pickle
import time
from collections.abc import Iterator
from threading import Event

from benchmarks.scaling import Figures, call_costs, measured, print_parts, scheduled
from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.jobs import Ending
from parallel_mdvrp.runner.scheduling.run_schedule import RunSchedule
from parallel_mdvrp.runner.worker.tasks import TaskSeries

BUSY = 0.85
ROUND_S = (0.2, 1.0, 5.0)


def busy() -> Figures:
    for name in ("p21", "X-n1001-k43", "Brussels2"):
        run = measured(f"{name} --cooperate --agents 2 --cores 2 --time 20")
        share = run.total("cpu_s") / (2 * run.search_s)
        yield (
            f"{name}, 20 s: both cores' share in tasks; the end",
            f"{share:.1%}; {run.search_s:.2f} s",
        )


def driver(name: str = "Ghent1", few: int = 16, many: int = 96) -> Figures:
    """A round costs the driver a part that grows with the instance, and a part per task."""
    small, large = (_round_cost(name, agents) for agents in (few, many))
    per_task = (large - small) / (many - few)
    fixed, call = small - few * per_task, call_costs()[1]
    yield f"driver CPU per round of {name}", f"{1e3 * fixed:.1f} ms"
    yield "per task: planning, packing and merging", f"{1e3 * per_task:.2f} ms"
    yield "per task: Ray's call and answer", f"{1e3 * call:.2f} ms"
    for seconds in ROUND_S:
        cores = (seconds * (1 / BUSY - 1) - fixed) / (per_task + call)
        yield f"cores kept {BUSY:.0%} busy by rounds of {seconds:g} s", f"{cores:,.0f}"


def _round_cost(name: str, agents: int, rounds: int = 20) -> float:
    config = Config(agents=agents, iterations=10**6, cooperate=True)
    with scheduled(config, agents, name) as (schedule, _):
        _, *costs = (sum(_round(schedule, agents)) for _ in range(rounds + 1))
    return sum(costs) / rounds


def _round(schedule: RunSchedule, agents: int) -> Iterator[float]:
    """The CPU seconds of the driver's steps. The tasks are real, but brief."""
    began = time.thread_time()
    jobs = [schedule.next_job(agents) for _ in range(agents)]
    sent = [pickle.dumps(job.work) for job in jobs]
    yield time.thread_time() - began
    for job, work in zip(jobs, sent, strict=True):
        brief = TaskSeries(pickle.loads(work).tasks, PlannedBudget(iterations=200))
        answer = pickle.dumps([each for each in brief(job.broadcast.value, Event()) if each])
        began = time.thread_time()
        for message in pickle.loads(answer):
            schedule.heard(job, message)
        schedule.ended(job, Ending("done", cpu_s=1.0))
        schedule.demand()
        yield time.thread_time() - began


if __name__ == "__main__":
    print_parts(__doc__, busy, driver)
