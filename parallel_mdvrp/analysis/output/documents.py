"""Tables as CSV, Parquet, LaTeX and JSON."""

import csv
import io
import textwrap
from collections.abc import Collection, Sequence
from itertools import accumulate
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from parallel_mdvrp.analysis.catalog import Answer
from parallel_mdvrp.analysis.view import TextTable, View, cells, finite
from parallel_mdvrp.formats.tables.sheets.sheet import as_plain_text
from parallel_mdvrp.model.support.words import printable

_LATEX = str.maketrans(
    {letter: "\\" + letter for letter in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    # At the start of a row, these would be read as part of the \\ before it.
    | {"[": "{[}", "]": "{]}", "*": "{*}"}
)


def as_csv(view: View) -> bytes:
    table, buffer = view.full_table, io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_inert, table.column_names))
    writer.writerows(zip(*(map(_inert, part.to_pylist()) for part in table.columns), strict=True))
    return buffer.getvalue().encode()


def _inert(value: Any) -> Any:
    return as_plain_text(value) if isinstance(value, str) else value


def as_parquet(view: View) -> bytes:
    buffer = io.BytesIO()
    pq.write_table(view.full_table, buffer)
    return buffer.getvalue()


def as_latex(view: View) -> bytes:
    """The table as printed, for the booktabs package."""
    shown = cells(view.table)
    alignment = "".join("r" if numeric else "l" for numeric in shown.numeric)
    lines = [f"% {printable(view.title)}. Needs the package booktabs."]
    lines += [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", *_group_lines(shown)]
    lines += [_latex_row(shown.headings, ()), r"\midrule"]
    for place, row in enumerate(shown.rows):
        lines += [r"\midrule"] * bool(shown.spans and place and place == len(shown.rows) - 1)
        lines.append(_latex_row(row, [at for at, own in enumerate(shown.bold) if place in own]))
    lines.append(r"\bottomrule")
    for part in textwrap.wrap(printable(view.caveat), 80):
        lines.append(rf"\multicolumn{{{len(alignment)}}}{{l}}{{\footnotesize {_tex(part)}}} \\")
    return "\n".join([*lines, r"\end{tabular}", ""]).encode()


def _tex(words: str) -> str:
    return words.translate(_LATEX)


def _latex_row(row: Sequence[str], bold: Collection[int]) -> str:
    parts = (rf"\textbf{{{_tex(c)}}}" if at in bold else _tex(c) for at, c in enumerate(row))
    return " & ".join(parts) + r" \\"


def _group_lines(shown: TextTable) -> list[str]:
    names = [rf"\multicolumn{{{width}}}{{c}}{{{_tex(name)}}}" for name, width in shown.spans]
    ends = zip(shown.spans, accumulate(width for _, width in shown.spans), strict=True)
    rules = [rf"\cmidrule(lr){{{end - width + 1}-{end}}}" for (name, width), end in ends if name]
    return [" & ".join(names) + r" \\", " ".join(rules)] if names else []


def as_document(answer: Answer) -> dict[str, Any]:
    """For JSON. Means over instances stand apart, so that each other row has its instance."""
    runs = [str(run.path) for run in answer.study.runs]
    document: dict[str, Any] = {"folders": runs}
    document |= {"findings": answer.findings, "notices": answer.notices}
    for view in answer.views:
        rows = _rows(view.full_table)
        document[view.name] = [row for row in rows if row.get("instance", "") is not None]
        if means := [row for row in rows if row.get("instance", "") is None]:
            document[f"{view.name}-mean"] = means
    return document


def _rows(table: pa.Table) -> list[dict[str, Any]]:
    rows = table.to_pylist()
    return [{key: finite(value) for key, value in row.items()} for row in rows]
