"""The stops that may be left out, and what that costs."""

from dataclasses import replace

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.names import CURRENCIES, CUSTOMER_WORDS, key, nouns
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.flags import holds_flags, read_flags
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

_PRIZES = {"prize", "penalty", "profit", "reward", "pramie"}
_LEFT_OUT = {"skip", "skipped", "skipping", "unserved", "unassigned", "dropped", "missed"}
_AROUND = {*CURRENCIES, *CUSTOMER_WORDS, "if", "for", "of", "not", "served", "is", "visit"}
_REQUIRED = {"required", "mandatory", "compulsory", "must"}


def with_prizes(customers: Table) -> Table:
    customers = customers.claiming("optional", _marks_optional)
    is_marked = "optional" in customers.columns
    customers = customers.claiming("prize", lambda c: _is_prize(c) and (is_marked or c.sample()))
    if "prize" not in customers.columns:
        return customers
    return customers.claiming("required", _marks_required)


def _is_prize(column: Column) -> bool:
    said = nouns(column.heading) - _AROUND
    is_named = said & _PRIZES or (said & _LEFT_OUT and "cost" in said)
    return bool(is_named) and said <= {*_PRIZES, *_LEFT_OUT, "cost"}


def _marks_optional(column: Column) -> bool:
    return nouns(column.heading) - _AROUND == {"optional"} and bool(column.sample())


def _marks_required(column: Column) -> bool:
    said = nouns(column.heading) - {*_AROUND, "serve", "be"}
    return bool(said) and said <= _REQUIRED and holds_flags(column)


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
            f"'Prize', or add --allow-unserved --column ignore={column.argument}",
        )
        required |= ~optional
    return required
