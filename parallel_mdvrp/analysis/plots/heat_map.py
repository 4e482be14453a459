"""The map of agents against time."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from parallel_mdvrp.analysis.plots.charts import add_legend, framed, log_axis, round_numbers
from parallel_mdvrp.analysis.view import Draw
from parallel_mdvrp.model.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GREY = "0.88"


def heat_map(times: Floats, counts: Sequence[int], gaps: Floats, title: str) -> Draw | None:
    """A map of gaps[count, time], with contours. None if it would have no area."""
    if len(counts) < 2 or (np.isfinite(gaps[-2]).sum() < 2):
        return None
    # Begin where the upper half of the map has figures, lest most of it be grey.
    known = np.isfinite(gaps[np.searchsorted(counts, math.sqrt(counts[-1]))])
    if known.sum() >= 2:
        times, gaps = times[known], gaps[:, known]

    def draw(figure: "Figure") -> None:
        from matplotlib.colors import BoundaryNorm
        from matplotlib.patches import Patch

        grey = [] if np.isfinite(gaps).all() else ["some subset has no feasible solution yet"]
        axes = framed(figure, title, grey, right=0.95)
        add_legend(figure, [Patch(color=_GREY)], grey)
        log_axis(axes, "x", times[0], times[-1], whole=False)
        log_axis(axes, "y", 1, counts[-1], whole=True)
        axes.set(xlim=times[[0, -1]], ylim=(1, counts[-1]), facecolor=_GREY)
        axes.set(xlabel="CPU seconds per agent", ylabel="agents")
        axes.grid(False)
        shown, levels = np.ma.masked_invalid(gaps), _levels(gaps[np.isfinite(gaps)])
        colours = BoundaryNorm(levels, 256)
        filled = axes.contourf(times, counts, shown, levels, cmap="YlGnBu", norm=colours)
        if inner := levels[1:-1]:
            inks = ["0.15" if place < len(inner) / 2 else "white" for place in range(len(inner))]
            contours = axes.contour(times, counts, shown, inner, colors=inks, linewidths=0.6)
            axes.clabel(contours, fmt="%g", fontsize=8)
        box = axes.get_position()
        scale = figure.add_axes((box.x1 + 0.02, box.y0, 0.022, box.height))
        figure.colorbar(filled, scale, ticks=levels, format="%.3g", label="expected gap (%)")

    return draw


def _levels(gaps: Floats) -> list[float]:
    low, high = math.floor(100 * gaps.min()) / 100, math.ceil(100 * gaps.max() + 1e-9) / 100
    inner = round_numbers(max(1.02 * low, 0.02), high / 1.02, 10)
    if len(inner) < 4:
        inner = np.linspace(low, high, 7)[1:-1].round(2).tolist()
    return sorted({low, *inner, high})
