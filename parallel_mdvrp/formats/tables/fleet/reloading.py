"""Where vehicles may reload, and where they may tip what they have picked up."""

from dataclasses import replace

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.values.flags import answer, read_flags
from parallel_mdvrp.formats.tables.values.roles import side_role
from parallel_mdvrp.model.arrays import Flags
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.vehicles import Reloads


def of_type(depots: Table, *roles: str) -> Flags:
    """The rows whose type is one of these: "reload" or "tip". No vehicle is based there."""
    column = depots.columns.get("type")
    return np.isin(column.parsed(side_role) if column else [""] * len(depots), roles)


def with_only_base(fleet: Table, depots: Table, names: Places) -> Table:
    """Vehicles need not name their depot if all others are only for reloading."""
    bases = np.flatnonzero(~of_type(depots, "reload", "tip"))
    if "depot" in fleet.columns or not len(bases) == 1 < len(depots):
        return fleet
    cells = [names.ids[bases[0]]] * len(fleet)
    return fleet.using({"depot": replace(fleet.every[0], heading="", position=-1, cells=cells)})


def read_reloads(depots: Table, names: Places, anywhere: bool, assume: Notify) -> Reloads | None:
    """None if the table says nothing of it. `anywhere` is --reload, for what it leaves open."""
    tips, reloads, flags = (
        of_type(depots, "tip"),
        of_type(depots, "reload"),
        depots.columns.get("reload"),
    )
    if column := depots.columns.get("tip"):
        tips |= read_flags(column)
    if not (flags or tips.any() or reloads.any()):
        return None
    is_open = np.array(
        [answer(text) is None for text in flags.texts] if flags else [True] * len(depots)
    )
    said_yes = read_flags(flags) if flags else np.zeros(len(depots), bool)
    reloads |= said_yes | (is_open & ~tips & (anywhere and not said_yes.any()))
    if flags and anywhere and not (reloads.any() or tips.any()):
        raise flags.doubt(
            "allows reloading nowhere, which contradicts --reload; drop one of the two"
        )
    found = Reloads(
        tuple(np.flatnonzero(reloads).tolist()), tips=tuple(np.flatnonzero(tips).tolist())
    )
    for what, own in (
        ("vehicles may reload at", found.depots),
        ("pickups are emptied only at", found.tips),
    ):
        if own:
            assume(f"{what} {quoted([names.ids[depot] for depot in own], 4)}")
    return found if found.depots or found.tips else None
