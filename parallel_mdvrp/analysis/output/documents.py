"""Tables as CSV, Parquet, LaTeX and JSON."""

import csv
import io
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from parallel_mdvrp.analysis.catalog import Answer
from parallel_mdvrp.analysis.view import View, cells, finite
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
    writer.writerow(table.column_names)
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
    heading, *rows = (
        " & ".join(cell.translate(_LATEX) for cell in row) + r" \\"
        for row in (shown.headings, *shown.rows)
    )
    alignment = "".join("r" if numeric else "l" for numeric in shown.numeric)
    lines = [f"% {printable(view.title)}. Needs the package booktabs."]
    lines += [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", heading, r"\midrule", *rows]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""]).encode()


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
