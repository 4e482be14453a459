"""The tables of a run of kind "dynamic". They are described in docs/methods/dynamic.md."""

import json
from pathlib import Path

import pyarrow as pa

from parallel_mdvrp.model.call_log import CallLog, Order
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.store.files import run_file
from parallel_mdvrp.store.schema import HISTORY

KIND = "dynamic"
POLICIES = STATIC, PARTIAL, REACTIVE = "static", "partial", "reactive"

SCENARIO_SETTINGS = ("advance", "request_prob", "peak")
POLICY_SETTINGS = ("epochs", "horizon", "threshold", "waiting", "moves", "forecast")

_DAY = [
    ("instance", pa.string()),
    # Numbers the policies with their settings, in the order of the grid.
    ("setup", pa.int32()),
    ("day", pa.int32()),
]

DAYS = pa.schema(
    [
        *_DAY,
        ("seed", pa.int64()),
        ("policy", pa.string()),
        *((name, pa.float64()) for name in SCENARIO_SETTINGS),
        ("epochs", pa.int64()),  # Like the next five, null for the static policy.
        ("horizon", pa.float64()),
        ("threshold", pa.float64()),
        ("waiting", pa.string()),
        ("moves", pa.int64()),
        ("forecast", pa.string()),  # Folders of earlier releases lack it.
        ("distance", pa.float64()),
        ("vehicles", pa.int64()),
        ("served", pa.int64()),
        ("rejected", pa.int64()),
        ("cpu_s", pa.float64()),
    ]
)
"""One row for each checked day of each setup."""

STOPS = pa.schema(
    [
        *_DAY,
        ("vehicle", pa.int32()),  # From 1. Null for a rejected request, as are its times.
        ("depot", pa.string()),
        ("stop", pa.string()),  # A customer, or the depot at the end.
        ("called", pa.float64()),  # Null for an advance customer.
        ("leave", pa.float64()),
        ("start", pa.float64()),
    ]
)
"""One row for each leg driven, in order, and for each rejected request."""

DAY_TABLES = {"stops": STOPS, "days": DAYS}
"""In the order of writing, so that a day on record has its stops."""


def save_history(folder: Path, log: CallLog) -> None:
    with run_file(folder / HISTORY) as file:
        file.write(json.dumps(vars(log)).encode())


def load_history(folder: Path) -> CallLog:
    try:
        stored = json.loads((folder / HISTORY).read_bytes())
        return CallLog(int(stored["days"]), tuple(Order(*order) for order in stored["orders"]))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{folder / HISTORY} is damaged ({error}); restore it") from None
