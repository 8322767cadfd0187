"""Hands arrays, and named tuples of them, to compiled code by address.

Numba copies such a tuple field by field, which for a worker is over two hundred words on every
call, and takes forty instructions to index an array. A reference is one word. Compiled code may
ask it for a field, its length, its shape and a single entry, whose index must not be negative.
There are no slices.
"""

# Numba's extension interface has no type annotations.
# mypy: disable-error-code="no-untyped-call, untyped-decorator, override"

import operator
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import from_dtype
from numba.core import cgutils, types
from numba.core.typing import templates
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

_WORD = ir.IntType(64)


class _ArrayType(types.Type):
    """Points at the address of a C-ordered array's data, which its shape follows."""

    def __init__(self, dtype: Any, ndim: int) -> None:
        self.dtype, self.ndim, self.words = dtype, ndim, 1 + ndim
        super().__init__(f"&{dtype}[{ndim}]")

    @property
    def mangling_args(self) -> Any:
        return "Array", ()

    def field(self, name: str) -> tuple[int, Any]:
        return {"shape": (1, types.UniTuple(types.int64, self.ndim))}[name]


class _TupleType(types.Type):
    """Points at its fields, one after another."""

    def __init__(self, kind: str, fields: tuple[tuple[str, Any], ...]) -> None:
        self.fields, self.words = {}, 0
        for name, member in fields:
            self.fields[name] = self.words, member
            self.words += member.words
        self._key = kind, fields
        super().__init__(f"&{kind}")

    @property
    def key(self) -> Any:
        return self._key

    def field(self, name: str) -> tuple[int, Any]:
        return self.fields[name]


class Reference:
    """What a kernel is passed in place of an array, or of a named tuple of arrays."""

    def __init__(self, value: Any) -> None:
        words: list[int] = []
        self._numba_type_ = _describe(value, words)
        self._words = np.array(words, np.int64)
        self._value = value  # keeps the arrays alive
        self.address = self._words.ctypes.data


def _describe(value: Any, words: list[int]) -> Any:
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise ValueError("kernels take only contiguous arrays")
        words += value.ctypes.data, *value.shape
        return _array_type(value.dtype, value.ndim)
    members = [_describe(member, words) for member in value]
    return _TupleType(type(value).__name__, tuple(zip(value._fields, members, strict=True)))


@cache
def _array_type(dtype: Any, ndim: int) -> Any:
    return _ArrayType(from_dtype(dtype), ndim)


class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Any) -> None:
        super().__init__(manager, reference, _WORD.as_pointer())


def _unbox(_reference: Any, value: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(value, "address")
    word = context.pyapi.long_as_longlong(address)
    context.pyapi.decref(address)
    return NativeValue(context.builder.inttoptr(word, _WORD.as_pointer()))


def _read_field(context: Any, builder: Any, reference: Any, address: Any, name: str) -> Any:
    offset, member = reference.field(name)
    if name == "shape":
        axes = range(reference.ndim)
        return context.make_tuple(builder, member, [_word(builder, address, 1 + a) for a in axes])
    return builder.gep(address, [_WORD(offset)], inbounds=True)


for _kind in (_ArrayType, _TupleType):
    register_model(_kind)(_Model)
    unbox(_kind)(_unbox)
    lower_getattr_generic(_kind)(_read_field)

    @templates.infer_getattr
    class _Fields(templates.AttributeTemplate):
        key = _kind

        def generic_resolve(self, reference: Any, name: str) -> Any:
            return reference.field(name)[1]


@templates.infer_global(len)
@templates.infer_global(operator.getitem)
@templates.infer_global(operator.setitem)
class _Indexing(templates.AbstractTemplate):
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        array, *rest = arguments
        if not isinstance(array, _ArrayType):
            return None
        if not rest:
            return types.int64(array)
        index = types.int64 if array.ndim == 1 else types.UniTuple(types.int64, array.ndim)
        return (
            array.dtype(array, index) if len(rest) == 1 else types.none(array, index, array.dtype)
        )


@lower_builtin(len, _ArrayType)
def _length(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    return _word(builder, values[0], 1)


@lower_builtin(operator.getitem, _ArrayType, types.Any)
def _read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = signature.args[0]
    return context.unpack_value(builder, array.dtype, _entry(context, builder, array, *values))


@lower_builtin(operator.setitem, _ArrayType, types.Any, types.Any)
def _write(context: Any, builder: Any, signature: Any, values: Any) -> None:
    array = signature.args[0]
    context.pack_value(
        builder, array.dtype, values[2], _entry(context, builder, array, *values[:2])
    )


def _entry(context: Any, builder: Any, array: Any, address: Any, index: Any) -> Any:
    offset, *inner = [index] if array.ndim == 1 else cgutils.unpack_tuple(builder, index)
    for axis, position in enumerate(inner, start=1):
        offset = builder.add(builder.mul(offset, _word(builder, address, 1 + axis)), position)
    entry = context.get_data_type(array.dtype)
    data = builder.inttoptr(_word(builder, address, 0), entry.as_pointer())
    return builder.gep(data, [offset], inbounds=True)


def _word(builder: Any, address: Any, offset: int) -> Any:
    word = builder.load(builder.gep(address, [_WORD(offset)], inbounds=True))
    # Nothing writes these words, so LLVM may keep them in registers across any store.
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word
