"""Where an instance's matrices came from, and the streets along those legs that were asked for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

BUILT_IN = ("car", "bicycle", "foot")
"""OSRM's profiles."""
Line = list[list[float]]
"""Of longitudes and latitudes."""


@dataclass(frozen=True)
class Router:
    """What finds the ways of some vehicles."""

    source: str
    """A map's path, or a server's URL."""
    profile: str
    """One that is built in, or the path of a Lua file."""


@dataclass(frozen=True, eq=False)
class Streets:
    """Instances that derive from one another share it, so no leg is asked for twice."""

    routers: Mapping[str, Router]
    """By the `profile` of the vehicle types."""
    legs: dict[str, Line] = field(default_factory=dict)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        """A folder may come from someone else, so it sends no addresses and runs no Lua file."""
        routers = {name: Router(**each) for name, each in stored["routers"].items()}
        harmless = {
            name: each
            for name, each in routers.items()
            if each.profile in BUILT_IN and not is_server(each.source)
        }
        return cls(harmless, dict(stored["legs"]))


def is_server(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))
