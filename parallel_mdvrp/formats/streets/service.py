"""What a map and a server have in common: OSRM's two requests."""

import os
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.folders import user_cache

Points = Sequence[Sequence[float]]
QUIET_SECONDS = 5.0
"""Between two notices of progress."""


class TooLargeError(InputError):
    """A smaller request may succeed."""


class Service(Protocol):
    """Each reply is indexed as OSRM's JSON is."""

    name: str
    block: int
    """The most places on one side of a table, as far as that is known."""

    def version(self, points: Points) -> str:
        """Text that changes whenever the table of these points may have."""

    def table(self, origins: Points, targets: Points) -> Any: ...

    def route(self, points: Points) -> Any: ...


def shrink(service: Service, refused: int, error: TooLargeError, least: int = 1) -> None:
    if refused <= least:
        raise error
    service.block = max(least, refused // 2)


def roads_cache() -> Path:
    return Path(os.environ.get("PMDVRP_CACHE") or user_cache()) / "roads"


def progress(what: str, total: int, notify: Notify) -> Callable[[int], None]:
    """Takes each step's size. Quick work stays silent."""
    done, last = 0, time.monotonic()

    def advance(step: int) -> None:
        nonlocal done, last
        done += step
        if done < total and time.monotonic() - last >= QUIET_SECONDS:
            notify(f"{what}: {done / total:.0%}")
            last = time.monotonic()

    return advance
