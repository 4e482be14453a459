"""What a scale run is asked to do."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.arguments import whole
from parallel_mdvrp.model.support.words import flag, spelled
from parallel_mdvrp.runner.config.options import BUDGETS, MACHINES, MAX_TEAM, Config, as_flags
from parallel_mdvrp.store.manifest import Stored

MAX_SEEDS = 100
DEFAULT_AGENTS = (1, 2, 4, 8)
DEFAULT_SEEDS = 3


@dataclass(kw_only=True)
class ScaleConfig(Stored):
    """The options of a scale run, checked. The fields are the keys of `config` in run.json."""

    instances: list[str]
    instance_options: dict[str, Any] = field(default_factory=dict)
    agents: list[int]
    time: float | None = None
    """Seconds of a team on simulated cores."""
    node_cores: int | None = None
    agent_time: float | None = None
    iterations: int | None = None
    seeds: int = DEFAULT_SEEDS
    algorithm: list[str] = field(default_factory=list)
    seed: int = 0
    cores: int | None = None
    address: str | None = None
    wait_for_cores: int | None = None

    def __post_init__(self) -> None:
        self.agents = sorted({whole("--agents", k, 1, MAX_TEAM) for k in _counts(self.agents)})
        self.seeds = whole("--seeds", self.seeds, 1, MAX_SEEDS)
        if not self.agents:
            raise InputError("--agents lists no number; give some, as in --agents 1,2,4,8")
        if self.node_cores is not None:
            self.node_cores = whole("--node-cores", self.node_cores, 1, MAX_TEAM)
        if self.node_cores and not self.time:
            raise InputError("--node-cores describes simulated nodes; give --time S with it")
        if len(self.algorithm) > 1:
            raise InputError("scale measures one algorithm; make a run for each")

    @classmethod
    def of(cls, given: dict[str, Any], agents: Any, **own: int | None) -> Self:
        """`given` holds the options that `run` has too, and they are checked in the same way."""
        for name in sorted(given.keys() & {"grid", "pool", "cooperate", "start_from"}):
            raise InputError(f"scale has no option {name}")
        if all(given.get(name) is None for name in BUDGETS):
            raise InputError("give each agent's budget: --time S, --agent-time S or --iterations N")
        values = {name: value for name, value in own.items() if value is not None}
        agents = {"agents": DEFAULT_AGENTS if agents is None else agents}
        return cls.stored(vars(Config.of(given, default_time=1)) | values | agents)

    @property
    def budget(self) -> PlannedBudget:
        """Of one agent. A simulated core's seconds are CPU seconds."""
        return PlannedBudget(self.time or self.agent_time, self.iterations, not self.iterations)

    def command(self) -> str:
        """The command line that repeats the run."""
        words = ["pmdvrp", "scale", *self.instances, *as_flags(self.instance_options)]
        words += ["--agents", ",".join(map(str, self.agents))]
        for name in (*BUDGETS, "node_cores", "seeds", "seed", *MACHINES):
            words += [] if (value := getattr(self, name)) is None else [flag(name), spelled(value)]
        return shlex.join([*words, *(f"--algorithm={each}" for each in self.algorithm)])


def _counts(given: Any) -> list[Any]:
    """From a number, a text like `1,2,4`, or a list. What is no number is refused by the caller."""
    if isinstance(given, str):
        words = filter(None, map(str.strip, given.split(",")))
        return [int(word) if word.isdecimal() and len(word) < 20 else word for word in words]
    return list(given) if isinstance(given, Iterable) else [given]
