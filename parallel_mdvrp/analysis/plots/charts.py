"""The kinds of chart that views draw. Importing this does not import matplotlib."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from parallel_mdvrp.analysis.data.statistics import Band
from parallel_mdvrp.analysis.view import Draw
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.support.words import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

WIDTH, HEIGHT = 6.0, 3.9
"""Inches."""
TITLE = "title"
"""Marks a picture's title among its texts."""
LEGEND_ROW = 0.22
_LEGEND_LETTERS = 66
_LONGEST_LABEL = 58
_DASHES = ("-", "--", "-.")
_LINEAR_BELOW = 0.1
"""Gaps reach zero, so their log scale is linear up to here."""


@dataclass(frozen=True)
class Line:
    """One curve of a line chart, with an optional band around it."""

    label: str
    colour: int
    x: Floats
    y: Floats
    band: Band | None = None
    best: Floats | None = None
    """Drawn dotted."""


def shortened(label: str, most: int = _LONGEST_LABEL) -> str:
    label = printable(label)
    return label if len(label) <= most else f"{label[: most // 2]}…{label[1 - most // 2 :]}"


def add_title(figure: "Figure", title: str, height: float) -> None:
    """Begin a figure that is laid out by hand, which halves the time to draw it."""
    figure.set_layout_engine(None)
    figure.set_size_inches(WIDTH, height)
    figure.text(0.02, 1 - 0.23 / height, shortened(title), weight="bold", size=11, gid=TITLE)


def framed(
    figure: "Figure", title: str, labels: Sequence[str] = (), *, right: float = 0.2
) -> "Axes":
    """Axes with room below them for a legend of these labels."""
    below = 0.58 + LEGEND_ROW * legend_rows(labels)
    height = HEIGHT - 0.58 + below
    add_title(figure, title, height)
    box = 0.75 / WIDTH, below / height, (WIDTH - 0.75 - right) / WIDTH, (HEIGHT - 0.95) / height
    return figure.add_axes(box)


def add_legend(figure: "Figure", handles: Sequence[Any], labels: Sequence[str]) -> None:
    if labels:
        names = [shortened(label) for label in labels]
        figure.legend(handles, names, loc="lower center", ncols=_legend_columns(labels))


def legend_rows(labels: Sequence[str]) -> int:
    return math.ceil(len(labels) / _legend_columns(labels))


def _legend_columns(labels: Sequence[str]) -> int:
    widest = max((len(shortened(label)) for label in labels), default=0)
    return max(1, _LEGEND_LETTERS // (widest + 7))


def line_chart(
    lines: Sequence[Line],
    title: str,
    x_label: str,
    y_label: str,
    *,
    x_is: Literal["time", "agents"],
    y_is: Literal["gap", "share", "factor"] = "gap",
) -> Draw | None:
    """On a log x axis. None if there is nothing to draw."""
    if not any((np.isfinite(_top(line)) & (line.x > 0)).any() for line in lines):
        return None
    values = np.concatenate([part for line in lines for part in (line.y, _top(line))])
    return _LineChart(lines, title, (x_label, y_label), x_is, y_is, values)


def _top(line: Line) -> Floats:
    return line.y if line.best is None else line.best


@dataclass(frozen=True)
class _LineChart:
    """A `Draw` whose scale can be changed."""

    lines: Sequence[Line]
    title: str
    labels: tuple[str, str]
    x_is: str
    y_is: str
    values: Floats
    """What the y axis must hold. Bands are not among them, or they would flatten the curves."""

    def __call__(self, figure: "Figure") -> None:
        labels = [line.label for line in self.lines]
        axes = framed(figure, self.title, labels)
        axes.set(xlabel=self.labels[0], ylabel=self.labels[1])
        x = np.concatenate([line.x for line in self.lines])
        log_axis(axes, "x", x[x > 0].min(), x.max(), whole=self.x_is == "agents")
        if self.y_is == "gap":
            gap_axis(axes, self.values)
        else:
            axes.set_ylim(0, 102 if self.y_is == "share" else 1.08 * _known(self.values).max())
        add_legend(figure, [_plot(axes, line, self.x_is == "time") for line in self.lines], labels)


def on_one_scale(draws: Mapping[str, Draw]) -> dict[str, Draw]:
    """Line charts that are shown next to each other."""
    charts = {label: draw for label, draw in draws.items() if isinstance(draw, _LineChart)}
    values = np.concatenate([np.zeros(0), *(chart.values for chart in charts.values())])
    return {**draws, **{label: replace(chart, values=values) for label, chart in charts.items()}}


def _plot(axes: "Axes", line: Line, steps: bool) -> Any:
    colour = f"C{line.colour % 10}"
    style: dict[str, Any] = {"color": colour, "drawstyle": "steps-post" if steps else "default"}
    if line.band is not None:
        # A bound with no feasible solution lies above every gap.
        low, high = line.band.low, np.minimum(line.band.high, axes.get_ylim()[1])
        step: Any = "post" if steps else None
        axes.fill_between(line.x, low, high, step=step, color=colour, alpha=0.15, linewidth=0)
    if line.best is not None:
        axes.plot(line.x, line.best, linestyle=":", linewidth=1.2, **style)
    marked = [-1] if steps or len(line.x) > 40 else None
    dashes = _DASHES[line.colour // 10 % len(_DASHES)]
    return axes.plot(line.x, line.y, linestyle=dashes, marker="o", markevery=marked, **style)[0]


def gap_axis(axes: "Axes", gaps: Floats) -> None:
    """Linear, unless the gaps span so much that the small ones would be lost."""
    least, most = _known(gaps).min(), _known(gaps).max()
    if most > 20 * max(least, _LINEAR_BELOW) and least > -_LINEAR_BELOW:
        axes.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.35)
        bottom = 0.8 * least if least > _LINEAR_BELOW else min(least, 0) - 0.02
        ticks = round_numbers(max(bottom, _LINEAR_BELOW), 1.3 * most, 8)
        _set_ticks(axes.yaxis, [0, *ticks] if bottom < 0 else ticks)
        axes.set_ylim(bottom, 1.3 * most)
    else:
        margin = 0.15 * max(most - min(least, 0), _LINEAR_BELOW)
        axes.set_ylim(min(least, 0) - margin / 6, most + margin)
        axes.locator_params(axis="y", nbins=6)


def _known(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def log_axis(axes: "Axes", name: str, low: float, high: float, *, whole: bool) -> None:
    axes.set(**{f"{name}scale": "log"})
    ticks = doublings(int(high), 8) if whole else round_numbers(low, high, 7)
    _set_ticks(getattr(axes, f"{name}axis"), ticks or [float(f"{(low + high) / 2:.2g}")])
    margin = max((high / low) ** 0.02, 1.03)
    axes.set(**{f"{name}lim": (low / margin, high * margin)})


def _set_ticks(axis: "Axis", ticks: Sequence[float]) -> None:
    axis.set_ticks([], minor=True)
    axis.set_ticks(ticks, [f"{tick:,g}" for tick in ticks])


def round_numbers(low: float, high: float, most: int) -> list[float]:
    """From `low` to `high`, about evenly on a log scale, and as many as fit in `most`."""
    if not 0 < low <= high:
        return []
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for digits in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ladder = [float(f"{digit}e{power}") for power in powers for digit in digits]
        if len(inside := [value for value in ladder if low <= value <= high]) <= most:
            break
    return inside[-most:]


def doublings(total: int, most: int = 11) -> list[int]:
    """1, 2, 4 and so on up to `total`, in longer strides if there would be over `most`."""
    stride = 2 ** max(1, math.ceil(math.log2(total) / (most - 1)))
    powers = (stride**power for power in range(most))
    return [*(power for power in powers if 1.3 * power < total), total]
