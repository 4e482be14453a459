"""A crew as Python drives it: its threads and its budget."""

import math
import operator
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.budget import SLICE_SECONDS, Budget, Stretch
from parallel_mdvrp.algorithms.clock import cpu_time, set_cpu_time
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.crew import turns
from parallel_mdvrp.algorithms.sisr.crew.children import Brood, Rearing, new_brood
from parallel_mdvrp.algorithms.sisr.crew.laps import Lap, advance
from parallel_mdvrp.algorithms.sisr.crew.population import new_population
from parallel_mdvrp.algorithms.sisr.crew.regions import Regions, new_regions
from parallel_mdvrp.algorithms.sisr.crew.turns import Crew, Gates
from parallel_mdvrp.core.jit.compile import typed_for
from parallel_mdvrp.core.jit.records import new_record

_WATCH_S = 0.01
_USUAL_PACE = 200_000
_LINE = 16
"""So many counts fill two lines of a cache."""


class CrewSize(NamedTuple):
    """Of a crew. With fewer threads than agents, they take turns and find the same."""

    agents: int = 1
    threads: int = 1


class Tempo(NamedTuple):
    """Of a crew's laps."""

    stretch: Stretch
    """The part of the schedule that its budget stands for."""
    turn: int
    pace: float
    """A guess at an agent's iterations per second, or 0."""


def work(
    shared: Regions | Brood, agents: list[Annealer], threads: int, budget: Budget, tempo: Tempo
) -> Iterator[bool]:
    """Spend the budget, which is per agent. Now and then it tells whether all are at rest."""
    stays = threads == len(agents) > 1
    is_eager = stays and budget.seconds is not None
    crew = _new_crew(shared, agents, is_eager, tempo)
    timer = _Timer(crew, budget, tempo.pace)
    turns.begin_lap(crew)
    if len(agents) == 1 and crew.breeds:
        yield from _alone(crew, agents[0], timer)
    elif threads == 1:
        yield from _in_turn(crew, agents, timer)
    else:
        with ThreadPoolExecutor(threads, "pmdvrp-crew") as executor:
            yield from (_at_once if stays else _by_laps)(crew, agents, timer, executor)
    timer.update()


def _new_crew(
    shared: Regions | Brood, agents: list[Annealer], is_eager: bool, tempo: Tempo
) -> Crew:
    """The half that is not in use is there so that one kernel serves both kinds of crew."""
    problem, (start, goal) = shared.problem, tempo.stretch
    if isinstance(shared, Brood):
        both = new_regions(problem, [1], math.inf, 0), shared
    else:
        population = new_population(problem, 0, 1)
        both = shared, new_brood(problem, new_record(Rearing), population, agents[0].customers)
    now = new_record(Lap, usual=tempo.turn, end=start, goal=goal)
    gates = Gates(*np.zeros((len(Gates._fields), _LINE), np.int64))
    return Crew(both[1] is shared, is_eager, *both, now, gates, np.zeros(len(agents), np.int64))


class _Timer:
    """Keeps a crew's laps and its budget in step."""

    def __init__(self, crew: Crew, budget: Budget, pace: float) -> None:
        self._crew, self._budget, self._pace = crew, budget, pace or _USUAL_PACE
        self._began, self._counted = budget.elapsed, 0
        self._others_s = time.process_time() - time.thread_time()
        crew.now.left = budget.iterations - budget.done if budget.iterations is not None else 0
        self.update()

    @property
    def next_look(self) -> float:
        """The seconds until threads that stay in the kernel need the next `update`."""
        return min(_WATCH_S, self._budget.seconds_left or _WATCH_S)

    def searched(self, seconds: float) -> None:
        """The agents have had this CPU time together. A budget of CPU time bears one's share."""
        if self._budget.clock is cpu_time:
            self._budget.credit(seconds * (1 - 1 / len(self._crew.made)))

    def add_threads(self) -> None:
        """Count the CPU time of the process's other threads as this one's."""
        former, self._others_s = self._others_s, time.process_time() - time.thread_time()
        set_cpu_time(cpu_time() + self._others_s - former)
        self.searched(self._others_s - former)

    def update(self) -> None:
        budget, now, made = self._budget, self._crew.now, int(self._crew.made.mean())
        budget.count(made - self._counted)
        self._counted = made
        if (seconds := budget.seconds_left) is None:
            return
        pace = now.made / max(budget.elapsed - self._began, 1e-6) if now.made else self._pace
        # The lap at hand has been taken off, and on average half of it is gone.
        now.left = max(1, int(seconds * pace) - now.turn * (1 + (not self._crew.is_eager)) // 2)
        if not seconds:
            self._crew.gates.is_late[0] = 1


def _turns_of(crew: Crew, agents: list[Annealer], stays: bool) -> list[Callable[[], None]]:
    calls = [(a.drafts, a.state, a.harvest, crew, number, stays) for number, a in enumerate(agents)]
    serve = typed_for(turns.serve, *calls[0])
    return [partial(serve, *call) for call in calls]


def _alone(crew: Crew, agent: Annealer, timer: _Timer) -> Iterator[bool]:
    """One that breeds on its own needs none of a team's kernels, which take long to compile."""
    while crew.now.turn:
        turns.take_turn(agent.drafts, agent.state, agent.harvest, crew, 0)
        crew.now.left *= not crew.gates.is_late[0]
        advance(crew.now)
        timer.update()
        yield True


def _in_turn(crew: Crew, agents: list[Annealer], timer: _Timer) -> Iterator[bool]:
    """All but the end of a lap is work that agents with cores of their own do side by side."""
    calls, end_lap = _turns_of(crew, agents, False), typed_for(turns.end_lap, crew)
    began = paused = time.thread_time()
    while crew.now.turn:
        for number, take_turn in enumerate(calls):
            if time.thread_time() - paused > SLICE_SECONDS:
                yield not number
                paused = time.thread_time()
            take_turn()
        timer.searched(time.thread_time() - began)
        end_lap(crew)
        began = time.thread_time()
        timer.update()


def _by_laps(
    crew: Crew, agents: list[Annealer], timer: _Timer, executor: ThreadPoolExecutor
) -> Iterator[bool]:
    calls = _turns_of(crew, agents, False)
    while crew.now.turn:
        list(executor.map(operator.call, calls))
        turns.end_lap(crew)
        timer.add_threads()
        timer.update()
        yield True


def _at_once(
    crew: Crew, agents: list[Annealer], timer: _Timer, executor: ThreadPoolExecutor
) -> Iterator[bool]:
    """The threads stay in the kernel, and so have no need of the GIL."""
    try:
        running = list(map(executor.submit, _turns_of(crew, agents, True)))
        while (ended := wait(running, timer.next_look, FIRST_EXCEPTION)).not_done:
            for future in ended.done:
                future.result()
            timer.add_threads()
            timer.update()
            yield False
        for future in running:
            future.result()
    finally:
        crew.gates.has_failed[0] = 1  # Or leaving the executor would wait for them all.
    timer.add_threads()
