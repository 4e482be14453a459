"""A made-up firm in Monaco, and routing servers on loopback."""

import json
import socket
import subprocess
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

import numpy as np

from tests.sheets import workbook

SPINE = np.array([(7.4135, 43.729), (7.4185, 43.735), (7.4245, 43.741), (7.4335, 43.749)])
SHOPS = ["Bakery", "Café", "Hotel", "Grocer", "Bistro", "Kiosk", "Florist", "Chemist"]
HINTS = ["", "", "Ring at the back door", "", "Leave with the porter", ""]


def monaco_sheets(count, seed=0):
    rng = np.random.default_rng(seed)
    along = rng.uniform(0, 3, count)
    points = np.column_stack([np.interp(along, range(4), axis) for axis in SPINE.T])
    points = (points + rng.uniform(-0.0016, 0.0016, (count, 2))).round(5).tolist()
    stops = [["ID", "Name", "Address", "Phone", "Latitude", "Longitude", "Weight (kg)"]]
    stops[0] += ["Service (min)", "Time window", "Instructions"]
    for k, (lon, lat) in enumerate(points, 1):
        who = [f"S{k:03}", f"{SHOPS[k % 8]} {k}", f"{k} Sample Street", f"+377 00 00 {k:04}"]
        window = ["", "", "08:00-11:00", "", "11:00-15:00"][k % 5]
        stops.append([*who, lat, lon, int(rng.integers(4, 30)), 8, window, HINTS[k % 6]])
    vehicles = [["Vehicle", "Depot", "Capacity (kg)", "Profile", "Fixed cost", "Shift"]]
    vans = [f"Van {k}" for k in range(1, 3 + count // 40)]
    vehicles += [[name, "Yard", 800, "car", 5, "08:00-16:00"] for name in vans]
    vehicles.append(["Cargo bike", "Yard", 120, "bicycle", 0, "08:00-16:00"])
    depots = [["ID", "Latitude", "Longitude"], ["Yard", 43.7283, 7.4158]]
    return {"Stops": stops, "Depots": depots, "Vehicles": vehicles}


def monaco_day(folder, count, name="day.xlsx"):
    (folder / name).write_bytes(workbook(**monaco_sheets(count)))
    return folder / name


def grid_metres(origin, target):
    """The streets of the stand-in server form a grid, and going east is a tenth longer."""
    east, north = np.subtract(target, origin) * 100_000
    return round(abs(east) * (1.1 if east > 0 else 1) + abs(north), 1)


class _Grid(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        address = urlsplit(self.path)
        _, request, _, _, places = address.path.split("/")
        points = [[*map(float, each.split(","))] for each in places.split(";")]
        self.server.asked.append((request, len(points)))
        reply = self._table(points, address) if request == "table" else self._route(points)
        answer = self.server.trouble(len(self.server.asked), len(points), reply)
        if answer == "stay silent":
            self.rfile.read()  # Until the client gives up.
        if answer in ("stay silent", "hang up"):
            return
        status, body = answer or (200, reply)
        self.send_response(status)
        self.send_header("Location", self.server.url + self.path)
        self.end_headers()
        self.wfile.write(body.encode() if isinstance(body, str) else json.dumps(body).encode())

    def _table(self, points, address):
        query = parse_qs(address.query)
        origins, targets = (
            [points[int(at)] for at in query[side][0].split(";")]
            for side in ("sources", "destinations")
        )
        metres = [[grid_metres(origin, target) for target in targets] for origin in origins]
        seconds = (np.array(metres) / self.server.speed).tolist()
        on_road = [{"location": [lon, min(lat, 43.76)]} for lon, lat in origins]
        return {"code": "Ok", "distances": metres, "durations": seconds, "sources": on_road}

    def _route(self, points):
        corners = ([a, [b[0], a[1]], b] for a, b in pairwise(points))
        legs = [{"steps": [{"geometry": {"coordinates": line}}]} for line in corners]
        return {"code": "Ok", "routes": [{"legs": legs}]}


@contextmanager
def grid_server(trouble=lambda number, size, reply: None, speed=10):
    """`trouble` may change the reply, or give a status and a body, "hang up" or "stay silent"."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Grid) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.trouble, server.speed, server.asked = trouble, speed, []
        server.handle_error = lambda *_: None
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@contextmanager
def osrm_routed(base, *options):
    """Gives its URL and its process."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [files("osrm") / "bin/osrm-routed", "--ip", "127.0.0.1", "--port", str(port)]
    with subprocess.Popen([*command, *options, base], stdout=subprocess.DEVNULL) as process:
        try:
            while process.poll() is None and not _listens(port):
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}", process
        finally:
            process.kill()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
