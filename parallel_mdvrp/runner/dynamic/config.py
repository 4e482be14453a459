"""What a run of simulated days is asked to do, and the setups that its grid comes to."""

import math
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Self

from parallel_mdvrp.dynamic.settings import Policy, Scenario
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.arguments import whole
from parallel_mdvrp.model.support.words import flag, spelled
from parallel_mdvrp.runner.config.options import as_flags, check_machines
from parallel_mdvrp.store.days import PARTIAL, POLICY_SETTINGS, REACTIVE, SCENARIO_SETTINGS, STATIC
from parallel_mdvrp.store.manifest import Stored

MAX_POINT_DAYS = 200_000
_RUN_OPTIONS = "days", "history", "seed", "cores", "address"
_OWNERS = dict.fromkeys(SCENARIO_SETTINGS, Scenario) | dict.fromkeys(POLICY_SETTINGS, Policy)


@dataclass(frozen=True)
class Setup:
    """One policy with its settings. Grid points share a static or reactive one if they can."""

    number: int
    name: str
    scenario: Scenario
    policy: Policy | None


@dataclass(kw_only=True)
class DaysConfig(Stored):
    """The options of a run of days, checked. The fields are the keys of `config` in run.json."""

    instance: str
    instance_options: dict[str, Any] = field(default_factory=dict)
    days: int = 50
    grid: dict[str, list[Any]] = field(default_factory=dict)
    """The values of each setting. The grid's points are all their combinations."""
    seed: int = 0
    cores: int | None = None
    address: str | None = None
    history: str | None = None
    """Where the log of past days came from."""
    as_published: bool = False

    def __post_init__(self) -> None:
        self.days = whole("--days", self.days, 1, MAX_POINT_DAYS)
        self.seed = whole("--seed", self.seed, 0, 2**64 - 1)
        self.grid = {name: _values(name, self.grid.get(name)) for name in _OWNERS}
        Policy(as_published=self.as_published)
        if (points := math.prod(map(len, self.grid.values()))) * self.days > MAX_POINT_DAYS:
            raise InputError(
                f"{points:,} grid points of {self.days:,} days each are past the limit of "
                f"{MAX_POINT_DAYS:,} days in all; give fewer values or days"
            )
        check_machines(self.cores, self.address)
        InstanceOptions.from_dict(self.instance_options)

    @classmethod
    def of(cls, instance: str, given: Mapping[str, Any]) -> Self:
        """From keywords as users give them: None is absent, and the rest shape the instance."""
        values = {key: value for key, value in given.items() if value is not None}
        grid = {name: values.pop(name) for name in _OWNERS if name in values}
        own = {name: values.pop(name) for name in (*_RUN_OPTIONS, "as_published") if name in values}
        if "history" in own:
            for name in sorted(grid.keys() & {"request_prob", "peak"}):
                raise InputError(f"--history takes the place of {flag(name)}; leave one out")
            grid.setdefault("advance", 0.0)
        elif "forecast" in grid:
            raise InputError("--forecast needs --history, as all customers are alike without one")
        return cls(instance=instance, instance_options=values, grid=grid, **own)

    def command(self) -> str:
        """The command line that repeats the run."""
        words = ["pmdvrp", "dynamic", self.instance, *as_flags(self.instance_options)]
        for name, values in self.grid.items():
            if values != _values(name, 0.0 if self.history and name == "advance" else None):
                words += [flag(name), ",".join(map(spelled, values))]
        for name in _RUN_OPTIONS:
            words += [] if (value := getattr(self, name)) is None else [flag(name), str(value)]
        return shlex.join(words + ["--as-published"] * self.as_published)

    def setups(self) -> list[Setup]:
        points = self._points(POLICY_SETTINGS)
        policies = [Policy(**point, as_published=self.as_published) for point in points]
        contenders = [
            (STATIC, None),
            *((PARTIAL, policy) for policy in policies),
            *dict.fromkeys((REACTIVE, policy.reactive()) for policy in policies),
        ]
        scenarios = [Scenario(**point) for point in self._points(SCENARIO_SETTINGS)]
        return [
            Setup(number, name, scenario, policy)
            for number, (scenario, (name, policy)) in enumerate(product(scenarios, contenders))
        ]

    def _points(self, names: tuple[str, ...]) -> list[dict[str, Any]]:
        combinations = product(*(self.grid[name] for name in names))
        return [dict(zip(names, values, strict=True)) for values in combinations]


def _values(name: str, given: Any) -> list[Any]:
    """From a value, a text like `1,2,5`, or a list of either. Each value counts once."""
    owner = _OWNERS[name]
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not items or all(item is None for item in items):
        return [getattr(owner(), name)]
    parts = [part for item in items for part in _parsed(item)]
    try:
        return list(dict.fromkeys(getattr(owner(**{name: part}), name) for part in parts))
    except InputError as error:
        raise InputError(flag(name) + str(error).removeprefix(name)) from None


def _parsed(item: Any) -> list[Any]:
    return [_number(part) for part in item.split(",")] if isinstance(item, str) else [item]


def _number(word: str) -> Any:
    """What is no number is left for the setting to accept or refuse."""
    try:
        number = float(word)
    except ValueError:
        return word
    return int(number) if number.is_integer() and abs(number) < 1e15 else number
