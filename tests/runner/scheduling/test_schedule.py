"""The schedule's decisions, on a simulated clock with cores that do as they are told."""

from collections import defaultdict

import pytest

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.jobs import MAX_LOSSES, Ending
from parallel_mdvrp.runner.scheduling.run_schedule import RunSchedule
from parallel_mdvrp.runner.strategies.recombination import POOL_SHARE, rounds_in
from parallel_mdvrp.runner.worker.agent import Improvement
from parallel_mdvrp.runner.worker.tasks import Handover, Result
from parallel_mdvrp.store.manifest import InstanceRecord, Manifest
from parallel_mdvrp.store.schema import TABLES
from parallel_mdvrp.store.writer import RunWriter

TOURS = ((0, 1),)


def on_time(agent, seconds):
    return seconds, "done"


def turns_of(job, behave):
    """When each of its tasks ends and how, up to the first that goes wrong."""
    wall_s = 0.0
    for task in job.work.tasks:
        seconds, status = behave(task.number, job.work.budget.seconds or 0.0)
        yield Handover(wall_s := wall_s + seconds, Ending(status, cpu_s=wall_s))
        if status != "done":
            return


def tell(schedule, job, turns):
    """A worker that is lost takes all that it had to say with it."""
    for turn in turns if turns[-1].ending.status != "lost" else ():
        schedule.heard(job, Improvement(TOURS, 2.0, 0.0, 0.0, 0))
        schedule.heard(job, Result(RoutePool(solutions={TOURS: 2.0})))
        if turn is not turns[-1]:
            schedule.heard(job, turn)
    schedule.ended(job, turns[-1].ending)


@pytest.fixture
def simulate(tmp_path, toy):
    def simulated(cores, behave=on_time, instances=1, **options):
        """The stored attempts, and when the run ended. `behave` gives a task's length and end."""
        now, running, simulated.jobs = 0.0, {}, 0
        config = Config(algorithm=["toy"], **options)
        problems = [Instance.from_arrays([(0, 0)], [(0, 1)], name=f"{k}") for k in range(instances)]
        records = list(map(InstanceRecord.of, problems))
        manifest = Manifest(command="", config=vars(config), instances=records)
        writer = RunWriter.create(tmp_path, manifest, problems, TABLES)
        schedule = RunSchedule(writer, problems, print, clock=lambda: now)
        schedule.prepare(cores)
        while schedule.demand():
            while len(running) < cores and (job := schedule.next_job(cores)):
                turns = list(turns_of(job, behave))
                running[job], simulated.jobs = (now + turns[-1].wall_s, turns), simulated.jobs + 1
            now = min([now + 0.05, *(end for end, _ in running.values())])
            for job in [job for job, (end, _) in running.items() if end <= now + 1e-9]:
                tell(schedule, job, running.pop(job)[1])
        writer.close("done")
        attempts = writer.stored("agents").to_pylist()
        return [row | {"took": row["ended_s"] - row["started_s"]} for row in attempts], now

    return simulated


@pytest.mark.parametrize(
    ("agents", "cores", "each"),
    [(32, 2, 3.75), (3, 2, 30), (5, 4, 30), (2, 8, 60), (300, 7, 60 / 43)],
)
def test_agents_share_the_time_evenly(simulate, agents, cores, each):
    attempts, end = simulate(cores, agents=agents, time=60, pool=False)
    assert [row["took"] for row in attempts] == pytest.approx([each] * agents, rel=1e-3)
    assert end == pytest.approx(60)


@pytest.mark.parametrize(("agents", "pool"), [(32, False), (32, True), (8, True), (2, True)])
def test_no_core_idles_when_an_agent_ends_early(simulate, agents, pool):
    def second_is_quick(agent, seconds):
        return (0.1 if agent == 1 else seconds), "done"

    attempts, end = simulate(2, second_is_quick, agents=agents, time=60, pool=pool)
    assert sum(row["took"] for row in attempts) == pytest.approx(120, rel=0.01)
    assert sorted(row["agent"] for row in attempts if row["agent"] >= 0) == list(range(agents))
    assert end == pytest.approx(60)


def test_the_pool_runs_once_mid_run_and_then_in_rounds_on_all_cores(simulate):
    attempts, _ = simulate(2, agents=32, time=60)
    pool = [row for row in attempts if row["agent"] < 0]
    rounds = rounds_in(PlannedBudget(60))
    until, each = 60 * (1 - POOL_SHARE), 60 * POOL_SHARE / rounds
    assert until / 2 - 0.1 < pool[0]["started_s"] < 0.7 * until
    starts = [until + each * (task // 2) for task in range(2 * rounds)]
    assert [row["started_s"] for row in pool[-2 * rounds :]] == pytest.approx(starts)
    assert len({row["seed"] for row in attempts}) == len(attempts)


def test_a_pool_task_that_overruns_does_not_make_the_run_late(simulate):
    attempts, end = simulate(
        2, lambda agent, seconds: (999 if agent is None else seconds, "done"), agents=2, time=10
    )
    assert end <= 10.2
    assert {row["status"] for row in attempts if row["agent"] < 0} == {"interrupted"}


def test_instances_run_side_by_side_each_on_its_own_clock(simulate):
    attempts, end = simulate(4, instances=4, agents=2, time=10)
    last = defaultdict(float)
    for row in attempts:
        last[row["instance"]] = max(last[row["instance"]], row["ended_s"])
    assert list(last.values()) == pytest.approx([10] * 4)
    assert end == pytest.approx(20)


def test_cores_go_on_to_the_next_instance_under_agent_time(simulate):
    assert simulate(2, instances=2, agents=3, agent_time=1, pool=False)[1] == pytest.approx(3)


@pytest.mark.parametrize("budget", [{"time": 60}, {"agent_time": 1}])
def test_an_agent_that_keeps_killing_its_worker_is_given_up(simulate, budget):
    attempts, _ = simulate(
        2, lambda agent, seconds: (seconds, "done") if agent else (0.1, "lost"), agents=4, **budget
    )
    assert [row["attempt"] for row in attempts if row["agent"] == 0] == list(range(MAX_LOSSES))
    assert sum(row["status"] == "done" and row["agent"] > 0 for row in attempts) == 3


BRIEF = [{"time": 10}, {"agent_time": 0.05}, {"iterations": 1}]


@pytest.mark.parametrize("budget", BRIEF)
def test_brief_agents_share_jobs_and_keep_their_own_times(simulate, budget):
    attempts, end = simulate(
        2, lambda _, seconds: (seconds or 0.05, "done"), agents=400, pool=False, **budget
    )
    assert simulate.jobs < 50 and end == pytest.approx(10, abs=0.051)
    assert sorted(row["agent"] for row in attempts) == list(range(400))
    for column in ("took", "cpu_s"):
        assert [row[column] for row in attempts] == pytest.approx([0.05] * 400, rel=0.01)


def test_agents_for_which_no_time_is_left_do_not_make_the_run_late(simulate):
    attempts, end = simulate(2, agents=10_000, time=1.5, pool=False)
    assert end <= 1.5 + 1e-6 and 140 <= len(attempts) <= 150


@pytest.mark.parametrize("budget", BRIEF)
@pytest.mark.parametrize(("fault", "tries"), [("lost", MAX_LOSSES), ("failed", 1), ("hung", 1)])
def test_a_faulty_agent_does_not_take_its_job_with_it(simulate, budget, fault, tries):
    def behave(agent, seconds):
        return seconds or 0.05, fault if agent == 10 else "done"

    attempts, _ = simulate(2, behave, agents=200, pool=False, **budget)
    done = [row["agent"] for row in attempts if row["status"] == "done"]
    assert sorted(done) == [agent for agent in range(200) if agent != 10]
    assert [row["status"] for row in attempts if row["agent"] == 10] == [fault] * tries
