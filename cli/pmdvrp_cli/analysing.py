"""What the commands that analyse runs share: their options, and the way they answer."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import printable
from pmdvrp_cli.console import notify, out, print_json, say
from pmdvrp_cli.run_options import option
from pmdvrp_cli.tables import print_view

if TYPE_CHECKING:
    from parallel_mdvrp.analysis.catalog import Answer
    from parallel_mdvrp.analysis.plots.restyling import Look

Instances = Annotated[
    list[str] | None, option("--instance", "NAME", "Only this instance; repeatable.")
]
Target = Annotated[float | None, option("--target", "GAP", "A gap to reach, in percent.")]
Probability = Annotated[
    float, typer.Option(metavar="P", help="The probability with which the target must be reached.")
]
Title = Annotated[str | None, option("--title", "TEXT", "The title of the pictures.", "Pictures")]
Size = Annotated[
    str | None, option("--size", "WxH", "Their size in inches, as in 6x4.", "Pictures")
]
_RUNS = "Run folders, or folders of them. Default: latest, the newest under runs/."
_OUT = "A file (.html .png .svg .pdf .csv .parquet .tex .json), or a folder for all views."
_NO_PICTURES = (".html", ".json", ".csv", ".parquet", ".tex")
_FORMATS = "The format of a folder's files; repeatable. Default: png and csv."


@dataclass(frozen=True)
class Request:
    """The options that the commands share."""

    runs: Annotated[
        list[str] | None, typer.Argument(metavar="RUN", help=_RUNS, show_default=False)
    ] = None
    views: Annotated[
        list[str] | None, option("--view", "NAME", "Only this view, such as time; repeatable.")
    ] = None
    instances: Instances = None
    methods: Annotated[
        list[str] | None, option("--method", "NAME", "Only this method; repeatable.")
    ] = None
    reference: Annotated[
        Path | None, option("--reference", "FILE", "Your own costs: a table of instance and cost.")
    ] = None
    names: Annotated[
        list[str] | None, option("--name", "METHOD=TEXT", "What to call a method; repeatable.")
    ] = None
    out: Annotated[Path | None, typer.Option("--out", "-o", metavar="PATH", help=_OUT)] = None
    formats: Annotated[list[str] | None, option("--format", "SUFFIX", _FORMATS)] = None
    as_json: Annotated[bool, option("--json", None, "Print all the figures as JSON.")] = False
    title: Title = None
    size: Size = None

    def answer(self, usual: Sequence[str], **question: Any) -> "Answer":
        from parallel_mdvrp.analysis.library import ask

        focus = {"instances": self.instances or (), "methods": self.methods or ()}
        named = {"reference": self.reference, "names": dict(map(_named, self.names or ()))}
        return ask(self.runs or ["latest"], self.views or (), usual, **focus, **named, **question)

    def tell(self, answer: "Answer", leaving_out: Sequence[str] = ()) -> None:
        """Print the answer, then save it if there is a path."""
        from parallel_mdvrp.analysis.output.documents import as_document
        from parallel_mdvrp.analysis.output.saving import require_savable, save

        look = look_of(self.title, self.size)
        if self.out:
            require_savable(answer, self.out, self.formats or ())
        elif self.formats:
            raise InputError("--format needs a folder to write to; add --out DIR")
        is_picture = self.out and self.out.suffix.lower() not in _NO_PICTURES
        if not is_picture and (self.title is not None or self.size):
            raise InputError("--title and --size are for pictures; add --out FILE.pdf or a folder")
        for notice in answer.notices:
            notify(notice)
        if self.as_json:
            print_json(as_document(answer))
        else:
            _print(answer, leaving_out)
        if self.out:
            written = save(answer, self.out, self.formats or (), look)
            what = written[0] if len(written) == 1 else f"{len(written)} files"
            where = f" in {written[0].parent}" if len(written) > 1 else ""
            (notify if self.as_json else say)(f"Wrote {what}{where}")


def with_request(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's first parameter by the fields of a `Request`."""
    shared = inspect.signature(Request).parameters
    _, *own = inspect.signature(command, eval_str=True).parameters.values()

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        command(Request(**{name: arguments.pop(name) for name in shared}), **arguments)

    parameters = [*shared.values(), *own]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def look_of(title: str | None, size: str | None) -> "Look":
    from parallel_mdvrp.analysis.plots.restyling import Look

    if size is None:
        return Look(title)
    try:
        width, height = map(float, size.lower().split("x"))
    except ValueError:
        raise InputError(
            f"--size is {size!r}; give width and height in inches, as in 6x4"
        ) from None
    return Look(title, (width, height))


def _named(pair: str) -> tuple[str, str]:
    """The method may have parameters, so the last equals sign counts."""
    method, _, name = (part.strip() for part in pair.rpartition("="))
    if not method or not name:
        raise InputError(f"--name {pair!r} must be METHOD=TEXT, such as sisr=Ours")
    return method, name


def _print(answer: "Answer", leaving_out: Sequence[str]) -> None:
    for view in answer.views:
        if answer.named and not len(view.table):
            say(f"These runs have nothing for the view {view.name}.")
        elif answer.named or view.name not in leaving_out:
            print_view(view)
    for finding in ["", *answer.findings]:
        out.print(printable(finding))
