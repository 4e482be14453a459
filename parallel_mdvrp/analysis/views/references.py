"""Marks the gaps that are only to the best cost at hand, in every form that a view takes."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import pyarrow as pa

from parallel_mdvrp.analysis.data.groups import AT_HAND
from parallel_mdvrp.analysis.view import Draw, View, sentences, text
from parallel_mdvrp.model.support.words import listed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LAG = "lag"
"""The word for such a gap."""


def with_references(view: View, references: Mapping[str, str]) -> View:
    """`references` name what each instance's gaps are measured against."""
    unknown = [label for label, name in references.items() if name == AT_HAND]
    if not unknown or not len(view.table):
        return view
    caveat = (
        f"No best-known cost applies to {listed(unknown)}. The percentages there are the {_LAG} "
        "behind the best cost at hand, which may itself be far from the optimum."
    )
    return replace(
        view,
        table=_reworded(view.table),
        data=_with_column(view.full_table, references),
        note=sentences(view.note, caveat),
        finding=_as_lag(view.finding),
        caveat=caveat,
        draw=view.draw and partial(_draw_reworded, view.draw),
        details={
            label: partial(_draw_reworded, draw)
            if references.get(label, AT_HAND) == AT_HAND
            else draw
            for label, draw in view.details.items()
        },
    )


def _as_lag(words: str) -> str:
    return re.sub(r"\bgap\b", _LAG, words)


def _reworded(table: pa.Table) -> pa.Table:
    def reworded(field: pa.Field) -> pa.Field:
        heading = _as_lag(field.metadata[b"heading"].decode())
        return field.with_metadata(field.metadata | {b"heading": heading})

    return pa.Table.from_arrays(table.columns, schema=pa.schema(map(reworded, table.schema)))


def _with_column(table: pa.Table, references: Mapping[str, str]) -> pa.Table:
    """A row over several instances has all their references."""
    overall = " or ".join(sorted(set(references.values())))
    has_labels = "instance" in table.column_names
    labels = table["instance"].to_pylist() if has_labels else [""] * len(table)
    names = pa.array([references.get(each, overall) for each in labels], pa.string())
    return table.append_column(text("gap_to"), names)


def _draw_reworded(draw: Draw, figure: "Figure") -> None:
    draw(figure)
    for axes in figure.axes:
        for label in (axes.xaxis.label, axes.yaxis.label):
            if (words := _as_lag(label.get_text())) != label.get_text():
                label.set_text(words.replace("(%)", "(% over best at hand)"))
