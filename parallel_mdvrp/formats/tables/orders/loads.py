"""The amounts of the loads and the capacities, each load in one unit."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.meaning.headings import concepts
from parallel_mdvrp.formats.tables.orders.measures import (
    UNNAMED,
    converted,
    factor,
    measure_of,
    unit_of,
)
from parallel_mdvrp.formats.tables.orders.order_types import by_order_type
from parallel_mdvrp.formats.tables.table import Column, Table, nth, unnumbered
from parallel_mdvrp.formats.tables.values.amounts import read_limits
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

_FIELDS = ("demand", "pickup", "capacity")


@dataclass(frozen=True)
class Loads:
    """The columns of each load, in all tables."""

    columns: list[list[Column]]

    @classmethod
    def of(cls, tables: Sequence[Table]) -> "Loads":
        """The customers' table comes first, so that its units are those of the plan."""
        own = [f for f in tables[0].columns if unnumbered(f) in _FIELDS[:2]]
        count = max(1, len({field.removeprefix(unnumbered(field)) for field in own}))
        places = [(tables[0], field) for field in _FIELDS[:2]]
        places += [(table, "capacity") for table in tables[1:]]
        found = ([t.columns.get(nth(field, load)) for t, field in places] for load in range(count))
        return cls([list(filter(None, columns)) for columns in found])

    def __len__(self) -> int:
        return len(self.columns)

    def in_unit(self, load: int, column: Column, values: Floats, assume: Notify) -> Floats:
        target = next(filter(unit_of, self.columns[load]), column)
        if (scale := factor(column, target)) not in (1, None):
            assume(f"1 {unit_of(column)} in {column.title} is {scale:.6g} {unit_of(target)}")
        return converted(values, column, target)

    def limits(self, table: Table, field: str, assume: Notify) -> Floats:
        """[row, load]; infinite where the table gives none."""
        values = np.full((len(table), len(self)), np.inf)
        for load in range(len(self)):
            if column := table.columns.get(name := nth(field, load)):
                values[:, load] = self.in_unit(load, column, read_limits(table, name), assume)
                # The summary says this of the first load, which --capacity may fill in.
                if load and np.isnan(column.numbers()).any():
                    assume(f"an empty cell in {column.title} means no limit")
        return values

    def fields(
        self, customers: Table, num_depots: int, exempt: Collection[int], assume: Notify
    ) -> dict[str, Any]:
        """Those of an instance. The rows in `exempt` may be without any amount."""
        delivered, picked = self._amounts(customers, exempt, assume)
        if "order_type" in customers.columns:
            delivered, picked = by_order_type(customers, delivered, picked, assume)
        delivered, picked = (
            np.pad(each, ((num_depots, 0), (0, 0))) for each in (delivered, picked)
        )
        return {
            "demand": delivered[:, 0].copy(),
            "other_demand": delivered[:, 1:].copy() if len(self) > 1 else None,
            "pickup": picked if picked.any() else None,
            "load_names": self._names(),
        }

    def _amounts(self, customers: Table, exempt: Collection[int], assume: Notify) -> Floats:
        """[delivered or picked up, row, load]."""
        amounts, first = np.full((2, len(customers), len(self)), np.nan), None
        for side, load in np.ndindex(2, len(self)):
            if column := customers.columns.get(nth(_FIELDS[side], load)):
                amounts[side, :, load] = self.in_unit(load, column, _numbers(column), assume)
                first = first or column
        if first is None:
            if len(customers):
                assume("a demand of 1 each (--column demand=NAME)")
            amounts[0] = 1.0
        else:
            lacking = np.isnan(amounts).all(axis=0)
            lacking[list(exempt)] = False
            first.require(
                ~lacking.all(axis=1), "is no demand; write 0 if there is nothing to deliver"
            )
            for load in np.flatnonzero(lacking.any(axis=0)):
                assume(f"an empty cell in {self.columns[load][0].title} means 0")
        return np.nan_to_num(amounts)

    def _names(self) -> tuple[str, ...] | None:
        named = [
            [c for c in columns if measure_of(c)[:2] != UNNAMED[:2]] for columns in self.columns
        ]
        if len(self) == 1 or not any(named):
            return None
        return tuple(
            _name((own or columns)[0]) for own, columns in zip(named, self.columns, strict=True)
        )


def _numbers(column: Column) -> Floats:
    values = column.numbers()
    column.require(~(values < 0), "is negative; write what is picked up in a column 'Pickup'")
    column.require(~(values > MAX_MAGNITUDE), "is too large a demand; use a larger unit")
    return values


def _name(column: Column) -> str:
    """The heading without its direction, as a load is both delivered and picked up."""
    sided = {"delivery", "pickup", "collect", "return", "up", "off", "demand", "capacity", "max"}
    parts = column.heading.replace("_", " ").split()
    kept = [part for part in parts if not (concepts(part) and concepts(part) <= sided)]
    name = "" if "".join(kept).isdecimal() else " ".join(kept)
    is_bracketed = name[:1] in "([" and len(kept) == 1
    return (name[1:-1] if is_bracketed else name) or unit_of(column) or column.heading
