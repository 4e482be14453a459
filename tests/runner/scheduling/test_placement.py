from dataclasses import dataclass

from parallel_mdvrp.runner.jobs import Broadcast, Job
from parallel_mdvrp.runner.scheduling.placement import IdleWorkers

INSTANCE = Broadcast(None)


@dataclass(eq=False)
class Worker:
    node: str
    broadcast: Broadcast | None = None


def test_a_crew_gets_the_fullest_node_with_room_and_is_led_by_who_has_its_instance():
    idle, holder = IdleWorkers(), Worker("b", INSTANCE)
    for worker in [*map(Worker, "aaaaab"), holder, *map(Worker, "bc")]:
        idle.add(worker)
    assert idle.nodes == [5, 3, 1]
    leader, lender = idle.take(Job(print, INSTANCE, cores=2))
    assert leader is holder and lender.node == "b" and idle.nodes == [5, 1, 1]
    assert [worker.node for worker in idle.take(Job(print, INSTANCE, cores=5))] == ["a"] * 5
    assert len(idle.take(Job(print, INSTANCE))) == len(idle) == 1
