"""What the benchmark scripts share: their command line and their Markdown."""

import argparse
from collections.abc import Collection, Iterable
from pathlib import Path


def new_parser(description: str) -> argparse.ArgumentParser:
    formatter = argparse.RawTextHelpFormatter
    return argparse.ArgumentParser(description=description, formatter_class=formatter)


def parse_rows(parser: argparse.ArgumentParser, known: Collection[str]) -> argparse.Namespace:
    """Adds `out`, a folder, and `rows`, which are all that are known unless some are named."""
    parser.add_argument("out", type=Path)
    parser.add_argument("rows", nargs="*", help=f"default: all of {', '.join(known)}")
    args = parser.parse_args()
    if unknown := set(args.rows) - set(known):
        parser.error(f"unknown row {min(unknown)!r}; choose from {', '.join(known)}")
    args.rows = args.rows or list(known)
    return args


def print_cells(cells: Iterable[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)
