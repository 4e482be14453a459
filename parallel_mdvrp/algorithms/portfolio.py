"""Which method each agent runs."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from parallel_mdvrp.algorithms.grid import (
    Grid,
    GridSearch,
    method_with_grids,
    parse_grids,
    swept_name,
)
from parallel_mdvrp.algorithms.method import Method, Share
from parallel_mdvrp.algorithms.own import OwnMethods
from parallel_mdvrp.algorithms.specs import method_key, split_spec
from parallel_mdvrp.model.constraints import Constraint, constraints_of, named
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import plural

PORTFOLIO = "portfolio"
STRONGEST = "sisr"
PAPERS = ("brils", "lar-grid", "find", "cgl")
FOR_RELOADS = "crevier"

PAPERS_FROM = 8
"""With fewer agents, all run the strongest method."""
FIRST_PAPER, PERIOD = 4, 64
"""The papers' methods go to the agents from this number on, and again in every period."""

SUMMARY = (
    f"The default. Agents run {STRONGEST}; from {PAPERS_FROM} agents up, one in every {PERIOD} "
    f"runs each of {', '.join(PAPERS)} (and {FOR_RELOADS}, with reloads) where it is able to."
)


@dataclass(frozen=True)
class Algorithm:
    """A method with values for its parameters, as `--algorithm` names one."""

    name: str
    params: Any
    method: Method[Any] = field(compare=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.method, self.name, self.params)

    @property
    def points(self) -> int:
        """Of the grid that it sweeps; 1 without one."""
        return search.size if isinstance(search := self.method.search, GridSearch) else 1

    @property
    def traits(self) -> dict[str, bool]:
        """What a run folder notes of its method."""
        return {"scheduled": self.method.scheduled, "constructive": self.method.constructive}

    @cached_property
    def changed(self) -> str:
        """The parameters that differ from the defaults, as a JSON object."""
        defaults = vars(self.method.params())
        return json.dumps({k: v for k, v in vars(self.params).items() if v != defaults[k]})


def _unpickled(method: Method[Any], name: str, params: Any) -> Algorithm:
    """The method comes first, as it may bring the file that defines the parameters."""
    return Algorithm(name, params, method)


class Agent(NamedTuple):
    """What one agent of a run is to search with."""

    algorithm: Algorithm
    share: Share
    seed_of: int
    """The agent whose seed it has: itself, unless it runs a grid, whose points share theirs."""


class AlgorithmMix:
    """The algorithms that a user has asked for, checked, and ready to be dealt to agents."""

    def __init__(
        self, algorithms: Sequence[str], grids: Sequence[str], own: OwnMethods | None = None
    ) -> None:
        self._grids = parse_grids(grids, own)
        specs = algorithms or list(self._grids) or [PORTFOLIO]
        self._algorithms = [_parsed(spec, self._grids, own) for spec in specs]
        names = {algorithm.name for algorithm in self._algorithms if algorithm}
        if None in self._algorithms:
            names |= {STRONGEST, *PAPERS, FOR_RELOADS}
        for name in self._grids:
            if not any(swept_name(used, own) == name for used in names):
                raise InputError(f"no agent would run the grid for {name}; add --algorithm {name}")

    @property
    def is_default(self) -> bool:
        """Whether it is the portfolio, and nothing else."""
        return not self._grids and not any(self._algorithms)

    def for_a_team(self, option: str) -> Algorithm:
        """What all the agents of a team run. `option` is the one that asked for a team."""
        if self._grids:
            raise InputError(f"{option} and --grid exclude each other, as a team has one setting")
        strongest = _chosen(STRONGEST, {}, {})
        first, *others = dict.fromkeys(each or strongest for each in self._algorithms)
        if others or first.name != STRONGEST:
            raise InputError(
                f"{option} makes a team, whose agents all run {STRONGEST} with the same "
                f"parameters; drop {option}, or give only --algorithm {STRONGEST}"
            )
        return first

    def require_able(self, instance: Instance) -> None:
        """Refuse a method that was asked for by name and cannot honour the instance."""
        needs = constraints_of(instance)
        for algorithm in self._algorithms:
            if algorithm and (lacking := needs - algorithm.method.handles):
                raise InputError(
                    f"{instance.name}: {algorithm.name} cannot handle {named(lacking)}; "
                    f"use --algorithm {STRONGEST}"
                )

    def deal(self, instance: Instance, agents: int, notify: Callable[[str], None]) -> list[Agent]:
        asked = [self._algorithms[agent % len(self._algorithms)] for agent in range(agents)]
        portfolio = iter(self._portfolio(instance, asked.count(None), notify))
        algorithms = [algorithm or next(portfolio) for algorithm in asked]
        totals, numbers, dealt = Counter(algorithms), defaultdict[Algorithm, list[int]](list), []
        for number, algorithm in enumerate(algorithms):
            rank = len(own := numbers[algorithm])
            own.append(number)
            share = Share(rank, totals[algorithm])
            dealt.append(Agent(algorithm, share, own[rank // algorithm.points]))
        for algorithm, total in totals.items():
            if 1 < algorithm.points < total:
                notify(_seeds_per_point(algorithm, total))
        return dealt

    def for_a_race(self) -> Algorithm:
        first, *others = self._algorithms
        if others or not first or not self._grids or first.points < 2:
            raise InputError(
                "--race needs one method with a grid of several points, as in "
                "--grid lar:a1=1,5,20 --race"
            )
        return first

    def require_repeatable(self, agents: int) -> None:
        """Further agents can only repeat a grid's points, if each of the first had a single one."""
        for place, algorithm in enumerate(self._algorithms):
            own = len(range(place, agents, len(self._algorithms)))
            if algorithm and 0 < own < algorithm.points:
                raise InputError(
                    f"the agents of {algorithm.name} shared a grid, which more of them would "
                    "split anew; make another run with its own --seed, and compare both"
                )

    def _portfolio(
        self, instance: Instance, agents: int, notify: Callable[[str], None]
    ) -> list[Algorithm]:
        if not agents:
            return []
        papers = self._able_papers(instance, notify) if agents >= PAPERS_FROM else []
        places = dict(enumerate(papers, FIRST_PAPER))
        strongest = _chosen(STRONGEST, {}, self._grids)
        return [places.get(agent % PERIOD, strongest) for agent in range(agents)]

    def _able_papers(self, instance: Instance, notify: Callable[[str], None]) -> list[Algorithm]:
        needs = constraints_of(instance)
        names = (FOR_RELOADS, *PAPERS) if Constraint.RELOADS in needs else PAPERS
        algorithms = [_chosen(name, {}, self._grids) for name in names]
        unable = [algorithm for algorithm in algorithms if needs - algorithm.method.handles]
        if unable:
            lacking = frozenset().union(*(needs - algorithm.method.handles for algorithm in unable))
            notify(
                f"the portfolio leaves out {', '.join(algorithm.name for algorithm in unable)}, "
                f"which cannot handle {named(lacking)}"
            )
        return [algorithm for algorithm in algorithms if algorithm not in unable]


def _seeds_per_point(algorithm: Algorithm, agents: int) -> str:
    seeds, spare = divmod(agents, algorithm.points)
    more = f", and {spare:,} of them one more" if spare else ""
    points = f"the {algorithm.points:,} points of {algorithm.name}"
    return f"{points} get the same {plural(seeds, 'seed')}{more}"


def _parsed(spec: str, grids: Mapping[str, Grid], own: OwnMethods | None) -> Algorithm | None:
    """From `NAME[:key=value,...]`. None stands for the portfolio."""
    name, settings = split_spec(spec)
    values = {}
    for setting in filter(None, settings.split(",")):
        key, equals, values[key] = setting.partition("=")
        if not equals:
            raise InputError(
                f"--algorithm {spec!r} must look like lar:a1=5,a2=1; for several values use --grid"
            )
    if name.lower() != PORTFOLIO:
        return _chosen(method_key(name), values, grids, own)
    if values:
        raise InputError("the portfolio has no parameters; name a method to set its own")
    return None


def _chosen(
    name: str, values: Mapping[str, str], grids: Mapping[str, Grid], own: OwnMethods | None = None
) -> Algorithm:
    method = method_with_grids(name, grids, own)
    try:
        for key in map(method.params.field_name, values):
            if key in grids.get(swept_name(name, own), ()):
                raise InputError(f"{key} is both set and swept by a grid; drop one")
        return Algorithm(name, method.params.parse(values), method)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
