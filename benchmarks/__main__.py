"""Renews the manual's figures: python -m benchmarks [PART ...]

Each result is stored for the last commit that changed the product, and is not measured again. So a
measurement that is cut off goes on. A part that is whole writes its rows into the manual.
The instances are looked for under PMDVRP_DATA, and the cores should be idle.

A peer is any installed program for one depot. In its command, {instance} stands for a VRPLIB
file, {seconds} and {seed} for those, and {solution} for the .sol file that it must write.
"""

import argparse
import sys
from fnmatch import fnmatch
from pathlib import Path

from benchmarks import pages
from benchmarks.bench import Bench, LackingError, product_commit
from benchmarks.parts import (
    bounds,
    contests,
    dynamic,
    history,
    papers,
    reading,
    rounds,
    runner,
    size,
    teams,
    working_days,
)

MODULES = (contests, working_days, teams, bounds, size, papers, dynamic, history)
MODULES += (runner, rounds, reading)
PARTS = {name: part for module in MODULES for name, part in module.PARTS.items()}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", default=["*"], help="names or patterns; default: all")
    parser.add_argument("--list", action="store_true", help="each part, with its figures' commit")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--store", type=Path, default=pages.ROOT / "runs/benchmarks")
    parser.add_argument("--at", metavar="COMMIT", help="only write what is stored for that commit")
    parser.add_argument(
        "--trial", action="store_true", help="a brief sample, printed and not written"
    )
    given = parser.parse_args()
    for pattern in given.parts:
        if not any(fnmatch(name, pattern) for name in PARTS):
            parser.error(f"there is no part {pattern!r}; --list names them")
    if faulty := [each for each in given.peer if "{solution}" not in each.partition("=")[2]]:
        parser.error(f"--peer {faulty[0]!r}: give NAME=COMMAND, with {{solution}} in the command")
    return given


def renew(name: str, bench: Bench, commit: str) -> bool:
    try:
        rows = list(PARTS[name](bench))
    except LackingError as error:
        print(f"{name} is left as it is: {error}", file=sys.stderr)
        return False
    for row in rows:
        print(row.table, row.line, flush=True)
    pages.write(rows, dry=bench.is_trial)
    if not bench.is_trial:
        pages.note_commit(name, commit)
    return True


def main() -> None:
    given = arguments()
    names = [name for name in PARTS if any(fnmatch(name, pattern) for pattern in given.parts)]
    if given.list:
        print(*(f"{name:22} {pages.commits().get(name, '')}" for name in names), sep="\n")
        return
    commit = "trial" if given.trial else given.at or product_commit()
    peers = dict(each.split("=", 1) for each in given.peer)
    bench = Bench(given.store.absolute() / commit, peers, given.trial, may_measure=not given.at)
    renewed = [renew(name, bench, commit) for name in names]
    sys.exit(not all(renewed))


if __name__ == "__main__":
    main()
