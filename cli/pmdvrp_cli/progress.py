"""Progress on standard error: a live display on a terminal, plain lines elsewhere."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from parallel_mdvrp.model.support.words import printable
from pmdvrp_cli.console import err, notify

if TYPE_CHECKING:
    from parallel_mdvrp.runner.jobs import Progress, Show

SHOWN_LINES = 6
PLAIN_EVERY_S = 5.0


@contextmanager
def live_progress() -> Iterator["Show"]:
    display = _Display()
    if not err.is_interactive:
        yield display.print_now_and_then
        return
    live = Live(console=err, get_renderable=display.drawn, transient=True, redirect_stdout=False)
    with live:
        yield display.remember


class _Display:
    """Keeps the latest progress, and draws or prints it."""

    def __init__(self) -> None:
        self._progress: Progress | None = None
        self._began = self._printed = 0.0
        self._spinner = Spinner("dots", "starting")

    def remember(self, progress: "Progress") -> None:
        if self._progress is None:
            self._began = time.monotonic()
        self._progress = progress

    def print_now_and_then(self, progress: "Progress") -> None:
        self.remember(progress)
        elapsed = time.monotonic() - self._began
        # Ever more rarely, so that the log of a long run stays short.
        if elapsed - self._printed >= max(PLAIN_EVERY_S, elapsed / 10):
            self._printed = elapsed
            notify("; ".join((self._status(progress), *progress.lines[:2])))

    def drawn(self) -> RenderableType:
        if (progress := self._progress) is None:
            return self._spinner
        bar = Table.grid(padding=(0, 1))
        bar.add_row(ProgressBar(1.0, progress.share, width=20), Text(self._status(progress)))
        lines = [printable(line) for line in progress.lines[:SHOWN_LINES]]
        if (more := len(progress.lines) - SHOWN_LINES) > 0:
            lines.append(f"and {more} more")
        return Group(bar, *(Text(line, no_wrap=True, overflow="ellipsis") for line in lines))

    def _status(self, progress: "Progress") -> str:
        status = f"{progress.share:4.0%} after {time.monotonic() - self._began:.0f} s"
        if progress.total == 1:
            return status
        done = f"{progress.done:,} of {progress.total:,} {progress.noun} done"
        return f"{status}, {done}, {progress.running:,} running"
