"""Writes one day's places, fleet and roads in a random mix of spellings, units and layouts."""

import io
import json
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import openpyxl

from parallel_mdvrp.model.support.roads import NO_ROAD
from parallel_mdvrp.model.support.words import clock_text, number_text
from tests.sheets import saved, workbook

MIDNIGHT = datetime(2025, 6, 2, tzinfo=UTC)
MINUTES = {"min": 1, "minutes": 1, "s": 1 / 60, "seconds": 1 / 60, "h": 60, "hours": 60}
KILOMETRES = {"km": 1, "m": 0.001, "metres": 0.001, "mi": 1.609344, "miles": 1.609344}
HEADINGS = {
    "id": ["id", "code", "site id", "location code"],
    "latitude": ["lat", "latitude", "gps latitude", "ship to latitude"],
    "longitude": ["lon", "longitude", "lng", "dest longitude"],
    "demand": ["demand", "total weight kg", "order quantity", "number of boxes", "demand 1"],
    "service": ["service", "service times", "customer delivery service time", "unloading time"],
    "opens": ["opens", "tw start", "earliest arrival", "time window start 1", "ready time"],
    "closes": ["closes", "tw end", "latest delivery time", "time window end 1", "deliver before"],
    "window": ["window", "time windows", "delivery window"],
    "depot": ["depot", "home base", "start depot", "warehouse id"],
    "count": ["number of vehicles", "vehicle count", "fleet size"],
    "capacity": ["capacity", "vehicle capacity", "max weight kg", "payload"],
    "max_duration": ["max duration", "maximum route duration", "shift length"],
}
STYLES = [
    str.capitalize,
    lambda words: words.replace(" ", "_"),
    lambda words: words.upper().replace(" ", "_"),
    lambda words: words.title().replace(" ", ""),
]
CLOCKS = {
    "24 hours": lambda time: clock_text(time % 1440),
    "past 24": clock_text,
    "am and pm": lambda time: f"{MIDNIGHT + timedelta(minutes=time):%I:%M %p}",
    "dates": lambda time: f"{MIDNIGHT + timedelta(minutes=time):%Y-%m-%d %H:%M}",
    "a zone": lambda time: (
        (MIDNIGHT + timedelta(minutes=time)).replace(tzinfo=timezone(timedelta(hours=-5)))
    ).isoformat(),
    "Unix": lambda time: MIDNIGHT.timestamp() + 60 * time,
}


class Spelling:
    """After `write`, `options` read the files, and `doubts` holds what may be refused.

    A doubt maps words of the refusal to the options that settle it.
    """

    def __init__(self, instance, rng, folder):
        self.instance, self.rng, self.folder = instance, rng, folder
        self.options, self.doubts, self.sheets = {}, {}, {}
        self.style = rng.choice(STYLES)
        self.form = rng.choice(["commas", "semicolons", "tabs", "aligned", "workbook"])
        self.order = rng.sample(range(len(instance.ids)), len(instance.ids))

    def write(self):
        """Returns the main file."""
        columns = self.places() | self.demands() | self.windows()
        columns |= self.lengths("service", self.instance.service)
        if self.rng.choice([True, False]):
            self.table("Vehicles", self.fleet(), "fleet")
        else:
            columns |= self.limits(np.arange(self.instance.num_depots), len(self.order))
        main = self.split(columns)
        self.roads()
        if self.form == "workbook":
            saved(self.folder, merged(workbook(**self.sheets), self.rng), "plan.xlsx")
        return main

    def heading(self, field, unit=""):
        name = self.rng.choice(HEADINGS[field])
        if unit and self.rng.choice([True, False]):
            return f"{self.style(name)} ({unit})"
        # In CamelCase, a unit of one letter would read as part of the last word.
        return self.style(f"{name} {unit}" if unit[1:] else name) + f"_{unit}" * (len(unit) == 1)

    def places(self):
        longitudes, latitudes = self.instance.coords.T
        return {
            self.heading("id"): self.instance.ids,
            self.heading("latitude"): latitudes,
            self.heading("longitude"): longitudes,
            "Address": [f"{place + 1} High Street" for place in self.order],
        }

    def demands(self):
        heading = self.rng.choice([self.heading("demand")] * 4 + ["Bultos"])
        if heading == "Bultos":
            self.doubts["demand=Bultos"] = {"columns": {"demand": heading}}
        return {heading: [amount or "" for amount in self.instance.demand]}

    def lengths(self, field, minutes):
        unit = self.rng.choice([*MINUTES, "clock"])
        if unit == "clock":
            return {self.heading(field): list(map(clock_text, minutes))}
        return {self.heading(field, unit): np.round(minutes / MINUTES[unit], 6)}

    def windows(self):
        way = self.rng.choice([*CLOCKS, "a unit", "no unit", "one column"])
        sides = dict(zip(("opens", "closes"), self.instance.windows.T, strict=True))
        if way == "one column":
            ends = ([CLOCKS["24 hours"](time) for time in times] for times in sides.values())
            return {self.heading("window"): list(map("-".join, zip(*ends, strict=True)))}
        if way in CLOCKS:
            return {self.heading(f): list(map(CLOCKS[way], times)) for f, times in sides.items()}
        unit = self.rng.choice(["s", "min", "h"])
        if way == "no unit" and unit != "min":
            self.doubts[f"--time-unit {unit}"] = {"time_unit": unit}
        stated = unit if way == "a unit" else ""
        return {self.heading(f, stated): np.round(t / MINUTES[unit], 6) for f, t in sides.items()}

    def limits(self, depots, rows, counted=True):
        columns = {self.heading("capacity"): self.instance.capacity[depots]}
        columns |= self.lengths("max_duration", self.instance.max_duration[depots])
        if counted:
            columns[self.heading("count")] = self.instance.vehicles[depots]
        return {name: [*cells, *[""] * (rows - len(cells))] for name, cells in columns.items()}

    def fleet(self):
        counted, depots = self.rng.choice([True, False]), np.arange(self.instance.num_depots)
        depots = depots if counted else np.repeat(depots, self.instance.vehicles.astype(int))
        return self.limits(depots, len(depots), counted) | {
            "Vehicle": [f"Van {row + 1}" for row in range(len(depots))],
            self.heading("depot"): [self.instance.ids[depot] for depot in depots],
        }

    def split(self, columns):
        """Says which places are depots, and leaves `order` as the files list them."""
        count, way = self.instance.num_depots, self.rng.choice(["type", "option", "table"])
        depots = [place for place in self.order if place < count]
        if way == "table":
            customers = [place for place in self.order if place >= count]
            self.order = depots + customers
            self.table("Depots", columns, "depots", depots)
            return self.table("Customers", columns, rows=customers)
        if way == "type":
            columns["Type"] = ["Warehouse"] * count + ["Customer"] * (len(self.order) - count)
        else:
            self.options["depot_id"] = self.instance.ids[:count]
        return self.table("Stops", columns, rows=self.order)

    def table(self, title, columns, option=None, rows=None):
        names = self.rng.sample(list(columns), len(columns))
        rows = rows or range(len(columns[names[0]]))
        path = self.save(title, [names, *([columns[name][at] for name in names] for at in rows)])
        if option and self.form != "workbook":
            self.options[option] = path
        return path

    def save(self, title, rows, gapped=False):
        if self.form == "workbook":
            self.sheets[title] = [[None if cell == "" else cell for cell in row] for row in rows]
            return self.folder / "plan.xlsx"
        form = "commas" if gapped and self.form == "aligned" else self.form
        return saved(self.folder, as_text(rows, form), f"{title}.txt")

    def roads(self):
        way = self.rng.choice([self.grids, self.grids, self.pairs, self.reply])
        own = np.ix_(self.order, self.order)
        tables = (self.instance.distances[own], self.instance.durations[own])
        way(*(np.where(table == NO_ROAD, np.nan, table) for table in tables))

    def units(self):
        return self.rng.choice(list(KILOMETRES)), self.rng.choice(list(MINUTES))

    def grids(self, distances, durations):
        length, time = self.units()
        self.options["matrix"] = self.grid("Distances", length, distances / KILOMETRES[length])
        self.options["durations"] = self.grid("Travel times", time, durations / MINUTES[time])

    def grid(self, title, unit, values):
        gap = self.rng.choice(["", 0, -1, "null", 99_999_999, 2**31 - 1])
        cells = [[gap if np.isnan(value) else value for value in row] for row in values.round(7)]
        if np.array_equal(values, values.T, equal_nan=True) and self.rng.choice([True, False]):
            half = self.rng.choice([np.triu_indices, np.tril_indices])(len(values))
            filler = self.rng.choice(["", 0])
            for origin, target in zip(*half, strict=True):
                cells[origin][target] = filler if origin != target else 0
        ids = [self.instance.ids[place] for place in self.order]
        rows = [[name, *row] for name, row in zip(ids, cells, strict=True)]
        layout = self.rng.choice(["unit in the corner", "ids", "two labels", "no labels"])
        if layout == "unit in the corner":
            return self.save(title, [[unit, *ids], *self.rng.sample(rows, len(rows))], True)
        if layout == "two labels":
            cells = [["zip", "id", *ids], *([f"Z{at}", *row] for at, row in enumerate(rows))]
        elif layout == "ids":
            cells = [["", *ids], *rows]
        return self.save(f"{title} ({unit})", cells, True)

    def pairs(self, distances, durations):
        (length, time), ids = self.units(), [self.instance.ids[place] for place in self.order]
        ends = self.rng.choice([("from", "to"), ("origin id", "destination id")])
        rows = [[*map(self.style, ends), f"Distance ({length})", f"Duration ({time})"]]
        for origin, target in np.argwhere(distances > 0):
            values = distances[origin, target], durations[origin, target]
            scaled = np.round(np.divide(values, (KILOMETRES[length], MINUTES[time])), 7)
            rows.append([ids[origin], ids[target], *scaled])
        self.options["matrix"] = self.save("Distances", rows)

    def reply(self, distances, durations):
        spots, unit = self.instance.coords[self.order].tolist(), self.rng.choice(["km", "mi", "m"])
        metres, seconds = listed(1000 * distances), listed(60 * durations)
        scaled = {"distances": listed(distances / KILOMETRES[unit]), "durations": seconds}
        ends = {key: [{"location": spot} for spot in spots] for key in ("sources", "destinations")}
        replies = [
            {"code": "Ok", "distances": metres, "durations": seconds, **ends},
            {**scaled, **ends, "metadata": {"query": {"units": unit}}},
            {"distances": metres, "times": seconds, "info": {}},
            {"sources_to_targets": scaled, "units": unit},
        ]
        text = json.dumps(self.rng.choice(replies))
        self.options["matrix"] = saved(self.folder, text, "reply.json")


def listed(values):
    return np.where(np.isnan(values), None, values).tolist()


def as_text(rows, form):
    mark = "," if form == "semicolons" else "."
    rows = [
        [cell if isinstance(cell, str) else number_text(cell).replace(".", mark) for cell in row]
        for row in rows
    ]
    if form == "aligned":
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows = [list(map(str.ljust, row, widths)) for row in rows]
    separator = {"commas": ",", "semicolons": ";", "tabs": "\t", "aligned": "  "}[form]
    return "".join(separator.join(row) + "\n" for row in rows)


def merged(content, rng):
    """Merges some of the cells that repeat the one above them."""
    book, data = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    for sheet in (book[title] for title in ("Stops", "Customers") if title in book):
        for column in list(sheet.iter_cols(min_row=2)):
            for upper, lower in zip(column[::2], column[1::2], strict=False):
                if upper.value == lower.value and rng.choice([True, False]):
                    sheet.merge_cells(f"{upper.coordinate}:{lower.coordinate}")
    book.save(data)
    return data.getvalue()
