"""For numba: a value that holds `LANES` numbers, and is computed with as one.

The compiler cannot vectorize a short loop, an FFT or a sort, but these are the same for every
point of a map or series of a batch. So each lane is one of those, and a kernel reads as if there
were no others. LLVM splits the value over whatever vector registers the processor has.

Numba's cache notices a change to a kernel's own file only: after editing this one, delete `*.nbi`.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function, unpack_tuple
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

LANES = 16
_CACHE_LINE = 64  # bytes
_INDICES = ir.VectorType(ir.IntType(32), LANES)
# Callers leave out an intrinsic's first argument, which its own annotations do not allow for.
_intrinsic: Callable[..., Callable[..., Any]] = intrinsic


class _Lanes(types.Type):
    def __init__(self, dtype: types.Type) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(_Lanes)
def _model(manager: Any, kind: _Lanes) -> Any:
    vector = ir.VectorType(manager.lookup(kind.dtype).get_value_type(), LANES)
    return models.PrimitiveModel(manager, kind, vector)


def workspace(*shape: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros of (*shape, LANES), placed so that no load straddles a cache line."""
    size = int(np.prod(shape)) * LANES
    room = np.zeros(size + _CACHE_LINE, dtype)
    start = -room.ctypes.data % _CACHE_LINE // room.itemsize
    return room[start : start + size].reshape(*shape, LANES)


@_intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The numbers of a C-ordered array from `index` on, unchecked.

    The index of a `workspace` leaves out the last axis.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = context.get_value_type(signature.return_type)
        return builder.load(_address(context, builder, signature, values), align=4, typ=vector)

    return _Lanes(array.dtype)(array, index), emit


@_intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=4)

    return types.void(array, index, _Lanes(array.dtype)), emit


@_intrinsic
def filled(_: Any, number: Any) -> Any:
    return _Lanes(number)(number), lambda _, builder, __, values: _filled(builder, *values)


@_intrinsic
def where_above(_: Any, value: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values[:2]), *values[2:])

    return then(value, value, then, then), emit


@_intrinsic
def ordered(_: Any, first: Any, second: Any) -> Any:
    """The smaller and the larger integer of each lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        below = builder.icmp_signed("<", *values)
        pair = builder.select(below, *values), builder.select(below, *values[::-1])
        return context.make_tuple(builder, signature.return_type, pair)

    return types.UniTuple(first, 2)(first, first), emit


@_intrinsic
def truncated(_: Any, value: Any) -> Any:
    """As int32. The numbers must fit."""
    kind = _Lanes(types.int32)
    return kind(value), lambda _, builder, __, values: builder.fptosi(*values, _INDICES)


@_intrinsic
def times_i(_: Any, value: Any, factor: Any) -> Any:
    """Times `factor * 1j`. Each two lanes are a complex number, as in an array's complex view."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs, number = values
        swapped = builder.shuffle_vector(pairs, pairs, _INDICES([n ^ 1 for n in range(LANES)]))
        signed = builder.fmul(_filled(builder, number), pairs.type([-1.0, 1.0] * (LANES // 2)))
        return builder.fmul(swapped, signed, flags=["contract"])

    return value(value, value.dtype), emit


def _filled(builder: Any, number: Any) -> Any:
    first = builder.insert_element(
        ir.VectorType(number.type, LANES)(None), number, ir.IntType(32)(0)
    )
    return builder.shuffle_vector(first, first, _INDICES(None))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind, index_kind = signature.args[:2]
    if kind.layout != "C":
        raise TypeError(f"Lanes need a C-ordered array, not {kind}.")
    array = context.make_array(kind)(context, builder, values[0])
    indices = [(values[1], index_kind)]
    if isinstance(signature.args[1], types.BaseTuple):
        indices = list(zip(unpack_tuple(builder, values[1]), index_kind, strict=True))
    offset, *others = (context.cast(builder, *index, types.intp) for index in indices)
    for axis, index in enumerate(others, 1):
        offset = builder.add(builder.mul(offset, builder.extract_value(array.shape, axis)), index)
    if len(indices) < kind.ndim:
        offset = builder.mul(offset, offset.type(LANES))
    vector = context.get_value_type(_Lanes(kind.dtype))
    return builder.bitcast(builder.gep(array.data, [offset]), vector.as_pointer())


def _define_binary(instruction: str, *operations: Callable[..., Any]) -> None:
    """The right operand can be a plain number, which is then used in every lane."""
    options = {"flags": ["contract"]} if instruction.startswith("f") else {}

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (left, right), (lanes, other) = values, signature.args
        if other != lanes:
            right = _filled(builder, context.cast(builder, right, other, lanes.dtype))
        return getattr(builder, instruction)(left, right, **options)

    def result(left: Any, right: Any) -> Any:
        fits = right == left or isinstance(right, types.Integer | types.Float)
        return left if isinstance(left, _Lanes) and fits else None

    for operation in operations:
        lower_builtin(operation, _Lanes, types.Any)(emit)
        type_callable(operation)(lambda _: result)


def _define_unary(function: str, operation: Callable[..., Any]) -> None:
    @lower_builtin(operation, _Lanes)
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        name = f"llvm.{function}.v{LANES}f{signature.return_type.dtype.bitwidth}"
        kind = ir.FunctionType(values[0].type, [values[0].type])
        return builder.call(get_or_insert_function(builder.module, kind, name), values)

    type_callable(operation)(lambda _: lambda value: value if isinstance(value, _Lanes) else None)


_define_binary("fadd", operator.add, operator.iadd)
_define_binary("fsub", operator.sub, operator.isub)
_define_binary("fmul", operator.mul)
_define_binary("fdiv", operator.truediv)
_define_binary("and_", operator.and_)
_define_binary("or_", operator.or_)
_define_unary("fabs", abs)
_define_unary("sqrt", math.sqrt)
