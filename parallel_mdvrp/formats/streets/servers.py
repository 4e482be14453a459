"""The user's own OSRM server. No proxy is used and no redirect followed, so it alone is told."""

import json
import re
from datetime import date
from typing import Any
from urllib.parse import urlsplit

from parallel_mdvrp.formats.streets.service import Points, TooLargeError
from parallel_mdvrp.model.errors import InputError, RunError
from parallel_mdvrp.model.parts.streets import Router
from parallel_mdvrp.model.support.words import printable

CONNECT_SECONDS, READ_SECONDS, BACKOFF_SECONDS = 5.0, 20.0, 0.5
_BUSY, _TOO_LARGE = (408, 429, 500, 502, 503, 504), (413, 414, 431)
_IN_PATHS = {"car": "driving", "bicycle": "cycling", "foot": "walking"}
_PROBED, _QUICK_POINTS = 8, 50


class Server:
    """A `Service`. It begins with the largest table that OSRM allows by default."""

    block = 100

    def __init__(self, router: Router) -> None:
        from urllib3 import PoolManager, Retry, Timeout

        self.name, self.profile = router.source, _IN_PATHS[router.profile]
        retries = Retry(
            total=4,
            connect=2,
            read=2,
            status_forcelist=_BUSY,
            backoff_factor=BACKOFF_SECONDS,
            raise_on_status=False,
            respect_retry_after_header=False,
        )
        timeout = Timeout(connect=CONNECT_SECONDS, read=READ_SECONDS)
        self._pool = PoolManager(retries=retries, timeout=timeout)

    def version(self, points: Points) -> str:
        """Its map may change. That shows in the table of a few places, or else on the next day."""
        probed = [*points[:: -(-len(points) // _PROBED)], points[-1]]
        try:
            reply = self.table(probed, probed)
        except TooLargeError:
            reply = self.table(probed[:1], probed[-1:])
        seen = reply.get("durations"), reply.get("distances")
        return f"{self.name} {self.profile} {date.today()} {seen}"

    def table(self, origins: Points, targets: Points) -> Any:
        numbers, count = list(map(str, range(len(origins) + len(targets)))), len(origins)
        ends = f"sources={';'.join(numbers[:count])}&destinations={';'.join(numbers[count:])}"
        return self._ask("table", [*origins, *targets], f"{ends}&annotations=duration,distance")

    def route(self, points: Points) -> Any:
        options = "steps=true&geometries=geojson&overview=false&continue_straight=false"
        return self._ask("route", points, options)

    def _ask(self, request: str, points: Points, options: str) -> Any:
        from urllib3.exceptions import HTTPError, ReadTimeoutError

        places = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)
        url = f"{self.name}/{request}/v1/{self.profile}/{places}?{options}&generate_hints=false"
        try:
            response = self._pool.request("GET", url, redirect=False)
        except HTTPError as error:
            if not isinstance(cause := getattr(error, "reason", error), ReadTimeoutError):
                words = printable(str(cause.__cause__ or cause))[:200]
                raise self._failure(f"cannot be reached, or hung up ({words})") from None
            late = self._failure(f"gave no answer within {READ_SECONDS:g} s, three times")
            raise (TooLargeError(str(late)) if len(points) > _QUICK_POINTS else late) from None
        return self._reply(response.status, response.data)

    def _reply(self, status: int, body: bytes) -> Any:
        try:
            reply = json.loads(body)
            code, words = reply["code"], f"{reply['code']}: {reply.get('message', '')}"
        except (ValueError, LookupError, TypeError, RecursionError):
            code, words = None, f"status {status}, and no reply of OSRM's"
        if status == 200 and code == "Ok":
            return reply
        answered = f"answered {printable(words)[:200]!r}"
        if status in _TOO_LARGE or code == "TooBig":
            raise TooLargeError(f"{self.name} {answered} to the smallest request; raise its limits")
        if status in _BUSY:
            raise self._failure(f"{answered}, five times")
        raise InputError(f"{self.name} {answered}; give the address of an OSRM server with the map")

    def _failure(self, cause: str) -> RunError:
        return RunError(f"{self.name} {cause}; check that the server runs, and try again")


def server_address(url: str) -> str:
    """Without any request that was pasted with it."""
    base = re.split(r"/(?:table|route|nearest)/v1\b", url, maxsplit=1)[0].rstrip("/")
    try:
        parts = urlsplit(base)
        is_sound = bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or "@" in parts.netloc or parts.query or parts.fragment:
        # It is not repeated, as it may hold a password.
        raise InputError(
            "a server is given by its address alone, such as http://localhost:5000, "
            "with no password or key"
        )
    return base
