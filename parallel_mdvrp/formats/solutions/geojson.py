"""A plan as GeoJSON (RFC 7946): a line for each route, and a point for each place."""

import json
from typing import Any

from parallel_mdvrp.formats.solutions.route_sheet import calls
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.tours import path_of

Position = list[float]


def geojson_text(instance: Instance, solution: Solution) -> str:
    """The solution's own keys stand beside the features, so the file is a JSON solution too."""
    assert instance.coords is not None
    points, tours = instance.coords.tolist(), solution.tours(instance)
    features = []
    for vehicle, (route, tour) in enumerate(zip(solution.routes, tours, strict=True), 1):
        parts = _cut_at_antimeridian([points[node] for node in path_of(instance, tour)])
        shape, line = ("MultiLineString", parts) if parts[1:] else ("LineString", parts[0])
        facts: dict[str, Any] = {"kind": "route", "depot": route.depot, "vehicle": vehicle}
        facts |= {name: getattr(route, name) for name in ("load", "distance", "duration")}
        features.append(_feature(shape, line, facts))
    for depot in range(instance.num_depots):
        name = instance.labels[depot] if instance.labels else ""
        facts = {"kind": "depot", "id": instance.ids[depot], "name": name}
        features.append(_feature("Point", points[depot], facts))
    for call in calls(instance, tours):
        if call.pop("action") == "deliver":
            position = [call.pop("longitude"), call.pop("latitude")]
            features.append(_feature("Point", position, {"kind": "customer", **call}))
    document = {"type": "FeatureCollection", **solution.to_dict(), "features": features}
    return json.dumps(document, ensure_ascii=False, allow_nan=False) + "\n"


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
