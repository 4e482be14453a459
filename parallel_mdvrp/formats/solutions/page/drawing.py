"""Places and routes as the coordinates and paths of an SVG picture."""

import colorsys
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Floats

Point = Sequence[float]

_COLOURS = (
    *("#2563c9", "#d9690b", "#15875a", "#8a4bd0", "#0b8aa3"),
    *("#c23a8c", "#7b8410", "#8d5a34", "#44527a", "#b58100"),
)
"""None is red, which marks the unserved stops. White text can be read on each."""
_SKETCH = (360, 280)
_MOST_NUMBERED = 30


class Frame(NamedTuple):
    """Points that are scaled into a box, with north at the top."""

    points: list[list[float]]
    scale: float
    """Units of the box per unit of the plane."""


class Sketch(NamedTuple):
    """The small map of one route."""

    size: tuple[int, int]
    line: str
    arrows: str
    depots: str
    dots: str
    numbers: Sequence[tuple[int, Point]]
    """The stops that show their place in the order."""


def colour_of(number: int) -> str:
    if number <= len(_COLOURS):
        return _COLOURS[number - 1]
    # Steps of the golden ratio keep any number of hues apart.
    shades = colorsys.hls_to_rgb(0.07 + 0.83 * (number * 0.618 % 1), 0.3 + number % 3 * 0.05, 0.7)
    return "#" + bytes(round(255 * shade) for shade in shades).hex()


def framed(plane: Floats, size: tuple[int, int], margin: int, decimals: int) -> Frame:
    low, high, box = plane.min(axis=0), plane.max(axis=0), np.array(size)
    scale = 1 / (((high - low) / (box - 2 * margin)).max() or 1.0)
    points = box / 2 + (plane - (low + high) / 2) * [scale, -scale]
    return Frame(points.round(decimals).tolist(), float(scale))


def pair(point: Point) -> str:
    return f"{point[0]:.9g} {point[1]:.9g}"


def line_through(points: Iterable[Point]) -> str:
    return "M" + "L".join(map(pair, points))


def dots_at(points: Iterable[Point]) -> str:
    """Lines of no length, whose caps are the dots. One path for all keeps a large map quick."""
    return "".join(f"M{pair(point)}h0" for point in points)


def sketch(plane: Floats, is_depot: Sequence[bool]) -> Sketch:
    """`plane` has the places of a route, in its order."""
    points = framed(plane, _SKETCH, margin=16, decimals=1).points
    stops = [(order, point) for order, point in enumerate(points) if not is_depot[order]]
    every = math.ceil(len(stops) / _MOST_NUMBERED) or 1
    return Sketch(
        _SKETCH,
        line_through(points),
        "".join(_arrow(*leg) for leg in pairwise(points) if math.dist(*leg) > 34),
        dots_at(point for point, depot in zip(points, is_depot, strict=True) if depot),
        dots_at(point for _, point in stops),
        stops[::every],
    )


def _arrow(origin: Point, target: Point) -> str:
    """Past the middle, so that the ways there and back each show their own."""
    start, leg = complex(*origin), complex(*target) - complex(*origin)
    corners = (start + 0.6 * leg + leg / abs(leg) * corner for corner in (4, -4 + 3.5j, -4 - 3.5j))
    return line_through((round(each.real, 1), round(each.imag, 1)) for each in corners) + "z"
