"""Columns of yes and no."""

import numpy as np

from parallel_mdvrp.formats.tables.table import Column
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.model.arrays import Flags
from parallel_mdvrp.model.support.words import quoted

YES = frozenset(("1", "true", "yes", "y", "x", "ja", "wahr", "oui", "vrai", "si"))
NO = frozenset(("0", "false", "no", "n", "nein", "falsch", "non", "faux"))


def answer(text: str) -> bool | None:
    """None if the text is neither yes nor no."""
    word = tidy(text).removesuffix(".0")
    return word in YES if word in YES or word in NO else None


def holds_flags(column: Column) -> bool:
    if any(answer(text) is None for text in column.sample()):
        return False
    texts = column.distinct()
    return bool(texts) and all(answer(text) is not None for text in texts)


def read_flags(column: Column, empty: bool = False) -> Flags:
    def parse(text: str) -> bool:
        if (said := empty if tidy(text) in BLANKS else answer(text)) is None:
            raise ValueError(f"{quoted([text])} is neither yes nor no; write one of the two")
        return said

    return np.array(column.parsed(parse), dtype=bool)
