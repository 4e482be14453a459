"""The fewest vehicles, days beside VROOM, and balance."""

import json
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.bench import Bench
from benchmarks.instances import instance_named, names_in, record_of
from benchmarks.pages import Row
from benchmarks.peers import vroom_days, vroom_peer
from benchmarks.searches import OURS, Search, plans
from parallel_mdvrp import check, read, solve
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.formats.vroom.solution import format_vroom, rounding_of
from parallel_mdvrp.model.support.gaps import gap_of

FEWEST = {
    "li-lim": ("Li and Lim's 18 with shipments", "shipments/li-lim/*.txt", 60),
    "sartori-buriol": ("12 with shipments on real roads", "shipments/sartori-buriol/*-n*.txt", 60),
    "homberger": ("10 of Gehring and Homberger's, with windows", "homberger/*.txt", 30),
}
_DAYS, _BALANCE_SEEDS = 20, 4


def fewest(label: str, bench: Bench) -> Iterator[Row]:
    title, pattern, seconds = FEWEST[label]
    names = [f"{name}+fewest" for name in bench.sample(names_in(pattern))]
    found = plans(bench, [Search(OURS, name, seconds) for name in names])
    pairs = list(zip(found, map(record_of, names), strict=True))
    more = [gap_of(len(plan["routes"]), record.vehicles) for plan, record in pairs]
    longer = [gap_of(p["cost"], r.cost) for (p, r), own in zip(pairs, more, strict=True) if not own]
    totals = sum(len(plan["routes"]) for plan in found), sum(r.vehicles for _, r in pairs)
    counts = *map(str, totals), f"{fmean(more):z.2f}", f"{len(longer)} of {len(pairs)}"
    yield Row("fewest", [title, f"{seconds} s", *counts, f"{fmean(longer):z.2f}" if longer else ""])


def day(bench: Bench, number: int) -> dict[str, Any]:
    """Each solver's check must pass the other's plan, at its cost."""
    problem = vroom_days.new_day(number, vroom_days.size_of(number))
    theirs, seconds = vroom_peer.solve(problem)
    with tempfile.TemporaryDirectory() as folder:
        for name, document in (("day", problem), ("answer", theirs)):
            Path(folder, f"{name}.json").write_text(json.dumps(document), encoding="utf-8")
        instance = read(Path(folder, "day.json"))
        verdict = check(instance, read_solution(Path(folder, "answer.json"), instance))
    plan = solve(instance, time=seconds)
    judged = vroom_peer.judge(problem, json.loads(format_vroom(plan, instance)))
    if verdict.violations or judged["violations"]:
        raise AssertionError(f"day {number}: {verdict.violations or judged['violations']}")
    if abs(judged["cost"] - plan.cost) > sum(
        rounding_of(instance, t) for t in plan.tours(instance)
    ):
        raise AssertionError(f"day {number}: VROOM prices {plan.cost} at {judged['cost']}")
    return {
        "seconds": seconds,
        "VROOM": theirs["summary"],
        "pmdvrp": judged,
        "plan": plan.to_dict(),
    }


def days(bench: Bench) -> Iterator[Row]:
    numbers = bench.sample(range(_DAYS))
    found = bench.results(day, [(number,) for number in numbers])
    for part in (*(numbers[at : at + 5] for at in range(0, len(numbers), 5)), numbers):
        own = [found[number] for number in part]
        sizes = f"{vroom_days.size_of(part[0]):,} to {vroom_days.size_of(part[-1]):,}"
        more = [each["VROOM"]["unassigned"] - each[OURS]["unassigned"] for each in own]
        saved = fmean(-gap_of(each[OURS]["cost"], each["VROOM"]["cost"]) for each in own)
        tally = f"{sum(k > 0 for k in more)}, {more.count(0)}, {sum(k < 0 for k in more)}"
        seconds = f"{fmean(each['seconds'] for each in own):.0f}"
        yield Row("days", [sizes, str(len(own)), seconds, tally, f"{saved:.1f}"])


def balanced(bench: Bench, seed: int) -> dict[str, Any]:
    instance = instance_named("days/wholesaler.xlsx")
    return solve(
        instance, time=bench.seconds(30) + 2 * bench.is_trial, seed=seed, balance=3
    ).to_dict()


def balance(bench: Bench) -> Iterator[Row]:
    seeds = bench.sample(range(_BALANCE_SEEDS))
    for seed, plan in zip(seeds, bench.results(balanced, zip(seeds)), strict=True):
        own = plan["balance"]
        spreads = (f"{own[key]:.0f}" for key in ("former_spread", "spread"))
        yield Row("balance", [str(seed), *spreads, f"{gap_of(plan['cost'], own['cheapest']):.1f}"])


PARTS = {f"fewest-{label}": partial(fewest, label) for label in FEWEST}
PARTS |= {"days": days, "balance": balance}
