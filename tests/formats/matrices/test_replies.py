"""The replies of routing services, in the shapes that their documents give."""

import json

import numpy as np
import pytest

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.support.roads import NO_ROAD
from tests.sheets import refusal, saved

STOPS = "id,type,lon,lat\nD,depot,5,52\nA,customer,5,52.1\nB,customer,5.9,52.9\n"
KM = np.array([[0, 14, 140], [15, 0, 130], [141, 131, 0]])
SECONDS = 60 * KM + 60 * (KM > 0)
SPOTS = [[5, 52], [5, 52.1], [5.9, 52.9]]
MILE = 1.609344


def openrouteservice(per_km, **query):
    ends = [{"location": spot, "snapped_distance": 3.5} for spot in SPOTS[::-1]]
    tables = {"distances": KM * per_km, "durations": SECONDS}
    reply = {key: table[::-1, ::-1].tolist() for key, table in tables.items()}
    return reply | {"sources": ends, "destinations": ends, "metadata": {"query": query}}


def valhalla(table, units):
    ends = [{"lon": lon, "lat": lat} for lon, lat in SPOTS]
    return {"sources_to_targets": table, "sources": ends, "targets": [ends], "units": units}


CELLS = [
    [
        {"from_index": i, "to_index": j, "distance": int(KM[i, j]), "time": int(SECONDS[i, j])}
        for j in range(3)
    ]
    for i in range(3)
]
GRAPHHOPPER = {"distances": (1000 * KM).tolist(), "times": SECONDS.tolist(), "info": {"took": 1}}
REPLIES = {
    "openrouteservice": openrouteservice(1000, profile="driving-car"),
    "openrouteservice in km": openrouteservice(1, units="km"),
    "openrouteservice in miles": openrouteservice(1 / MILE, units="mi"),
    "GraphHopper": GRAPHHOPPER,
    "GraphHopper's batch": {"status": "finished", "solution": GRAPHHOPPER},
    "Valhalla": valhalla(CELLS, "kilometers"),
    "Valhalla, concise": valhalla(
        {"distances": (KM / MILE).tolist(), "durations": SECONDS.tolist()}, "miles"
    ),
}


def reply_file(folder, reply):
    return saved(folder, json.dumps(reply, indent=1), "reply.json")


@pytest.mark.parametrize("service", REPLIES)
def test_every_service_gives_kilometres_and_minutes(tmp_path, service):
    instance = read(saved(tmp_path, STOPS), matrix=reply_file(tmp_path, REPLIES[service]))
    assert instance.distances == pytest.approx(KM)
    assert instance.durations == pytest.approx(SECONDS / 60)


def test_osrms_small_negative_distances_are_zero_and_null_is_no_road(tmp_path):
    reply = {"code": "Ok", "distances": [[0, -87, 900], [2.4, 0, None], [900, 800, 0]]}
    instance = read(saved(tmp_path, STOPS), matrix=reply_file(tmp_path, reply))
    assert (instance.distance(0, 1), instance.distance(1, 2)) == (0, NO_ROAD)


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ({"code": "TooBig", "message": "Too many"}, "'TooBig: Too many'; use a server with a"),
        ({"error": {"code": 6010, "message": "Point 2 is lost"}}, "6010: Point 2 is lost"),
        ({"error": "Quota exceeded"}, "Quota exceeded"),
        ({"message": "Cannot find point 1", "hints": []}, "Cannot find point 1"),
        ({"error_code": 171, "error": "No edges", "status_code": 400}, "171: No edges"),
        ({"status": "processing"}, "has not finished"),
        (openrouteservice(1, units="leagues"), "'leagues' is not known"),
        (openrouteservice(1) | {"sources": [None] * 3}, "no road near its place number 1"),
        (valhalla(CELLS[:2], "kilometers"), "all to all"),
        (valhalla([[{}]], "kilometers"), "incomplete"),
    ],
    ids=range(10),
)
def test_a_services_error_is_passed_on(tmp_path, reply, words):
    message = refusal(saved(tmp_path, STOPS), matrix=reply_file(tmp_path, reply))
    assert "reply.json" in message and words in message
