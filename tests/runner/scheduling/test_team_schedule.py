"""A timed team on a simulated clock. Its tasks are real, but make only a few iterations."""

import math
from collections import Counter
from dataclasses import replace
from itertools import groupby
from threading import Event

import pytest

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.jobs import Ending
from parallel_mdvrp.runner.scheduling.plans import team_share
from parallel_mdvrp.runner.scheduling.run_schedule import RunSchedule
from parallel_mdvrp.runner.worker.tasks import Handover, Result
from parallel_mdvrp.runner.worker.team_task import TeamResult
from parallel_mdvrp.store.manifest import InstanceRecord, Manifest
from parallel_mdvrp.store.schema import TABLES
from parallel_mdvrp.store.writer import RunWriter

PACE = 20_000
LARGE = generate(customers=1000, depots=4, seed=1)


class Simulation:
    """`delay` gives the seconds by which a core's answer is late, or None if it dies."""

    format_version = 2
    node_cores = 1
    joining = (math.inf, 0)
    """When the cluster grows, and to how many cores."""

    def __init__(self, folder, cores, delay=lambda core, now: 0.0, instances=(LARGE,), **options):
        self.now, self.notices, self.searched_s, self.rounds = 0.0, [], 0.0, Counter()
        records = list(map(InstanceRecord.of, instances))
        manifest = Manifest(command="", config=vars(Config(**options)), instances=records)
        manifest.format_version = self.format_version
        writer = RunWriter.create(folder, manifest, instances, TABLES)
        schedule = RunSchedule(writer, list(instances), self.notices.append, lambda: self.now)
        schedule.prepare(cores)
        self._run(schedule, cores, delay)
        writer.close("done")
        self.rows, self.result = writer.stored("agents").to_pylist(), schedule.result()

    def _run(self, schedule, cores, delay):
        running = {}
        while schedule.demand():
            if self.now > self.joining[0] and cores < self.joining[1]:
                schedule.widen(cores := self.joining[1])
            while (nodes := self._idle(cores, running)) and (
                job := schedule.next_job(cores, [*map(len, nodes)])
            ):
                core, *lenders = next(node for node in nodes if len(node) >= job.cores)[: job.cores]
                late = delay(core, self.now)
                running[core] = self.now + job.seconds + (late or 0.0), job, late is None, lenders
                self.rounds[core] += job.task.role == "team"
            self.now = min([self.now + 0.02, *(end for end, *_ in running.values())])
            for core in [core for core, (end, *_) in running.items() if end <= self.now]:
                self._end(schedule, *running.pop(core)[1:3])

    def _idle(self, cores, running):
        idle = set(range(cores)).difference(running, *(each[3] for each in running.values()))
        nodes = groupby(sorted(idle), lambda core: core // self.node_cores)
        return sorted((list(own) for _, own in nodes), key=len, reverse=True)

    def _end(self, schedule, job, dies):
        each = job.work.budget.seconds
        for place, task in enumerate(() if dies else job.work.tasks):
            if place:
                schedule.heard(job, Handover(place * each, Ending("done", cpu_s=place * each)))
            for message in filter(None, task.run(job.broadcast.value, Budget(None, 30), Event())):
                if isinstance(message, Result) and isinstance(message.value, TeamResult):
                    message = Result(TeamResult(replace(message.value.report, pace=PACE), each))
                schedule.heard(job, message)
        self.searched_s += 0.0 if dies else job.seconds * job.cores
        done = Ending("done", cpu_s=job.seconds * job.cores, peak_memory_mb=300.0)
        schedule.ended(job, Ending("lost", "it died") if dies else done)

    def team(self, status="done"):
        return [row for row in self.rows if row["role"] == "team" and row["status"] == status]


def test_agents_open_the_default_run_and_a_team_on_all_cores_ends_it(tmp_path):
    run = Simulation(tmp_path, 10, agents=4, time=4)
    assert run.notices[0] == "4 agents on 4 cores: 0.4 s each, then 3.6 s as a team on 10 cores"
    agents = [row for row in run.rows if row["role"] == "agent"]
    assert [row["ended_s"] for row in agents] == pytest.approx([0.4] * 4)
    assert [row["cpu_s"] for row in run.team()] == pytest.approx([3.6] * 10, rel=0.02)
    assert run.now == pytest.approx(4, rel=0.01) and run.result.results[0].found_by == "team"


@pytest.mark.parametrize("when", [0.1, 2.0])
def test_the_team_takes_up_cores_that_join_late(tmp_path, monkeypatch, when):
    monkeypatch.setattr(Simulation, "joining", (when, 6))
    run = Simulation(tmp_path, 2, time=4)
    assert run.notices[0].startswith("2 agents on 2 cores") and len(run.team()) == 6
    assert run.searched_s > 0.9 * 6 * (4 - max(when, 0.4))


def test_a_default_run_of_format_1_is_ended_by_recombination(tmp_path, monkeypatch):
    monkeypatch.setattr(Simulation, "format_version", 1)
    run = Simulation(tmp_path, 2, agents=2, time=2)
    assert {row["role"] for row in run.rows} == {"agent", "pool"}


@pytest.mark.parametrize("options", [{"algorithm": ["sisr"]}, {"pool": False}])
def test_no_team_follows_a_named_method_or_agents_without_a_pool(tmp_path, options):
    assert not Simulation(tmp_path, 2, agents=2, time=2, **options).team()


def test_the_teams_share_grows_with_the_instance():
    shares = [team_share(customers) for customers in (10, 200, 500, 1000, 100_000)]
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0.3, 0.9)


def test_with_more_agents_than_cores_a_teams_agents_take_turns(tmp_path):
    run = Simulation(tmp_path, 2, agents=6, time=6, cooperate=True)
    assert run.notices[0] == "a team of 6 agents on 2 cores: 2.0 s each"
    assert sorted(row["agent"] for row in run.rows) == list(range(-6, 0))
    assert [row["cpu_s"] for row in run.team()] == pytest.approx([2] * 6, rel=0.1)


@pytest.mark.parametrize(
    ("name", "delay"),
    [
        ("a slow network", lambda core, now: 0.1),
        ("a network that is slower than the grace", lambda core, now: 0.62 + 0.03 * core),
        ("one slow node", lambda core, now: 0.2 * (core == 0)),
    ],
)
def test_rounds_grow_with_the_latency(tmp_path, name, delay):
    run = Simulation(tmp_path, 4, delay, agents=4, time=60, cooperate=True)
    assert run.searched_s > 0.8 * 4 * 60, name
    assert 10 < min(run.rounds.values()) == max(run.rounds.values()) < 80 and run.now < 61


def test_a_node_that_stalls_does_not_hold_up_the_rest(tmp_path):
    def stalls(core, now):
        return 999 * (core == 0 and now > 1)

    run = Simulation(tmp_path, 4, stalls, agents=4, time=10, cooperate=True)
    assert run.searched_s > 0.95 * 3 * 10 and run.now < 10.2
    assert run.result.results[0].feasible
    assert [row["peak_memory_mb"] for row in run.team()] == [300] * 4


@pytest.mark.parametrize(("late_s", "end_s"), [((1, 1), 5.9), ((1, 999), 6.0)])
def test_balancing_that_ends_late_is_waited_for_until_one_task_has_come(tmp_path, late_s, end_s):
    def delay(core, now):
        return late_s[core] * (now > 2.99)

    small = [generate(customers=60, depots=2, seed=1)]
    run = Simulation(tmp_path, 2, delay, small, agents=2, time=5, balance=20)
    balance = run.result.results[0].solution.balance
    assert balance.spread < balance.former_spread
    assert run.now == pytest.approx(end_s, abs=0.05)


def test_a_death_costs_one_task(tmp_path):
    deaths = iter([None])

    def dies_once(core, now):
        return next(deaths, 0.0) if core == 1 and now > 2 else 0.0

    run = Simulation(tmp_path, 3, dies_once, agents=3, time=5, cooperate=True)
    assert len(run.team("lost")) == 1 and len(run.team()) == 3
    assert run.searched_s > 0.98 * 3 * 5


def test_instances_side_by_side_each_get_a_team_of_their_own_cores(tmp_path):
    two = [generate(customers=900, depots=2, seed=seed) for seed in (1, 2)]
    run = Simulation(tmp_path, 6, instances=two, agents=2, time=2)
    assert run.now == pytest.approx(2, rel=0.02)
    assert sorted(Counter(row["instance"] for row in run.team()).values()) == [3, 3]


def test_the_driver_deals_with_nodes_not_with_cores(tmp_path, monkeypatch):
    monkeypatch.setattr(Simulation, "node_cores", 4)
    run = Simulation(tmp_path, 8, agents=8, time=1, cooperate=True)
    assert sorted(run.rounds) == [0, 4] and run.searched_s == pytest.approx(8, rel=0.02)
    assert sorted(row["agent"] for row in run.team()) == list(range(-8, 0))


def test_a_crews_death_costs_it_one_round(tmp_path, monkeypatch):
    monkeypatch.setattr(Simulation, "node_cores", 3)
    deaths = iter([None])
    run = Simulation(
        tmp_path, 3, lambda _, now: now > 2 and next(deaths, 0.0), agents=3, time=5, cooperate=True
    )
    assert len(run.team("lost")) == len(run.team()) == 3
    assert run.searched_s > 3 * (5 - 0.6)
