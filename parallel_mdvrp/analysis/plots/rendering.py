"""Pictures as bytes, with no window and no trace in matplotlib's global state."""

import io
import warnings
from typing import Any

from parallel_mdvrp.analysis.plots.charts import HEIGHT, WIDTH
from parallel_mdvrp.analysis.plots.restyling import Look
from parallel_mdvrp.analysis.view import Draw

PICTURE_FORMATS = ("png", "svg", "pdf")
_STYLE: dict[str, Any] = {
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": "0.9",
    "legend.frameon": False,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.fonttype": "none",
    "svg.hashsalt": "pmdvrp",
    "text.parse_math": False,  # A $ in a name is no formula.
}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def rendered(draw: Draw, kind: str, look: Look | None = None) -> bytes:
    """The same picture gives the same bytes."""
    from matplotlib import style
    from matplotlib.figure import Figure

    buffer = io.BytesIO()
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure((WIDTH, HEIGHT), layout="constrained")
        draw(figure)
        (look or Look()).apply(figure)
        figure.savefig(buffer, format=kind, dpi=200, metadata=_UNDATED.get(kind))
    return buffer.getvalue()
