"""Sweeping any method over a grid of parameter values, dealt over agents."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.clock import cpu_time
from parallel_mdvrp.algorithms.method import ALONE, Method, Step, Task, Trial
from parallel_mdvrp.algorithms.own import OwnMethods
from parallel_mdvrp.algorithms.registry import method_named
from parallel_mdvrp.algorithms.specs import is_file, method_key, split_spec
from parallel_mdvrp.model.checker import objective_of
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import spelled

Grid = dict[str, tuple[Any, ...]]
"""The values to try for each of some parameters. Its points are all their combinations."""

MAX_POINTS = 100_000


class _Axis(NamedTuple):
    """One parameter of a method and its values to try, as the user gave them."""

    method: str
    key: str
    values: list[Any]


def parse_grids(
    specs: Iterable[str] | Mapping[str, Any], own: OwnMethods | None = None
) -> dict[str, Grid]:
    """Each method's grid, from texts like `lar:a1=1,5,20` or from `{method: {key: values}}`."""
    axes = _table_axes(specs) if isinstance(specs, Mapping) else map(_text_axis, specs)
    grids: dict[str, Grid] = {}
    for given, key, values in axes:
        try:
            name = swept_name(method_key(given), own)
            _add_axis(grids.setdefault(name, {}), method_named(name, own), key, values)
        except InputError as error:
            raise InputError(f"grid for {given}: {error}") from None
    return grids


def grid_texts(tables: Mapping[str, Any]) -> list[str]:
    """Tables of values in the command line's form. Those of files are checked when they load."""
    of_files = {name: table for name, table in tables.items() if is_file(str(name))}
    grids = parse_grids({name: table for name, table in tables.items() if name not in of_files})
    axes = [*_table_axes(grids), *_table_axes(of_files)]
    return [f"{name}:{key}={','.join(map(spelled, values))}" for name, key, values in axes]


def swept_name(name: str, own: OwnMethods | None = None) -> str:
    """The method whose grid concerns this one: `lar` for `lar-grid`, else itself."""
    if name == "portfolio":
        raise InputError("a grid belongs to one method, as in lar:a1=1,5,20")
    search = method_named(name, own).search
    return search.name if isinstance(search, GridSearch) else name


def method_with_grids(
    name: str, grids: Mapping[str, Grid], own: OwnMethods | None = None
) -> Method[Any]:
    """The named method, made to sweep its grid if it has one."""
    method, swept = method_named(name, own), swept_name(name, own)
    if not grids.get(swept):
        return method
    return replace(
        method,
        search=GridSearch(swept, grids[swept], method if method.own_module else None),
        scheduled=not method.constructive,
        warm_up=method.compile,
    )


def _text_axis(text: str) -> _Axis:
    name, assignment = split_spec(str(text))
    key, equals, values = assignment.partition("=")
    if not equals or "=" in values:
        raise InputError(f"grid {text!r} must look like lar:a1=1,5,20, with one parameter each")
    return _Axis(name, key, values.split(","))


def _table_axes(tables: Mapping[str, Any]) -> Iterator[_Axis]:
    for name, table in tables.items():
        if not isinstance(table, Mapping):
            raise InputError(f"grid for {name} must give parameters their lists, as a1 = [1, 5]")
        for key, values in table.items():
            several = isinstance(values, list | tuple | range)
            yield _Axis(name, key, list(values) if several else [values])


def _add_axis(grid: Grid, method: Method[Any], key: str, values: list[Any]) -> None:
    field = method.params.field_name(key)
    if not values:
        raise InputError(f"{field} has no values; list at least one")
    _require_small(len(values))
    checked = [getattr(method.params(**{field: value}), field) for value in values]
    grid[field] = tuple(dict.fromkeys([*grid.get(field, ()), *checked]))
    _require_small(_size(grid))
    # Values that are valid alone may not be so together.
    if len(grid) > 1:
        for point in points(grid):
            method.params(**point)


def _require_small(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(f"{count:,} points are over the limit of {MAX_POINTS:,}; list fewer")


def _size(grid: Grid) -> int:
    return math.prod(map(len, grid.values()))


def points(grid: Grid) -> Iterator[dict[str, Any]]:
    """Every point once, in an order of which each beginning is spread over the whole grid.

    The order walks diagonals, on which all parameters change together, so that each takes all
    its values equally often. A diagonal that has closed is shifted to one not yet walked. Axes of
    one length would keep in step, so they also slip against one another after each pass.
    """
    axes = [_coarse_to_fine(values) for values in grid.values()]
    sizes = list(map(len, axes))
    shifts = [math.gcd(math.lcm(*sizes[:at]), size) for at, size in enumerate(sizes)]
    slips = [sizes[:at].count(size) for at, size in enumerate(sizes)]
    for number in range(_size(grid)):
        point, (laps, step) = {}, divmod(number, math.lcm(*sizes))
        for field, values, choices, slip in zip(grid, axes, shifts, slips, strict=True):
            laps, shift = divmod(laps, choices)
            shift = (shift + slip * (step // len(values))) % choices
            point[field] = values[(number + shift) % len(values)]
        yield point


def _coarse_to_fine(values: tuple[Any, ...]) -> list[Any]:
    """The first, the middle, the quarters and so on: the order of bit-reversed indices."""
    bits = len(values).bit_length()
    return [values[at] for at in sorted(range(len(values)), key=lambda k: f"{k:0{bits}b}"[::-1])]


@dataclass(frozen=True)
class GridSearch:
    """A search that runs the named method at this agent's share of the points."""

    name: str
    grid: Grid
    own: Method[Any] | None = None
    """The method itself, if a user has brought it."""
    kind: str = "point"
    """Of its trials."""

    @property
    def size(self) -> int:
        return _size(self.grid)

    def __call__(self, task: Task, params: Any) -> Iterator[Step]:
        method, budget = self.own or method_named(self.name), task.budget
        mine = self._dealt(*task.share)
        # An agent with fewer points gives them no more than the others get.
        best, most = math.inf, 1 / math.ceil(self.size / task.share[1])
        for done, point in enumerate(mine):
            if done and budget.spent:
                return
            share = min(most, (1 - budget.used) / (len(mine) - done))
            share = 1.0 if method.constructive else share
            # Every point gets the agent's seed, so that points differ by their values alone.
            part = replace(task, budget=budget.portion(share), share=ALONE)
            cost, began, cpu_s = None, cpu_time(), 0.0
            for step in method.search(part, method.params(**vars(params) | point)):
                if step.best is not None:
                    cost = objective_of(task.instance, step.best)
                cpu_s += cpu_time() - began
                if cost is not None and cost < best * (1 - 1e-12):
                    best = cost
                    yield Step(best=step.best, notice=step.notice)
                else:
                    closest = step.closest if best == math.inf else None
                    yield Step(closest=closest, notice=step.notice)
                began = cpu_time()
            # The figures of a construction that was cut short are not those of its point.
            kind = "unfinished point" if method.constructive and budget.spent else self.kind
            yield Step(trials=(Trial(kind, point, cost, cpu_s),))

    def _dealt(self, rank: int, agents: int) -> list[dict[str, Any]]:
        """Each round of points is dealt in another order, lest an agent meet one value only.

        With agents to spare, each has one point, and every further round repeats them all.
        """
        if agents >= self.size:
            return list(islice(points(self.grid), rank % self.size, rank % self.size + 1))
        remaining, mine = points(self.grid), []
        rng = np.random.default_rng(0)
        while batch := list(islice(remaining, agents)):
            if rank < len(batch):
                mine.append(batch[rng.permutation(len(batch))[rank]])
        return mine
