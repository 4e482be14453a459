"""The stops that may be left out, and what that costs."""

from dataclasses import replace

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.meaning.words import key
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.values.flags import read_flags
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

_REQUIRED = {"required", "mandatory", "compulsory", "must"}


def without_idle_prizes(stops: Table, options: InstanceOptions) -> Table:
    """Gives up the fields that say nothing while no stop may be left out."""
    has = {field for field, column in stops.columns.items() if column.chosen or column.sample}
    idle = {"prize", "required"} if not has & {"prize", "optional"} else set()
    idle |= {"optional"} - has
    return stops.using({}, *idle, *(() if options.allow_unserved else ("priority", "rank")))


def read_prizes(customers: Table, assume: Notify) -> Floats | None:
    """Infinite for the stops that must be served. None if all must."""
    prizes = np.full(len(customers), np.inf)
    if column := customers.columns.get("prize"):
        values = column.without_currency().numbers()
        sound = ~(values < 0) & ~((values > MAX_MAGNITUDE) & np.isfinite(values))
        column.require(sound, "is no prize; write a number from 0, or nothing if it must be served")
        prizes = np.where(np.isnan(values), np.inf, values)
    prizes[_required(customers, np.isfinite(prizes))] = np.inf
    if column and not prizes.all():
        assume(f"0 in {column.title} lets a stop be left out for nothing; an empty cell does not")
    return prizes if np.isfinite(prizes).any() else None


def _as_flag(text: str) -> str:
    return "no" if key(text) in _REQUIRED else "yes" if key(text) == "optional" else text


def _required(customers: Table, has_prize: Flags) -> Flags:
    required = np.zeros(len(customers), dtype=bool)
    if column := customers.columns.get("required"):
        required |= read_flags(column)
    if column := customers.columns.get("optional"):
        optional = read_flags(replace(column, cells=column.parsed(_as_flag)))
        column.require(
            ~optional | has_prize,
            "makes a stop optional that has no prize; write what leaving it out costs in a column "
            "'Prize'",
            column.read_as("ignore"),
        )
        required |= ~optional
    return required
