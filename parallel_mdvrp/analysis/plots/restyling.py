"""Changing a picture that has been laid out: its title, its size, and its neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from parallel_mdvrp.analysis.plots.charts import TITLE, WIDTH
from parallel_mdvrp.analysis.view import Draw
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SMALLEST, _LARGEST = 2.0, 30.0
_TITLE_ROW = 0.3


@dataclass(frozen=True)
class Look:
    """What the user has asked of a picture."""

    title: str | None = None
    """An empty one leaves the picture without."""
    size: tuple[float, float] | None = None
    """Its width and height in inches."""

    def __post_init__(self) -> None:
        if self.size and not all(_SMALLEST <= side <= _LARGEST for side in self.size):
            raise InputError(f"a picture's sides must be from {_SMALLEST:g} to {_LARGEST:g} inches")

    def apply(self, figure: "Figure") -> None:
        titles = [text for text in figure.texts if text.get_gid() == TITLE]
        if self.title is not None and len(titles) == 1:
            titles[0].set_text(printable(self.title))
        elif self.title:
            width, height = figure.get_size_inches()
            _resize(figure, (width, height + _TITLE_ROW), pivot=1.0)
            place = 1 - 0.25 / (height + _TITLE_ROW)
            figure.text(0.5, place, printable(self.title), weight="bold", size=12, ha="center")
        if self.size:
            _resize(figure, self.size, pivot=0.5 if len(titles) < 2 else None)


def _resize(figure: "Figure", size: tuple[float, float], pivot: float | None) -> None:
    """Margins keep their inches, so that labels still fit: what lies past the pivot moves along.

    Without a pivot, all is stretched alike.
    """
    old, new = figure.get_size_inches().copy(), np.array(size)

    def moved(points: Any) -> Any:
        points = np.array(points)
        return points if pivot is None else (points * old + (points > pivot) * (new - old)) / new

    for axes in figure.axes:
        low, high = moved(axes.get_position(original=True).get_points())
        axes.set_position((*low, *(high - low)))
    for text in figure.texts:
        text.set_position(moved(text.get_position()))
    figure.set_size_inches(size)


def side_by_side(draws: Sequence[Draw]) -> Draw:
    def draw(figure: "Figure") -> None:
        for place, part in enumerate(draws):
            counts = len(figure.axes), len(figure.texts), len(figure.legends)
            part(figure)
            left, share = place / len(draws), 1 / len(draws)
            for axes in figure.axes[counts[0] :]:
                x, y, width, height = axes.get_position(original=True).bounds
                axes.set_position((left + share * x, y, share * width, height))
            for text in figure.texts[counts[1] :]:
                text.set_x(left + share * text.get_position()[0])
            for legend in figure.legends[counts[2] :]:
                legend.set_bbox_to_anchor((left, 0, share, 1))
        figure.set_figwidth(WIDTH * len(draws))

    return draw
