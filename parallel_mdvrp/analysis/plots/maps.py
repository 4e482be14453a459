"""Routes on the plane, coloured by the depot that they belong to."""

import math
from collections import Counter, defaultdict
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from parallel_mdvrp.analysis.data.groups import InstanceCase
from parallel_mdvrp.analysis.data.plans import Plan
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.plots.charts import WIDTH, add_legend, add_title, shortened
from parallel_mdvrp.analysis.view import Draw, View, count, number, tabulate, text
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.model.tours import Tour, Tours, depot_of, path_of, stops_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_NAMED_DEPOTS = 25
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
    best = {case.label: found for case in study.cases if (found := _best(case, study.notices))}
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
        note="On the maps, squares are depots, white if no route starts there. A route has the "
        "colour of its depot, or one of its own if all start from one.",
        draw=drawn.popitem()[1] if len(drawn) == 1 else None,
        details=drawn,
    )


def _best(case: InstanceCase, notices: list[str]) -> Plan | None:
    found = []
    for run in case.runs:
        try:
            if solution := run.solution(case.record.name):
                found.append(Plan(run.instance(case.record.name), solution))
        except InputError as error:
            notices.append(f"Left out: {error}.")
    return min(found, key=lambda plan: plan.solution.cost, default=None)


def _row(label: str, instance: Instance, solution: Solution) -> tuple[object, ...]:
    tours = solution.tours(instance)
    sizes = [sum(node >= instance.num_depots for node in stops_of(tour)) for tour in tours]
    depots, reloads = _depots_used(instance, tours), _reloads(instance, tours).total()
    return label, solution.cost, len(depots), len(tours), reloads, max(sizes, default=0)


def _depots_used(instance: Instance, tours: Tours) -> set[int]:
    return {depot_of(instance, tour) for tour in tours}


def _reloads(instance: Instance, tours: Tours) -> Counter[int]:
    return Counter(node for tour in tours for node in stops_of(tour) if node < instance.num_depots)


def route_map(instance: Instance, solution: Solution) -> Draw | None:
    """The map of a checked solution. None if the instance has no coordinates."""
    if instance.coords is None:
        return None
    points, tours = projected(instance.coords, instance.metric), solution.tours(instance)
    reloads = _reloads(instance, tours)
    title = f"{shortened(instance.name, 20)}: {solution.cost:,.2f}, {plural(len(tours), 'route')}"
    title += f", {plural(reloads.total(), 'reload')}" if reloads else ""

    def draw(figure: "Figure") -> None:
        axes = map_frame(figure, title, points, legend=bool(reloads))
        _draw_routes(axes, instance, points, tours)
        _draw_depots(axes, instance, points, tours)
        if reloads:
            ring = axes.plot(*points[list(reloads)].T, "ko", markersize=16, fillstyle="none")[0]
            dashes = axes.plot([], [], "--", color="0.3", linewidth=1)[0]
            add_legend(figure, [ring, dashes], ["reloads here", "to or from a reload"])

    return draw


def projected(coords: Floats, metric: Metric) -> Floats:
    """Degrees become a plane that is true at the middle latitude, whole across the date line."""
    if metric is not Metric.GREAT_CIRCLE:
        return coords
    longitude, latitude = coords.T
    longitude = (longitude - longitude[0] + 180) % 360
    return np.column_stack([longitude * math.cos(math.radians(latitude.mean())), latitude])


def map_frame(figure: "Figure", title: str, points: Floats, *, legend: bool) -> "Axes":
    low, high = points.min(axis=0), points.max(axis=0)
    span = np.maximum(high - low, (high - low).max() / 4 or 1.0)
    inner, below = WIDTH * min(span[1] / span[0], 0.9), 0.4 if legend else 0.1
    height = inner + below + 0.4
    add_title(figure, title, height)
    axes = figure.add_axes((0.02, below / height, 0.96, inner / height), aspect="equal")
    x_limits, y_limits = ((low + high) / 2 + np.outer([-0.55, 0.55], span)).T
    axes.set(xlim=x_limits, ylim=y_limits)
    axes.set_axis_off()
    return axes


def _draw_routes(axes: "Axes", instance: Instance, points: Floats, tours: Tours) -> None:
    size = min(4.0, max(1.0, 45 / math.sqrt(len(points))))
    # One line for all legs of a kind, broken by NaN, keeps a large map quick and small.
    broken = np.vstack([points, [np.nan, np.nan]])
    for colour, own in _by_colour(instance, tours).items():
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


def _by_colour(instance: Instance, tours: Tours) -> dict[str, list[Tour]]:
    """By depot; but if all leave from one, colour is free to tell the vehicles apart."""
    one_base, coloured = len(_depots_used(instance, tours)) == 1, defaultdict(list)
    for place, tour in enumerate(tours):
        depot = depot_of(instance, tour)
        colour = f"C{place % 10}" if one_base else _colour(depot, instance.num_depots)
        coloured[colour].append(tour)
    return coloured


def _draw_depots(axes: "Axes", instance: Instance, points: Floats, tours: Tours) -> None:
    total, reloads = instance.num_depots, _reloads(instance, tours)
    bases = _depots_used(instance, tours)
    colours = ["white"] * total
    for depot in bases:
        colours[depot] = _colour(depot, total) if len(bases) > 1 else "black"
    x, y = points[:total].T
    axes.scatter(x, y, 60, colours, marker="s", edgecolors="black", zorder=3)
    backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
    for depot in range(total if total <= _MOST_NAMED_DEPOTS else 0):
        name = shortened((instance.labels and instance.labels[depot]) or instance.ids[depot], 20)
        name += f" ({plural(reloads[depot], 'reload')})" if reloads[depot] else ""
        where = {"xytext": (0, 11), "textcoords": "offset points", "ha": "center"}
        axes.annotate(name, tuple(points[depot]), size=8, bbox=backing, **where)  # type: ignore[arg-type]


def _colour(depot: int, total: int) -> str:
    from matplotlib.colors import hsv_to_rgb, to_hex

    if total <= 10:
        return f"C{depot}"
    # Steps of the golden ratio keep any number of hues apart.
    return to_hex(tuple(hsv_to_rgb([depot * 0.618 % 1, 0.8, 0.85 - 0.15 * (depot % 3)])))
