"""One simulated day as a map and a timeline."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import pyarrow.compute as pc

from parallel_mdvrp.analysis.dynamic.figures import GridPoint, Row
from parallel_mdvrp.analysis.plots.charts import add_legend, framed
from parallel_mdvrp.analysis.plots.maps import map_frame
from parallel_mdvrp.analysis.view import Draw, View, count, number, tabulate, text
from parallel_mdvrp.formats.solutions.projection import projected
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.store.days import PARTIAL, REACTIVE, STATIC, STOPS
from parallel_mdvrp.store.reader import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS = [
    text("policy"),
    number("distance", spec=",.1f"),
    *map(count, ("vehicles", "served", "rejected")),
]


@dataclass(frozen=True)
class _DrivenDay:
    """One day under one policy, as it is drawn."""

    instance: Instance
    title: str
    vehicles: list[list[Row]]
    """The legs of each vehicle."""
    rejected: list[Row]

    def path(self, legs: list[Row]) -> list[int]:
        return [
            self.instance.index[name] for name in (legs[0]["depot"], *(r["stop"] for r in legs))
        ]


def one_day_view(run: Run, point: GridPoint) -> View | None:
    """The point's first day. None, with a line in `run.damage`, if its files are not sound."""
    try:
        instance = run.instance(run.names[0])
    except InputError as error:
        run.damage.append(str(error))
        return None
    rows = {policy: point.rows[policy][0] for policy in (PARTIAL, REACTIVE, STATIC)}
    day, pictures = rows[PARTIAL]["day"], dict[str, Draw | None]()
    stops = run.table("stops", STOPS).filter(pc.field("day") == day)
    for policy, row in rows.items():
        legs = defaultdict(list)
        for leg in stops.filter(pc.field("setup") == row["setup"]).to_pylist():
            legs[leg["vehicle"]].append(leg)
        rejected = legs.pop(None, [])
        title = f"Day {day}, {policy}: {row['distance']:,.1f}, {plural(len(legs), 'vehicle')}"
        driven = _DrivenDay(instance, title, list(legs.values()), rejected)
        if legs:
            pictures |= {f"{policy} map": _map(driven), f"{policy} timeline": _timeline(driven)}
    drawn = {label: draw for label, draw in pictures.items() if draw}
    return View(
        name="day",
        title=f"Day {day}, as it was driven",
        table=tabulate(_COLUMNS, ([row[c.name] for c in _COLUMNS] for row in rows.values())),
        note="A vehicle has the same colour on the map and the timeline. Squares are depots.",
        draw=drawn.pop(next(iter(drawn))) if drawn else None,
        details=drawn,
    )


def _map(day: _DrivenDay) -> Draw | None:
    instance = day.instance
    if instance.coords is None:
        return None
    points, depots = projected(instance.coords, instance.metric), instance.num_depots

    def draw(figure: "Figure") -> None:
        axes = map_frame(figure, day.title, points, legend_rows=1)
        silent = axes.plot(*points[depots:].T, ".", color="0.75")
        for place, legs in enumerate(day.vehicles):
            colour, path = f"C{place % 10}", points[day.path(legs)]
            fills = [colour if leg["called"] is None else "white" for leg in legs]
            axes.plot(*path.T, color=colour, linewidth=1.1)
            axes.scatter(path[1:, 0], path[1:, 1], 20, fills, edgecolors=colour, zorder=3)
        refused = [instance.index[row["stop"]] for row in day.rejected]
        crosses = axes.plot(*points[refused].T, "x", color="black", markersize=6)
        axes.plot(*points[:depots].T, "s", color="black", markersize=8, zorder=4)
        kinds = [axes.plot([], [], "o", color="0.3", fillstyle=f)[0] for f in ("full", "none")]
        add_legend(figure, kinds + silent + crosses, ["advance", "called", "silent", "rejected"])

    return draw


def _timeline(day: _DrivenDay) -> Draw:
    def draw(figure: "Figure") -> None:
        labels = ["waits", "drives", "serves", "call"]
        axes = framed(figure, day.title, labels)
        for place, legs in enumerate(day.vehicles):
            _draw_vehicle(axes, day, legs, place)
        axes.set(ylabel="vehicle", xlabel="time", ylim=(len(day.vehicles) + 0.6, 0.3))
        axes.yaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
        axes.grid(False, axis="y")
        if day.instance.clock_times:
            axes.xaxis.set_major_formatter(lambda time, _: f"{time // 60:.0f}:{int(time % 60):02}")
        keys = [axes.plot([], [], color="0.3", linewidth=width)[0] for width in (0.5, 3, 8)]
        add_legend(figure, keys + axes.plot([], [], "v", color="0.3"), labels)

    return draw


def _draw_vehicle(axes: "Axes", day: _DrivenDay, legs: list[Row], place: int) -> None:
    instance, path, row, colour = day.instance, day.path(legs), place + 1, f"C{place % 10}"
    leaves = [leg["leave"] for leg in legs]
    leaves[0] += instance.service[path[0]]
    drives = [instance.travel_time(here, there) for here, there in pairwise(path)]
    services = [
        (leg["start"], instance.service[node])
        for leg, node in zip(legs, path[1:], strict=True)
        if node >= instance.num_depots
    ]
    axes.plot([legs[0]["leave"], legs[-1]["start"]], [row, row], color=colour, linewidth=0.5)
    axes.broken_barh(list(zip(leaves, drives, strict=True)), (row - 0.07, 0.14), color=colour)
    axes.broken_barh(services, (row - 0.2, 0.4), color=colour, linewidth=0.5)
    calls = [leg["called"] for leg in legs if leg["called"] is not None]
    axes.plot(calls, [row - 0.34] * len(calls), "v", color=colour, markersize=3)
