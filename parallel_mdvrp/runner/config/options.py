"""What a run is asked to do. The fields are the keys of `config` in run.json."""

import os
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any, Self

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.specs import object_name
from parallel_mdvrp.formats.options import InstanceOptions, as_flags
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.arguments import whole
from parallel_mdvrp.model.support.words import flag
from parallel_mdvrp.store.manifest import Stored

BUDGETS = ("time", "agent_time", "iterations")
MACHINES = ("cores", "address", "wait_for_cores")
MAX_AGENTS = 100_000
MAX_TEAM = 4096
"""Each of a team's agents has a task in every round, which the driver holds in memory."""
MAX_SECONDS = 1e8
BOUND_SECONDS = 10.0
"""What a bound gets where no time is given."""
_SWITCHES = ("pool", "cooperate", "race", "bound")


@dataclass(kw_only=True)
class Config(Stored):
    """The options of a run, checked."""

    instances: list[str] = field(default_factory=list)
    instance_options: dict[str, Any] = field(default_factory=dict)
    agents: int | None = None
    """None until the cores have been counted."""
    time: float | None = None
    agent_time: float | None = None
    iterations: int | None = None
    algorithm: list[str] = field(default_factory=list)
    grid: list[str] = field(default_factory=list)
    pool: bool = True
    cooperate: bool = False
    seed: int = 0
    cores: int | None = None
    address: str | None = None
    wait_for_cores: int | None = None
    start_from: str | None = None
    race: bool = False
    bound: bool = False
    balance: float | None = None

    def __post_init__(self) -> None:
        given = [flag(name) for name in BUDGETS if getattr(self, name) is not None]
        if len(given) != 1:
            raise InputError(f"{' and '.join(given)} exclude each other; give one")
        self.time = _seconds("--time", self.time)
        self.agent_time = _seconds("--agent-time", self.agent_time)
        if self.iterations is not None:
            self.iterations = whole("--iterations", self.iterations, 1, 10**15)
        if self.agents is not None:
            self.agents = whole("--agents", self.agents, 1, MAX_AGENTS)
        self.seed = whole("--seed", self.seed, 0, 2**64 - 1)
        for name in _SWITCHES:
            if not isinstance(value := getattr(self, name), bool):
                raise InputError(f"{name} is {value!r}; it must be true or false")
        self.balance = _percent(self.balance)
        for other in ("cooperate", "bound", "balance") if self.race else ():
            if getattr(self, other) is not getattr(Config, other):
                raise InputError(f"--race and {flag(other)} exclude each other; give one")
        if self.cooperate and self.agents:
            whole("--agents of a team", self.agents, 1, MAX_TEAM)
        check_machines(self.cores, self.address, self.wait_for_cores)
        self.wait_for_cores = self.wait_for_cores and int(self.wait_for_cores)
        self.cores = self.cores and int(self.cores)
        InstanceOptions.from_dict(self.instance_options)

    @classmethod
    def of(cls, given: Mapping[str, Any], default_time: float) -> Self:
        """From keywords as users give them: None is absent, and the rest shape the instance."""
        own = {spec.name for spec in fields(cls)} - {"instance_options"}
        values = {key: value for key, value in given.items() if value is not None}
        options = {key: values.pop(key) for key in list(values) if key not in own}
        if not values.keys() & BUDGETS:
            values["time"] = default_time
        values["instances"] = [_described(source) for source in values.get("instances", ())]
        values["algorithm"] = _texts("algorithm", values.get("algorithm", ()))
        values["grid"] = _grid_texts(values.get("grid", ()))
        if "start_from" in values:
            start = values["start_from"]
            values["start_from"] = str(start) if isinstance(start, str | os.PathLike) else "<given>"
        return cls(**values, instance_options=options)

    @property
    def budget(self) -> PlannedBudget:
        """Of each agent if it is counted, and of each instance if it is timed."""
        return PlannedBudget(self.time or self.agent_time, self.iterations, bool(self.agent_time))

    @property
    def bound_seconds(self) -> float:
        return self.time or self.agent_time or BOUND_SECONDS

    def before_balancing(self, share: float) -> Self:
        """Of the search for the cheapest plan, which leaves this share of a timed budget."""
        if self.balance is None:
            return self
        return replace(self, balance=None, time=self.time and self.time * (1 - share))

    def command(self) -> str:
        """The command line that repeats the run."""
        own = {key: value for key, value in vars(self).items() if value is not None}
        options = own.pop("instance_options") | own
        return shlex.join(["pmdvrp", "run", *options.pop("instances"), *as_flags(options)])


def check_machines(cores: int | None, address: str | None, awaited: int | None = None) -> None:
    if cores is not None:
        whole("--cores", cores, 1, MAX_AGENTS)
    if awaited is not None:
        whole("--wait-for-cores", awaited, 1, MAX_AGENTS)
    if address is None or address in ("auto", "local"):
        return
    host, _, port = str(address).rpartition(":")
    if not host or "/" in host or not port.isdecimal() or not 0 < int(port) < 2**16:
        raise InputError(f"the cluster's address is {address!r}; give auto, local or HOST:PORT")


def _seconds(option: str, value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < value <= MAX_SECONDS:  # type: ignore[operator]
        raise InputError(
            f"{option} is {value!r}; it must be seconds, above 0 and at most {MAX_SECONDS:,.0f}"
        )
    return float(value)


def _percent(value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1000:
        raise InputError(f"--balance is {value!r}; it must be a percentage from 0 to 1,000")
    return float(value)


def _described(source: Any) -> str:
    return f"<{source.name}>" if isinstance(source, Instance) else str(source)


def _texts(name: str, value: Any) -> list[str]:
    texts = [_as_text(each) for each in (value if isinstance(value, list | tuple) else [value])]
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"{name} is {value!r}; it must be text, or a list of texts")
    return texts


def _as_text(value: Any) -> Any:
    """Of a path or a `Method`, which is not imported here since that loads Numba."""
    if isinstance(value, os.PathLike):
        return str(value)
    return object_name(value) if hasattr(value, "search") and hasattr(value, "summary") else value


def _grid_texts(grid: Any) -> list[str]:
    """Tables of values take the command line's form, in which they are stored."""
    if not isinstance(grid, Mapping):
        return _texts("grid", grid)
    from parallel_mdvrp.algorithms.grid import grid_texts

    return grid_texts(grid)
