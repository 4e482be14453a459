"""The routes that an unfinished instance keeps for recombination."""

import json
from pathlib import Path
from typing import NamedTuple

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.tours import Tour, Tours
from parallel_mdvrp.store.files import run_file
from parallel_mdvrp.store.instances import file_stem


class StoredPool(NamedTuple):
    """The content of a file in pools/."""

    routes: dict[Tour, float]
    solutions: dict[Tours, float]
    rounds: int
    """How many closing rounds of recombination it holds the results of."""


def pool_path(folder: Path, name: str) -> Path:
    return folder / "pools" / f"{file_stem(name)}.json"


def save_pool(path: Path, pool: StoredPool) -> None:
    document = [list(pool.routes.items()), list(pool.solutions.items()), pool.rounds]
    with run_file(path) as file:
        file.write(json.dumps(document, separators=(",", ":"), check_circular=False).encode())


def load_pool(path: Path) -> StoredPool:
    try:
        routes, solutions, rounds = json.loads(path.read_bytes())
        return StoredPool(
            {tuple(tour): merit for tour, merit in routes},
            {tuple(map(tuple, tours)): cost for tours, cost in solutions},
            rounds,
        )
    except FileNotFoundError:
        return StoredPool({}, {}, 0)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}); restore or remove it") from None
