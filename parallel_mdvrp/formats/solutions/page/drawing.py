"""Places and routes as the coordinates and paths of an SVG picture."""

import colorsys
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np

from parallel_mdvrp.model.arrays import Floats

Point = Sequence[float]

_COLOURS = (
    *("#2563c9", "#d9690b", "#15875a", "#8a4bd0", "#0b8aa3"),
    *("#c23a8c", "#7b8410", "#8d5a34", "#44527a", "#b58100"),
)
"""None is red, which marks the unserved stops. White text can be read on each."""
_SKETCH = (360, 280)
_NUMBERS_APART = 12


class Frame(NamedTuple):
    """A box into which a part of the plane is scaled, with north at the top."""

    size: tuple[int, int]
    middle: Floats
    scale: float
    """Units of the box per unit of the plane."""

    @classmethod
    def around(cls, plane: Floats, size: tuple[int, int], margin: int) -> Self:
        low, high = plane.min(axis=0), plane.max(axis=0)
        scale = 1 / (((high - low) / (np.array(size) - 2 * margin)).max() or 1.0)
        return cls(size, (low + high) / 2, float(scale))

    def of(self, plane: Floats, decimals: int) -> Floats:
        points = np.array(self.size) / 2 + (plane - self.middle) * [self.scale, -self.scale]
        return points.round(decimals)


class Sketch(NamedTuple):
    """The small map of one route."""

    size: tuple[int, int]
    line: str
    arrows: str
    depots: Sequence[Point]
    dots: str
    numbers: Sequence[tuple[int, Point]]
    """The stops that show their place in the order."""


def colour_of(number: int) -> str:
    if number <= len(_COLOURS):
        return _COLOURS[number - 1]
    # Steps of the golden ratio keep any number of hues apart.
    shades = colorsys.hls_to_rgb(0.07 + 0.83 * (number * 0.618 % 1), 0.3 + number % 3 * 0.05, 0.7)
    return "#" + bytes(round(255 * shade) for shade in shades).hex()


def pair(point: Point) -> str:
    return f"{point[0]:.9g} {point[1]:.9g}"


def line_along(legs: Iterable[Floats], decimals: int) -> str:
    """Each leg is its first point and the steps from there, which are short to write."""
    parts = []
    for leg in legs:
        steps = np.diff(leg, axis=0).round(decimals) + 0.0
        moves = " ".join(map(pair, steps[steps.any(axis=1)].tolist())) or "0 0"
        parts.append(f"M{pair(leg[0].tolist())}l{moves}")
    return "".join(parts)


def dots_at(points: Iterable[Point]) -> str:
    """Lines of no length, whose caps are the dots. One path for all keeps a large map quick."""
    return "".join(f"M{pair(point)}h0" for point in points)


def sketch(legs: Sequence[Floats], is_depot: Sequence[bool]) -> Sketch:
    frame = Frame.around(np.vstack(legs), _SKETCH, margin=16)
    legs = [frame.of(leg, 0 if len(leg) > 2 else 1) for leg in legs]
    points = [legs[0][0].tolist(), *(leg[-1].tolist() for leg in legs)]
    stops = [(order, point) for order, point in enumerate(points) if not is_depot[order]]
    return Sketch(
        _SKETCH,
        line_along(legs, 1),
        "".join(map(_arrow, legs)),
        [point for point, depot in zip(points, is_depot, strict=True) if depot],
        dots_at(point for _, point in stops),
        _apart(stops),
    )


def _apart(stops: Sequence[tuple[int, Point]]) -> list[tuple[int, Point]]:
    """Without those whose number would hide an earlier one."""
    shown: list[tuple[int, Point]] = []
    for order, point in stops:
        if all(math.dist(point, other) > _NUMBERS_APART for _, other in shown):
            shown.append((order, point))
    return shown


def _arrow(leg: Floats) -> str:
    """Past the middle, so that the ways there and back each show their own."""
    points = leg @ [1, 1j]
    driven = np.append(0, np.abs(np.diff(points)).cumsum())
    if driven[-1] <= 34:
        return ""
    behind, at, ahead = np.interp(0.6 * driven[-1] + np.array([-4, 0, 4]), driven, points)
    heading = np.exp(1j * np.angle(ahead - behind))
    corners = (at + heading * np.array([4, -4 + 3.5j, -4 - 3.5j])).round(1)
    return "M" + "L".join(pair((each.real, each.imag)) for each in corners) + "z"
