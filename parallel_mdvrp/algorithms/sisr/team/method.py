"""`sisr` with the kernels that only a team needs."""

from dataclasses import replace

from parallel_mdvrp.algorithms.budget import WHOLE, Budget
from parallel_mdvrp.algorithms.kernel_sets import KernelSet
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.sisr import search
from parallel_mdvrp.algorithms.sisr.crew.driving import CrewSize
from parallel_mdvrp.algorithms.sisr.team.sharing import RegionAnneal
from parallel_mdvrp.core.routes.packed import PackedTours


def warm_up_for(kind: KernelSet) -> None:
    series = search.warmed_up(kind)
    work = RegionAnneal(
        tours=PackedTours.of(series.annealer.current()),
        crews=[1],
        place=0,
        borders_seed=0,
        hot=1.0,
        stretch=WHOLE,
        iterations=1,
        penalties=series.annealer.penalties,
        packing=1.0,
        is_proven=False,
        is_sized=False,
    )
    task = Task(series.instance, 0, Budget(iterations=1))
    list(work.search(task, series.params, CrewSize(2)))
    search.breed_briefly(series, CrewSize(2))


METHOD = replace(search.METHOD, warm_up_for=warm_up_for, extends=search.METHOD.warm_up_for)
