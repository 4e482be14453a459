"""A plan as GeoJSON (RFC 7946): a line for each route, and a point for each place."""

import json
from dataclasses import asdict
from itertools import chain, groupby, pairwise
from typing import Any

from parallel_mdvrp.formats.solutions.costs import has_cost_parts, plan_document
from parallel_mdvrp.formats.solutions.journeys import Journey, journeys
from parallel_mdvrp.formats.solutions.sheet_rows import (
    Record,
    call_records,
    cost_record,
    unserved_records,
    vehicle_record,
)
from parallel_mdvrp.formats.streets.shapes import CREDIT
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution

Position = list[float]


def geojson_text(instance: Instance, solution: Solution) -> str:
    """The solution's own keys stand beside the features, so the file is a JSON solution too."""
    assert instance.coords is not None
    points, driven = instance.coords.tolist(), journeys(instance, solution)
    features = [_line(journey, points, has_cost_parts(instance)) for journey in driven]
    for depot in range(instance.num_depots):
        name = instance.labels[depot] if instance.labels else ""
        facts = {"kind": "depot", "id": instance.ids[depot], "name": name}
        features.append(_feature("Point", points[depot], facts))
    for journey in driven:
        calls = zip(journey.calls, call_records(instance, journey), strict=True)
        stops = (record for call, record in calls if call.node >= instance.num_depots)
        features += (_point("customer", record) for record in stops)
    features += (_point("unserved", record) for record in unserved_records(instance, solution))
    head = {"type": "FeatureCollection", **plan_document(instance, solution)}
    head |= {"attribution": CREDIT} if instance.streets else {}
    return json.dumps(head | {"features": features}, ensure_ascii=False, allow_nan=False) + "\n"


def _line(journey: Journey, points: list[Position], with_costs: bool) -> dict[str, Any]:
    parts = _cut_at_antimeridian(_course(journey, points))
    shape, line = ("MultiLineString", parts) if parts[1:] else ("LineString", parts[0])
    facts: dict[str, Any] = {"kind": "route", **vehicle_record(journey)}
    facts |= {name: getattr(journey.route, name) for name in ("load", "distance", "duration")}
    facts |= {"end": journey.route.end} if journey.route.end else {}
    facts |= {} if journey.route.overtime is None else {"overtime": journey.route.overtime}
    facts |= {"breaks": list(map(asdict, journey.route.breaks))} if journey.route.breaks else {}
    return _feature(shape, line, facts | (cost_record(journey) if with_costs else {}))


def _course(journey: Journey, points: list[Position]) -> list[Position]:
    places = [points[call.node] for call in journey.calls]
    if not any(journey.streets):
        return places
    legs = (own or ends for own, ends in zip(journey.streets, pairwise(places), strict=True))
    course = [point for point, _ in groupby(chain.from_iterable(legs))]
    return course if course[1:] else course * 2


def _point(kind: str, record: Record) -> dict[str, Any]:
    position = [record.pop("longitude"), record.pop("latitude")]
    return _feature("Point", position, {"kind": kind, **record})


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _cut_at_antimeridian(line: list[Position]) -> list[list[Position]]:
    """Or maps would draw a short leg across it the long way round the Earth."""
    parts = [[line[0]]]
    for lon, lat in line[1:]:
        last_lon, last_lat = parts[-1][-1]
        if abs(lon - last_lon) > 180:
            edge = 180.0 if last_lon > 0 else -180.0
            span = lon + 2 * edge - last_lon
            crossing = last_lat + (lat - last_lat) * ((edge - last_lon) / span if span else 0.0)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([lon, lat])
    return parts
