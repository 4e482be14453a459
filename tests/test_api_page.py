"""docs/api.md names every public thing, with the arguments that the code has."""

import inspect
import re
from dataclasses import fields, is_dataclass
from enum import Enum
from pathlib import Path

import pytest

import parallel_mdvrp
from parallel_mdvrp import dynamic
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.runner.results import InstanceResult, MethodResult, RunResult
from tests.test_promises import own_names

PAGE = (Path(__file__).parents[1] / "docs/api.md").read_text(encoding="utf-8")
SECTIONS = {re.match(r"[\w.]+", part)[0]: f"`{part}" for part in PAGE.split("\n### `")[1:]}
PUBLIC = {name: getattr(home, name) for home in (parallel_mdvrp, dynamic) for name in home.__all__}


class Named(str):
    __repr__ = str.__str__


def spelled(default):
    if isinstance(default, Enum):
        return default.value
    if is_dataclass(default) and default == type(default)():
        return Named(f"{type(default).__name__}()")
    return Named(default.__name__) if inspect.isfunction(default) else default


def call(name, function):
    """As the page writes it: with defaults, and without types."""
    bare = [
        each.replace(annotation=each.empty, default=spelled(each.default))
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]
    return f"{name}{inspect.Signature(bare)}"


def test_the_page_has_every_public_name_and_no_other():
    assert {name for name in SECTIONS if "." not in name} == set(PUBLIC)


@pytest.mark.parametrize("name", PUBLIC)
def test_its_arguments_are_those_of_the_code(name):
    thing = PUBLIC[name]
    is_called = not (inspect.isclass(thing) and issubclass(thing, Enum | BaseException))
    assert SECTIONS[name].splitlines()[0] == f"`{call(name, thing) if is_called else name}`"


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isclass(PUBLIC[name])])
def test_every_member_is_described(name):
    thing = PUBLIC[name]
    arguments = {field.name for field in fields(thing)} if is_dataclass(thing) else set()
    for key in own_names(thing) - arguments:
        member = getattr(thing, key)
        shown = call(key, member) if inspect.isroutine(member) and callable(member) else key
        assert f"`{shown}`" in SECTIONS[name] or f"### `{name}.{shown}`" in PAGE


@pytest.mark.parametrize(
    ("kind", "section"),
    [
        (InstanceOptions, "read"),
        (parallel_mdvrp.Instance, "Instance"),
        *((kind, "run") for kind in (RunResult, InstanceResult, MethodResult)),
    ],
)
def test_every_field_is_described(kind, section):
    assert [each.name for each in fields(kind) if f"`{each.name}`" not in SECTIONS[section]] == []
