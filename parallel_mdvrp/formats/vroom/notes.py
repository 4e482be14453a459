"""What a problem says that decides no route, but that its solution must repeat."""

from typing import Any, NamedTuple

from parallel_mdvrp.model.instance import Instance

_KEY = "vroom"


class Notes(NamedTuple):
    """They travel in `Instance.notes`, so that a run folder keeps them."""

    midnight: float
    """The file's time, in seconds, at which the instance's clock shows 0."""
    places: list[dict[str, Any]]
    """Per node: its "location" and "location_index", as far as they are given."""
    setups: list[float]
    """Per node, in seconds: the part of its service that is setup, where no stop is spared it."""
    priorities: list[float]
    descriptions: dict[str, str]
    """Of the vehicles, by id."""
    has_loads: bool
    is_km: bool
    """Whether the instance's distances are kilometres."""
    metres: Any
    """[from][to], if the file has distances and the instance holds others."""
    has_vrooms_cost: bool
    """If not, as in some stored runs, VROOM's cost is the travel time in seconds."""
    has_roads: bool
    """Whether VROOM would plan with the same matrices, and ask no routing service."""
    tasks: Any = None
    """Per node: its type and its id in the file. Without this, all are jobs."""
    more_metres: Any = None
    """The same as `metres`, by the name of each of the instance's profiles."""
    break_descriptions: Any = None
    """By the ids of the vehicle and of the break."""
    steps: Any = None
    """By the vehicle's id, if any has them: its "steps", as the file gives them."""

    def stored(self) -> dict[str, Any]:
        return {_KEY: self._asdict()}


def notes_of(instance: Instance) -> Notes | None:
    """None unless the instance was read from VROOM's JSON."""
    stored = (instance.notes or {}).get(_KEY)
    return Notes(**stored) if stored else None
