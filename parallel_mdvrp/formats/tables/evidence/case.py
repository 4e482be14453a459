"""What an unused column is judged by: the instance that the used ones gave."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from parallel_mdvrp.formats.doubts import Reading
from parallel_mdvrp.formats.notices import ignore
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.meaning.fields import FIELDS
from parallel_mdvrp.formats.tables.meaning.kinds import Known
from parallel_mdvrp.formats.tables.meaning.matching import fitting_senses
from parallel_mdvrp.formats.tables.parts import Parts
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.roles import identify
from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.vehicles import capacities_of


@dataclass(frozen=True)
class Case:
    """The options have been applied to the instance."""

    instance: Instance
    parts: Parts
    options: InstanceOptions

    @property
    def known(self) -> Known:
        return Known(self.parts.depot_names, self.parts.roster.knows if self.parts.roster else None)

    @cached_property
    def nodes(self) -> Longs:
        """Of each row of the stops."""
        ids, _ = identify(self.parts.depots, self.parts.customers, ignore)
        first_visits = {name.rpartition(" (1/")[0]: at for name, at in self.instance.index.items()}
        index = first_visits | self.instance.index
        return np.array([index[name] for name in ids[len(self.parts.depots) :]], int)

    @cached_property
    def capacities(self) -> Floats:
        """For the first load, of each kind of vehicle or else of its depot."""
        stock, types = self.instance.depot_capacity, self.instance.vehicle_types
        return np.array([min(capacities_of(t)[0], stock[t.depot]) for t in types if t.count])

    @cached_property
    def idle_capacities(self) -> list[Column]:
        return [
            column
            for table in self.parts.providers
            for column in table.unused
            for sense in fitting_senses(column, table, self.known)[:1]
            if sense.field.name == "capacity"
        ]


def mapped(column: Column, table: Table, *fields: str) -> list[Reading]:
    """The column as each of these fields that its table may have, and has room for."""
    own = {field.name for field in FIELDS if table.role in field.tables}
    return [
        column.read_as(free) for name in fields if name in own and (free := table.vacancy(name))
    ]
