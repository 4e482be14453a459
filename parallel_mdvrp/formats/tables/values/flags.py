"""Columns of yes and no."""

import numpy as np

from parallel_mdvrp.formats.tables.table import Column
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.model.arrays import Flags
from parallel_mdvrp.model.support.words import quoted

YES = frozenset(("1", "true", "yes", "y", "x", "ja", "wahr", "oui", "vrai", "si"))
NO = frozenset(("0", "false", "no", "n", "nein", "falsch", "non", "faux"))
YES |= {"active", "available", "in service", "\u2713"}
NO |= {"inactive", "unavailable", "not available", "out of service", "nee"}


def answer(text: str) -> bool | None:
    """None if the text is neither yes nor no."""
    word = tidy(text).removesuffix(".0")
    return word in YES if word in YES or word in NO else None


def holds_flags(column: Column, *others: str) -> bool:
    """`others` are further words that it may hold."""

    def are_flags(texts: list[str]) -> bool:
        return all(answer(text) is not None or tidy(text) in others for text in texts)

    return are_flags(column.sample) and bool(column.distinct) and are_flags(column.distinct)


def read_flags(column: Column, empty: bool = False) -> Flags:
    def parse(text: str) -> bool:
        if (said := empty if tidy(text) in BLANKS else answer(text)) is None:
            raise ValueError(f"{quoted([text])} is neither yes nor no; write one of the two")
        return said

    return np.array(column.parsed(parse), dtype=bool)
