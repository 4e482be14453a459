"""Method parameters that describe and validate themselves."""

from collections.abc import Mapping, Sequence
from dataclasses import Field, dataclass, field, fields
from typing import Any, Self, TypeVar

from parallel_mdvrp.model.errors import InputError

Value = TypeVar("Value", bool, int, float, str, tuple[float, ...])

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def parameter(
    default: Value,
    doc: str,
    *,
    low: float = 0,
    high: float = 1e9,
    choices: Sequence[str] = (),
    alias: str | None = None,
) -> Value:
    """A field of the default's type, within bounds or choices. `alias` is the paper's symbol."""
    rules = {"doc": doc, "low": low, "high": high, "choices": choices, "alias": alias}
    return field(default=default, metadata=rules)


@dataclass(frozen=True)
class Parameters:
    """The base of each method's parameters. It validates them whenever they are made."""

    def __post_init__(self) -> None:
        for spec in fields(self):
            object.__setattr__(self, spec.name, _validated(spec, getattr(self, spec.name)))

    @classmethod
    def field_name(cls, key: str) -> str:
        """The field that a user's key means: its name or its alias, in any case."""
        wanted = key.strip().lower().replace("-", "_")
        for spec in fields(cls):
            if wanted in (spec.name, spec.metadata["alias"]):
                return spec.name
        known = ", ".join(spec.name for spec in fields(cls)) or "none"
        raise InputError(f"unknown parameter {key!r}; the parameters are: {known}")

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """From text or from TOML's values. A list is written `0.4/0.7` as text."""
        return cls(**{cls.field_name(key): value for key, value in values.items()})


def _validated(spec: Field[Any], value: Any) -> Any:
    if isinstance(spec.default, bool):
        return _chosen(spec, value, _TRUTH)
    if isinstance(spec.default, str):
        return _chosen(spec, value, {choice: choice for choice in spec.metadata["choices"]})
    if isinstance(spec.default, tuple):
        parts = value if isinstance(value, list | tuple) and value else str(value).split("/")
        return tuple(_number(spec, part, float) for part in parts)
    return _number(spec, value, type(spec.default))


def _chosen(spec: Field[Any], value: Any, options: Mapping[str, Any]) -> Any:
    word = str(value).strip().lower()
    if word not in options:
        raise InputError(f"{spec.name} is {value!r}; it must be one of {', '.join(options)}")
    return options[word]


def _number(spec: Field[Any], value: Any, kind: type) -> Any:
    low, high = spec.metadata["low"], spec.metadata["high"]
    try:
        number = float(str(value))
    except ValueError:
        number = float("nan")
    if not low <= number <= high or (kind is int and not number.is_integer()):
        noun = "a whole number" if kind is int else "a number"
        raise InputError(f"{spec.name} is {value!r}; it must be {noun} from {low:g} to {high:g}")
    return kind(number)
