"""The streets along the legs of a plan."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

from parallel_mdvrp.formats.matrices.waypoints import DAMAGE
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.streets.routers import open_service
from parallel_mdvrp.formats.streets.service import Service, TooLargeError, progress, shrink
from parallel_mdvrp.model.errors import InputError, RunError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.streets import Line, Router
from parallel_mdvrp.model.tours import Tour, Tours, path_of, vehicle_of

CREDIT = "\N{COPYRIGHT SIGN} OpenStreetMap contributors"


def shapes_of(instance: Instance, tour: Tour) -> list[Line | None]:
    """Of each leg, as far as `trace` has found them."""
    if instance.streets is None:
        return [None] * (len(path_of(instance, tour)) - 1)
    return list(map(instance.streets.legs.get, _keys(instance, tour)))


def trace(instance: Instance, tours: Tours, notify: Notify) -> None:
    """Adds the legs that `streets` lacks. A plan stands without them, so a failure is a notice."""
    if instance.streets is None:
        return
    lacking = [tour for tour in tours if None in shapes_of(instance, tour)]
    advance = progress("the routes' streets", len(lacking), notify)
    services: dict[Router, Service] = {}
    try:
        for tour in lacking:
            if not (router := instance.streets.routers.get(vehicle_of(instance, tour).profile)):
                raise InputError(
                    "the run folder lacks their streets; export with --instance and --roads"
                )
            service = services[router] = services.get(router) or open_service(router, notify)
            legs = _legs(service, _points(instance, tour))
            instance.streets.legs.update(zip(_keys(instance, tour), legs, strict=True))
            advance(1)
    except (InputError, RunError) as error:
        notify(f"some legs are drawn as straight lines: {error}")


def _points(instance: Instance, tour: Tour) -> Line:
    assert instance.coords is not None
    return instance.coords[list(path_of(instance, tour))].tolist()


def _keys(instance: Instance, tour: Tour) -> list[str]:
    """By position, so that they hold for an instance with other stops too."""
    places = [f"{lon:.6f},{lat:.6f}" for lon, lat in _points(instance, tour)]
    profile = vehicle_of(instance, tour).profile
    return [f"{origin};{target} {profile}" for origin, target in pairwise(places)]


def _legs(service: Service, points: Line) -> Iterator[Line]:
    while points[1:]:
        asked = points[: max(2, service.block)]
        try:
            yield from _lines_in(service.route(asked), len(asked) - 1)
        except TooLargeError as error:
            shrink(service, len(asked), error, least=2)
        else:
            points = points[len(asked) - 1 :]


def _lines_in(reply: Any, count: int) -> list[Line]:
    try:
        lines = [_line_of(leg) for leg in reply["routes"][0]["legs"]]
    except DAMAGE:
        lines = []
    if len(lines) != count or not all(lines):
        raise InputError("OSRM's reply lacks the steps of a route")
    return lines


def _line_of(leg: Any) -> Line:
    steps = (step["geometry"]["coordinates"] for step in leg["steps"])
    points = ([round(lon, 6), round(lat, 6)] for step in steps for lon, lat in step)
    return [point for point, _ in groupby(points)]
