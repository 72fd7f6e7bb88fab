"""Arithmetic on 16 numbers at once, for kernels. numba does not vectorise such short loops itself.

A value is an LLVM vector, which becomes the processor's SIMD instructions, whichever it has.
Arrays must be C-contiguous floats with a last axis of `LANES`; `row` counts over the other axes.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 16
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_LANES = _LanesType("lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [args[1]])


def _get(_: Any, array: Any, row: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=8)

    return _LANES(array, types.intp), build


def _put(_: Any, array: Any, row: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return types.none(array, types.intp, value), build


def _binary(build: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, x, y: (_LANES(x, y), lambda _, ir, __, args: build(ir, *args)))


get, put = intrinsic(_get), intrinsic(_put)
plus = _binary(lambda builder, x, y: builder.fadd(x, y))
minus = _binary(lambda builder, x, y: builder.fsub(x, y))
later = _binary(lambda builder, x, y: builder.select(builder.fcmp_ordered(">", x, y), x, y))
earlier = _binary(lambda builder, x, y: builder.select(builder.fcmp_ordered("<", x, y), x, y))
