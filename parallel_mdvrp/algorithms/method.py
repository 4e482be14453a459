"""What a search method is. It knows nothing of Ray, Parquet or the terminal."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.kernel_sets import KernelSet
from parallel_mdvrp.algorithms.method_file import MethodFile
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.constraints import Constraint
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import Tours

Params = TypeVar("Params")


class Share(NamedTuple):
    """An agent's place among those with the same method and parameters, which can split a grid."""

    rank: int = 0
    peers: int = 1
    """How many they are, itself included."""


ALONE = Share()


@dataclass(frozen=True)
class Task:
    """What one agent is given."""

    instance: Instance
    """Anonymous, and with at least one customer."""
    seed: int
    budget: Budget
    share: Share = ALONE
    start: Tours | None = None
    """A plan to improve, for methods that can. It may be incomplete or infeasible."""
    pool: RoutePool | None = None
    """Where to leave good routes; None when recombination is off. It is this agent's own."""


@dataclass(frozen=True)
class Trial:
    """A part of a search whose outcome is worth storing: a grid point, or a phase."""

    kind: str
    params: Mapping[str, Any]
    cost: float | None
    """None if it found nothing feasible."""
    cpu_s: float


@dataclass(frozen=True)
class Step:
    """What a search yields after every slice. An empty one says that it is still at work."""

    best: Tours | None = None
    """A feasible solution that is cheaper than all yielded before."""
    closest: Tours | None = None
    """While nothing is feasible: the solution that comes nearest, to explain the failure."""
    trials: tuple[Trial, ...] = ()
    notice: str = ""
    """Something that the user should know. Each text is shown once per instance."""


@dataclass(frozen=True)
class Method(Generic[Params]):
    """A search with its parameters, and what the runner must know about it."""

    summary: str
    params: type[Params]
    """A frozen dataclass of `parameter` fields, derived from `Parameters`."""
    search: Callable[[Task, Params], Iterator[Step]]
    """Yields every few tens of milliseconds, and ends by itself when the budget is spent."""
    handles: frozenset[Constraint] = field(default_factory=frozenset)
    """Beyond what all methods do: each depot's capacity, fleet size and duration limit."""
    scheduled: bool = False
    """Whether it fits its phases to the budget, so that an early cost is not a shorter run's."""
    constructive: bool = False
    """Whether it ends by itself, whatever the budget."""
    warm_up: Callable[[], None] | None = None
    """Reaches every kernel, if a short search on a small instance does not."""
    warm_up_for: Callable[[KernelSet], None] | None = None
    """Instead, if the method has kernels of their own for each kind of instance."""
    file: MethodFile | None = None
    """Like the next, it is set by pmdvrp, for a method that a user has brought."""
    own_module: str = ""
    extends: Callable[[KernelSet], None] | None = None
    """Another method's `warm_up_for`, which its own makes needless."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.file, vars(self))

    def compile_kinds(self, kinds: Collection[KernelSet]) -> None:
        """Compile or load the kernels for these kinds of instance, so that no clock pays for it."""
        if self.warm_up_for:
            for kind in sorted(kinds):
                self.warm_up_for(kind)
        else:
            self.compile()

    def compile(self) -> None:
        """The same for simple instances, or for all if the method has one set of kernels."""
        if self.warm_up_for:
            self.warm_up_for(KernelSet.PLANE)
            return
        if self.warm_up:
            self.warm_up()
            return
        for _ in self.search(Task(small_instance(), 0, Budget(iterations=200)), self.params()):
            pass


def _unpickled(_file: MethodFile | None, values: dict[str, Any]) -> Method[Any]:
    """The file comes first, as the values refer to what it defines."""
    return Method(**values)


def small_instance() -> Instance:
    """Enough of an instance to make a search call its kernels."""
    points = np.random.default_rng(0).uniform(0, 100, (18, 2))
    return Instance.from_arrays(points[:2], points[2:], name="", vehicles=4, capacity=4)
