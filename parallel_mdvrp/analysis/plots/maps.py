"""Routes on the plane, coloured by their kind of vehicle or by their depot."""

import math
from collections import Counter, defaultdict
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.plots.charts import (
    LEGEND_ROW,
    WIDTH,
    add_legend,
    add_title,
    legend_rows,
    shortened,
)
from parallel_mdvrp.analysis.view import Draw, View, count, number, sentences, tabulate, text
from parallel_mdvrp.formats.solutions.projection import projected
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.model.tours import Tour, Tours, depot_of, path_of, stops_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_NAMED = 25
"""Of depots, and of routes."""
_COLOURS = 10
_LABEL: dict[str, Any] = {
    "textcoords": "offset points",
    "ha": "center",
    "bbox": {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1},
}
_MARKS: dict[str, dict[str, Any]] = {
    "reloads here": {"marker": "o", "markersize": 16, "color": "black"},
    "routes end here": {"marker": "D", "markersize": 13, "color": "black"},
    "unserved": {"marker": "x", "markersize": 5, "color": "crimson"},
}
_COLUMNS = [
    text("instance"),
    number("cost", spec=",.2f"),
    count("depots", "depots used"),
    count("routes"),
    count("reloads"),
    count("most_stops", "most stops"),
]


def maps_view(study: Study) -> View:
    """Adds to the study's notices what it cannot draw."""
    best = study.plans
    drawn = {}
    for label, (instance, solution) in best.items():
        if draw := route_map(instance, solution):
            drawn[label] = draw
        else:
            study.notices.append(f"{label} has no coordinates, so it has no map.")
    return View(
        name="routes",
        title="Routes of the best solutions",
        table=tabulate(_COLUMNS, [_row(label, *found) for label, found in best.items()]),
        note=sentences(
            "On the maps, squares are depots, white if no route starts there. A route has the "
            "colour of its depot, or one of its own if all start from one.",
            any(_kinds(plan.solution) for plan in best.values())
            and "Where a legend names vehicles, the colours are theirs.",
        ),
        draw=drawn.popitem()[1] if len(drawn) == 1 else None,
        details=drawn,
    )


def _row(label: str, instance: Instance, solution: Solution) -> tuple[object, ...]:
    tours = solution.tours(instance)
    sizes = [sum(node >= instance.num_depots for node in stops_of(tour)) for tour in tours]
    depots, reloads = _depots_used(instance, tours), _reloads(instance, tours).total()
    return label, solution.cost, len(depots), len(tours), reloads, max(sizes, default=0)


def _depots_used(instance: Instance, tours: Tours) -> set[int]:
    return {depot_of(instance, tour) for tour in tours}


def _reloads(instance: Instance, tours: Tours) -> Counter[int]:
    return Counter(node for tour in tours for node in stops_of(tour) if node < instance.num_depots)


def route_map(instance: Instance, solution: Solution, name: str = "") -> Draw | None:
    """The map of a checked and spelled-out solution. None if the instance has no coordinates."""
    if instance.coords is None:
        return None
    points, tours = projected(instance.coords, instance.metric), solution.tours(instance)
    reloads, kinds = _reloads(instance, tours), _kinds(solution)
    title = f"{shortened(name or instance.name, 20)}: {solution.cost:,.2f}"
    title += f", {plural(len(tours), 'route')}"
    title += f", {plural(reloads.total(), 'reload')}" if reloads else ""
    title += f", {len(solution.unserved):,} unserved" if solution.unserved else ""
    marked = _marked(instance, solution, reloads)
    labels = [*(shortened(kind, 24) for kind in kinds), *marked]
    labels += ["to or from a reload"] if reloads else []

    def draw(figure: "Figure") -> None:
        axes = map_frame(figure, title, points, legend_rows=legend_rows(labels))
        _draw_routes(axes, instance, points, _by_colour(instance, solution))
        _draw_depots(axes, instance, points, tours, coloured=not kinds)
        if not kinds and len(tours) <= _MOST_NAMED:
            _name_routes(axes, instance, points, solution)
        handles = [axes.plot([], [], color=colour)[0] for colour in kinds.values()]
        for mark, nodes in marked.items():
            handles += axes.plot(*points[nodes].T, linestyle="", fillstyle="none", **_MARKS[mark])
        handles += axes.plot([], [], "--", color="0.3", linewidth=1) if reloads else []
        add_legend(figure, handles, labels)

    return draw


def _kinds(solution: Solution) -> dict[str, str]:
    """The colour of each name of a vehicle, if there are several and few enough to tell apart."""
    names = sorted({route.vehicle for route in solution.routes if route.vehicle})
    return {name: f"C{k}" for k, name in enumerate(names)} if 1 < len(names) <= _COLOURS else {}


def _marked(instance: Instance, solution: Solution, reloads: Counter[int]) -> dict[str, list[int]]:
    """The places that have each of `_MARKS`, without the marks that none has."""
    ends = sorted({instance.index[route.end] for route in solution.routes if route.end})
    unserved = [instance.index[stop] for stop in solution.unserved or ()]
    places = zip(_MARKS, (list(reloads), ends, unserved), strict=True)
    return {mark: nodes for mark, nodes in places if nodes}


def map_frame(figure: "Figure", title: str, points: Floats, *, legend_rows: int) -> "Axes":
    low, high = points.min(axis=0), points.max(axis=0)
    span = np.maximum(high - low, (high - low).max() / 4 or 1.0)
    inner = WIDTH * min(span[1] / span[0], 0.9)
    below = 0.18 + LEGEND_ROW * legend_rows if legend_rows else 0.1
    height = inner + below + 0.4
    add_title(figure, title, height)
    axes = figure.add_axes((0.02, below / height, 0.96, inner / height), aspect="equal")
    x_limits, y_limits = ((low + high) / 2 + np.outer([-0.55, 0.55], span)).T
    axes.set(xlim=x_limits, ylim=y_limits)
    axes.set_axis_off()
    return axes


def _draw_routes(
    axes: "Axes", instance: Instance, points: Floats, coloured: dict[str, list[Tour]]
) -> None:
    size = min(4.0, max(1.0, 45 / math.sqrt(len(points))))
    # One line for all legs of a kind, broken by NaN, keeps a large map quick and small.
    broken = np.vstack([points, [np.nan, np.nan]])
    for colour, own in coloured.items():
        legs: dict[bool, list[int]] = {False: [], True: []}
        for tour in own:
            stops = enumerate(stops_of(tour), 1)
            reloading = {at for at, node in stops if node < instance.num_depots}
            for at, leg in enumerate(pairwise(path_of(instance, tour))):
                legs[at in reloading or at + 1 in reloading] += [*leg, -1]
        for dashed, nodes in legs.items():
            axes.plot(*broken[nodes].T, "--" if dashed else "-", color=colour, linewidth=size / 3)
        customers = {node for node in legs[False] + legs[True] if node >= instance.num_depots}
        axes.plot(*points[sorted(customers)].T, "o", color=colour, markersize=size)


def _by_colour(instance: Instance, solution: Solution) -> dict[str, list[Tour]]:
    """By kind of vehicle or by depot; but if all leave from one, colour tells the routes apart."""
    tours, kinds, coloured = solution.tours(instance), _kinds(solution), defaultdict(list)
    one_base = len(_depots_used(instance, tours)) == 1
    for place, (route, tour) in enumerate(zip(solution.routes, tours, strict=True)):
        depot = depot_of(instance, tour)
        plain = f"C{place % _COLOURS}" if one_base else _colour(depot, instance.num_depots)
        coloured[kinds.get(route.vehicle or "", plain)].append(tour)
    return coloured


def _name_routes(axes: "Axes", instance: Instance, points: Floats, solution: Solution) -> None:
    """Each at its farthest stop, where routes crowd each other least."""
    if len({route.vehicle for route in solution.routes}) > 1:
        for route in solution.routes:
            own = points[[instance.index[stop] for stop in route.stops]]
            far = own[np.linalg.norm(own - points[instance.index[route.depot]], axis=1).argmax()]
            axes.annotate(shortened(route.vehicle or "", 16), far, (0, 5), size=7, **_LABEL)


def _draw_depots(
    axes: "Axes", instance: Instance, points: Floats, tours: Tours, *, coloured: bool
) -> None:
    total, reloads = instance.num_depots, _reloads(instance, tours)
    bases = _depots_used(instance, tours)
    colours = ["white"] * total
    for depot in bases:
        colours[depot] = _colour(depot, total) if coloured and len(bases) > 1 else "black"
    x, y = points[:total].T
    axes.scatter(x, y, 60, colours, marker="s", edgecolors="black", zorder=3)
    for depot in range(total if total <= _MOST_NAMED else 0):
        name = shortened((instance.labels and instance.labels[depot]) or instance.ids[depot], 20)
        name += f" ({plural(reloads[depot], 'reload')})" if reloads[depot] else ""
        axes.annotate(name, points[depot].tolist(), (0, 11), size=8, **_LABEL)


def _colour(depot: int, total: int) -> str:
    from matplotlib.colors import hsv_to_rgb, to_hex

    if total <= _COLOURS:
        return f"C{depot}"
    # Steps of the golden ratio keep any number of hues apart.
    return to_hex(tuple(hsv_to_rgb([depot * 0.618 % 1, 0.8, 0.85 - 0.15 * (depot % 3)])))
