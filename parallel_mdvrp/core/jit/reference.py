"""Large NamedTuples that travel between compiled functions as one pointer.

Numba passes a tuple as all its fields, and an array as seven numbers or more. With tuples of
twenty arrays, most of the time to compile, and much of the time of a call, goes into that.
"""

import zlib
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr

_TYPES: dict[Any, "_Reference"] = {}
"""Numba takes far longer to work out a type than it takes to tell whether it is a known one."""


def pass_by_reference(cls: type) -> None:
    @extending.typeof_impl.register(cls)
    def _type_of(value: Any, context: Any) -> "_Reference":
        if (key := _kind(value)) not in _TYPES:
            _TYPES[key] = _Reference(types.BaseTuple.from_types([*map(typeof, value)], cls))
        return _TYPES[key]


def _kind(value: Any) -> Any:
    """All that its Numba type depends on."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        return value.dtype, value.ndim, flags.c_contiguous, flags.f_contiguous, flags.writeable
    if isinstance(value, tuple):
        return type(value), *map(_kind, value)
    return value.dtype if isinstance(value, np.void) else type(value)


class _Reference(types.Type):
    """Numba's type for a pointer to a NamedTuple."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target}")

    def field(self, name: str) -> Any:
        return dict(zip(self.target.fields, self.target.types, strict=True)).get(name)

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        """Spelling out the fields would make every symbol kilobytes long."""
        return f"fields_{zlib.crc32(self.name.encode()):x}", ()


@extending.register_model(_Reference)
class _Pointer(extending.models.PrimitiveModel):
    """How a reference is held in machine code."""

    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, cgutils.voidptr_t)


@extending.unbox(_Reference)
def _unbox(kind: _Reference, value: Any, context: Any) -> Any:
    fields = context.unbox(kind.target, value)
    copy = cgutils.alloca_once_value(context.builder, fields.value)
    pointer = context.builder.bitcast(copy, cgutils.voidptr_t)
    return extending.NativeValue(pointer, is_error=fields.is_error, cleanup=fields.cleanup)


@infer_getattr
class _FieldTypes(AttributeTemplate):
    """Tells Numba the type of each field behind a reference."""

    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.field(name)


@extending.lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    fields = builder.bitcast(pointer, context.get_value_type(kind.target).as_pointer())
    index = kind.target.fields.index(name)
    return _load_constant(builder, cgutils.gep_inbounds(builder, fields, 0, index))


def _load_constant(builder: Any, pointer: Any) -> Any:
    """Number by number, each marked as never changing, so that loops need not read it again."""
    layout = pointer.type.pointee
    if not isinstance(layout, ir.Aggregate):
        value = builder.load(pointer)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value
    value = ir.Constant(layout, ir.Undefined)
    for index in range(len(layout.elements)):
        part = _load_constant(builder, cgutils.gep_inbounds(builder, pointer, 0, index))
        value = builder.insert_value(value, part, index)
    return value
