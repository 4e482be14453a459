"""Reads a log of past days: a table of day, customer and time of call."""

import os
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from parallel_mdvrp.formats.doubts import Doubt
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.frames import sheet_of
from parallel_mdvrp.formats.tables.layout import find_header, new_table
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.meaning.kinds import Known
from parallel_mdvrp.formats.tables.meaning.matching import matched
from parallel_mdvrp.formats.tables.meaning.words import words
from parallel_mdvrp.formats.tables.sheets.opening import named_sheets
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.tables.table import Column
from parallel_mdvrp.formats.tables.values.clock import read_clock
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.formats.tables.values.times import Times, read_times
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.call_log import CallLog, Order
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import plural, quoted

MAX_ORDERS = 1_000_000
_REMEDY = "it needs the columns day, customer and time"


def read_history(
    source: Any, instance: Instance, *, encoding: str | None = None, notify: Notify = ignore
) -> CallLog:
    """From a CSV file, a workbook, or a table as `from_table` takes it.

    A row with no time is an order made in advance, and one with no customer a day without orders.
    """
    is_file = isinstance(source, str | os.PathLike)
    sheets = named_sheets(source, encoding, notify) if is_file else [sheet_of(source, "the log")]
    columns = next(filter(None, (_columns(sheet, notify) for sheet in sheets)), None)
    if columns is None:
        raise InputError(f"{sheets[0].source} is no log of past days; {_REMEDY}")
    times = read_times(columns["time"])
    days, where = _days(columns, times), columns["time"].sheet.where
    customers = _customers(columns["customer"], instance, notify)
    moments = _moments(columns["time"], times, days, instance)
    earliest: dict[tuple[str, str], float] = {}
    for day, customer, moment in zip(days, customers, moments.tolist(), strict=True):
        if customer is not None:
            earliest[day, customer] = min(moment, earliest.get((day, customer), moment))
    if repeats := sum(customer is not None for customer in customers) - len(earliest):
        notify(f"{where}: a customer's first order of a day counts; {repeats:,} later are left out")
    orders = (Order(who, None if at == -np.inf else at) for (_, who), at in earliest.items())
    return CallLog(len(set(days)), tuple(orders))


def _columns(sheet: Sheet, notify: Notify) -> dict[str, Column] | None:
    if not {"customer", "time"} <= find_header(sheet, Role.CALLS, InstanceOptions()).fields(
        Role.CALLS
    ):
        return None
    if not len(table := new_table(sheet, Role.CALLS, InstanceOptions(), notify, MAX_ORDERS)):
        raise InputError(f"{sheet.where} must have from 1 to {MAX_ORDERS:,} rows below its header")
    try:
        columns = matched(table, Known()).columns
    except Doubt as doubt:
        raise InputError(f"{doubt}; rename one") from None
    blank = replace(table.spare[0], cells=[""] * len(table))
    return {"customer": blank, "time": blank} | columns


def _days(columns: Mapping[str, Column], times: Times) -> list[str]:
    """One name for each day, however it is spelled. A date's is @ and its ordinal."""
    if "day" not in columns:
        columns["time"].require(~np.isnan(times.days), f"has no date, so {_REMEDY}")
        return [f"@{ordinal:.0f}" for ordinal in times.days]
    return columns["day"].parsed(_day_name)


def _day_name(text: str) -> str:
    if tidy(text) in BLANKS:
        raise ValueError("the day is missing")
    dated = read_clock(text) or read_clock(f"{text} 00:00")
    return f"@{dated.day}" if dated and dated.day else " ".join(w.lstrip("0") for w in words(text))


def _customers(column: Column, instance: Instance, notify: Notify) -> list[str | None]:
    """By id; else by id or name in any spelling, if that fits one customer only."""
    ids = instance.ids[instance.num_depots :]
    names = instance.labels[instance.num_depots :] if instance.labels else ids
    loose = {(_loosely(text), id_) for text, id_ in zip((*ids, *names), ids * 2, strict=True)}
    counts, exact = Counter(text for text, _ in loose), set(ids)
    spelled = {text: id_ for text, id_ in loose if text and counts[text] == 1}
    found = column.parsed(lambda text: text if text in exact else spelled.get(_loosely(text)))
    pairs = zip(column.texts, found, strict=True)
    unknown = [*dict.fromkeys(t for t, id_ in pairs if id_ is None and tidy(t) not in BLANKS)]
    if not any(found):
        named = quoted(unknown) or "none"
        raise InputError(f"{column.sheet.where} names no customer of the instance; it has {named}")
    if unknown:
        lacking = plural(len(unknown), "customer")
        notify(
            f"{column.sheet.where}: left out {lacking} that the instance lacks: {quoted(unknown)}"
        )
    return found


def _loosely(name: str) -> str:
    """pandas writes the id 7 as 7.0 once its column has an empty cell."""
    return " ".join(words(re.sub(r"^(\d+)[.,]0$", r"\1", name)))


def _moments(column: Column, times: Times, days: list[str], instance: Instance) -> Floats:
    """Minus infinity for an order that came before its day began."""
    if times.in_minutes and not instance.clock_times:
        problem = "is a time of day or has a unit, but the instance's times are plain numbers"
        column.require(np.isnan(times.values), problem)
    if instance.windows is None:
        raise InputError(f"{instance.name} has no time windows, which a forecast of calls needs")
    begins, ends = instance.windows[: instance.num_depots, 0].min(), instance.windows[:, 1].max()
    dates = np.array([float(day[1:]) if day.startswith("@") else np.nan for day in days])
    is_early = np.isnan(times.values) | (times.values < begins) | (times.days < dates)
    is_late = (times.values > ends) | np.isinf(times.values) | (times.days > dates)
    column.require(is_early | ~is_late, "is after the end of its day")
    return np.where(is_early, -np.inf, times.values)
