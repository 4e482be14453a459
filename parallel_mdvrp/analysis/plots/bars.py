"""Charts with a place for each name."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from parallel_mdvrp.analysis.plots.charts import WIDTH, add_legend, add_title, framed, shortened
from parallel_mdvrp.analysis.view import Draw
from parallel_mdvrp.model.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ROWS = 60
_LONGEST_NAME = 30


def bar_chart(values: Mapping[str, float], title: str, label: str) -> Draw | None:
    """None for a single value, for zeros alone, or for more than a page holds."""
    known = {name: value for name, value in values.items() if np.isfinite(value)}
    if not 1 < len(known) <= _MOST_ROWS or not any(known.values()):
        return None

    def draw(figure: "Figure") -> None:
        axes = _rows(figure, list(known), title, label, 0.17 if len(known) > 10 else 0.3)
        axes.barh(range(len(known)), list(known.values()), height=0.65)
        axes.set_xlim(min(0, *known.values()), 1.05 * max(0.01, *known.values()))

    return draw


def box_chart(samples: Mapping[str, Floats], title: str, label: str) -> Draw | None:
    """Quartiles, whiskers to the extremes, and each finite value as a dot."""
    known = {name: values[np.isfinite(values)] for name, values in samples.items()}
    if len(known) > _MOST_ROWS or not any(map(len, known.values())):
        return None

    def draw(figure: "Figure") -> None:
        axes = _rows(figure, list(known), title, label, 0.45)
        for row, values in enumerate(known.values()):
            if len(values):
                colour = f"C{row % 10}"
                least, low, median, high, most = np.quantile(values, [0, 0.25, 0.5, 0.75, 1])
                axes.plot([least, most], [row, row], color=colour, linewidth=0.8)
                axes.barh(row, high - low, 0.6, low, color=colour, alpha=0.25)
                axes.plot([median, median], [row - 0.3, row + 0.3], color=colour, linewidth=2.2)
                spread = row + np.random.default_rng(0).uniform(-0.2, 0.2, len(values))
                axes.plot(values, spread, "o", color=colour, markersize=2.5, alpha=0.7)
        axes.use_sticky_edges = False

    return draw


def value_chart(
    values: list[str], gaps: Mapping[str, Floats], title: str, label: str
) -> Draw | None:
    """A line for each entry of `gaps` over evenly spaced values. None for a single value."""
    if len(values) < 2 or not np.isfinite(list(gaps.values())).any():
        return None

    def draw(figure: "Figure") -> None:
        axes = framed(figure, title, list(gaps))
        lines = [axes.plot(line, marker="o")[0] for line in gaps.values()]
        places = range(0, len(values), 1 + len(values) // 14)
        axes.set_xticks(places, [shortened(values[place], 12) for place in places])
        axes.set(xlabel=shortened(label), ylabel="gap (%)")
        add_legend(figure, lines, list(gaps))

    return draw


def _rows(figure: "Figure", names: list[str], title: str, label: str, pitch: float) -> "Axes":
    names = [shortened(name, _LONGEST_NAME) for name in names]
    inner, left = pitch * max(len(names), 2), 0.3 + 0.078 * max(map(len, names))
    height = inner + 0.95
    add_title(figure, title, height)
    box = left / WIDTH, 0.55 / height, (WIDTH - left - 0.25) / WIDTH, inner / height
    axes = figure.add_axes(box)
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel=label, ylim=(len(names) - 0.4, -0.6))
    axes.grid(False, axis="y")
    return axes
