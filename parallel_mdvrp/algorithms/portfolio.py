"""Which method each agent runs."""

import json
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from parallel_mdvrp.algorithms.grid import Grid, method_with_grids, parse_grids, swept_name
from parallel_mdvrp.algorithms.method import Method
from parallel_mdvrp.model.constraints import Constraint, constraints_of, named
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance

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
class Choice:
    """A method with its parameters."""

    name: str
    params: Any
    method: Method[Any] = field(compare=False)

    @cached_property
    def changed(self) -> str:
        """The parameters that differ from the defaults, as a JSON object."""
        defaults = vars(self.method.params())
        return json.dumps({k: v for k, v in vars(self.params).items() if v != defaults[k]})


Seat = tuple[Choice, tuple[int, int]]
"""An agent's choice, with its rank among the agents of that choice and their number."""


class Lineup:
    """The algorithms that a user has asked for, checked, and ready to be dealt to agents."""

    def __init__(self, algorithms: Sequence[str], grids: Sequence[str]) -> None:
        self._grids = parse_grids(grids)
        specs = algorithms or list(self._grids) or [PORTFOLIO]
        self._choices = [_parsed(spec, self._grids) for spec in specs]
        names = {choice.name for choice in self._choices if choice}
        if None in self._choices:
            names |= {STRONGEST, *PAPERS, FOR_RELOADS}
        for name in self._grids:
            if not any(swept_name(used) == name for used in names):
                raise InputError(f"no agent would run the grid for {name}; add --algorithm {name}")

    def require_able(self, instance: Instance) -> None:
        """Refuse a method that was asked for by name and cannot honour the instance."""
        needs = constraints_of(instance)
        for choice in self._choices:
            if choice and (lacking := needs - choice.method.handles):
                raise InputError(
                    f"{instance.name}: {choice.name} cannot handle {named(lacking)}; "
                    f"use --algorithm {STRONGEST}"
                )

    def deal(self, instance: Instance, agents: int, notify: Callable[[str], None]) -> list[Seat]:
        asked = [self._choices[agent % len(self._choices)] for agent in range(agents)]
        portfolio = iter(self._portfolio(instance, asked.count(None), notify))
        choices = [choice or next(portfolio) for choice in asked]
        totals, ranks, seats = Counter(choices), Counter[Choice](), []
        for choice in choices:
            seats.append((choice, (ranks[choice], totals[choice])))
            ranks[choice] += 1
        return seats

    def _portfolio(
        self, instance: Instance, agents: int, notify: Callable[[str], None]
    ) -> list[Choice]:
        if not agents:
            return []
        papers = self._able_papers(instance, notify) if agents >= PAPERS_FROM else []
        places = dict(enumerate(papers, FIRST_PAPER))
        strongest = _chosen(STRONGEST, {}, self._grids)
        return [places.get(agent % PERIOD, strongest) for agent in range(agents)]

    def _able_papers(self, instance: Instance, notify: Callable[[str], None]) -> list[Choice]:
        needs = constraints_of(instance)
        names = (FOR_RELOADS, *PAPERS) if Constraint.RELOADS in needs else PAPERS
        choices = [_chosen(name, {}, self._grids) for name in names]
        unable = [choice for choice in choices if needs - choice.method.handles]
        if unable:
            lacking = frozenset().union(*(needs - choice.method.handles for choice in unable))
            notify(
                f"the portfolio leaves out {', '.join(choice.name for choice in unable)}, "
                f"which cannot handle {named(lacking)}"
            )
        return [choice for choice in choices if choice not in unable]


def _parsed(spec: str, grids: Mapping[str, Grid]) -> Choice | None:
    """From `NAME[:key=value,...]`. None stands for the portfolio."""
    name, _, settings = (part.strip() for part in spec.partition(":"))
    values = {}
    for setting in filter(None, settings.split(",")):
        key, equals, values[key] = setting.partition("=")
        if not equals:
            raise InputError(
                f"--algorithm {spec!r} must look like lar:a1=5,a2=1; for several values use --grid"
            )
    if name.lower() != PORTFOLIO:
        return _chosen(name.lower(), values, grids)
    if values:
        raise InputError("the portfolio has no parameters; name a method to set its own")
    return None


def _chosen(name: str, values: Mapping[str, str], grids: Mapping[str, Grid]) -> Choice:
    method = method_with_grids(name, grids)
    try:
        for key in map(method.params.field_name, values):
            if key in grids.get(swept_name(name), ()):
                raise InputError(f"{key} is both set and swept by a grid; drop one")
        return Choice(name, method.params.parse(values), method)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
