"""A vector of single-precision numbers, for the screens. LLVM maps it to the processor's registers.

`+` and `*` work on each element, and their second operand may be a number. `<=` and `!=` give an
integer with a bit for each element. All of this works only inside a kernel.

Numba can vectorise plain loops too, but it cannot turn their comparisons into bits this cheaply.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core.typing import templates
from numba.extending import intrinsic, lower_builtin, models, register_model

WIDTH = 16

Vector = Any
types: Any = numba.types
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INDEX = ir.IntType(32)
_INTEGER = ir.IntType(64)


class _VectorType(types.Type):  # type: ignore[misc]
    """The type that Numba gives a vector."""


_VECTOR = _VectorType("vector")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def _as_vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """Return a vector as it is, and for a number a vector that repeats it."""
    if kind == _VECTOR:
        return value
    number = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(_FLOATS(None), number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))


def _define(operation: Callable[..., Any], result: Any, emit: Callable[..., Any]) -> None:
    """Teach Numba an operator for a vector and a second vector or number."""

    def typed(_: Any, kinds: Any, named: Any) -> Any:
        return result(*kinds) if len(kinds) == 2 and kinds[0] == _VECTOR else None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, values[0], _as_vector(context, builder, values[1], signature.args[1]))

    template = type("VectorOperator", (templates.AbstractTemplate,), {"generic": typed})
    templates.infer_global(operation)(template)
    lower_builtin(operation, _VectorType, types.Any)(generate)


def _comparison(sign: str) -> Callable[..., Any]:
    def emit(builder: Any, first: Any, second: Any) -> Any:
        flags = builder.fcmp_ordered(sign, first, second)
        return builder.zext(builder.bitcast(flags, ir.IntType(WIDTH)), _INTEGER)

    return emit


_define(operator.add, _VECTOR, ir.IRBuilder.fadd)
_define(operator.mul, _VECTOR, ir.IRBuilder.fmul)
_define(operator.le, types.int64, _comparison("<="))
_define(operator.ne, types.int64, _comparison("!="))


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    """Return the address of an element of a contiguous array."""
    return builder.gep(context.make_array(kind)(context, builder, array).data, [index])


def _load(typing_context: Any, array: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, *arguments)
        return builder.load(builder.bitcast(address, _FLOATS.as_pointer()), align=4)

    return _VECTOR(array, types.int64), generate


def _store(typing_context: Any, array: Any, first: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, array, *arguments[:2])
        builder.store(arguments[2], builder.bitcast(address, _FLOATS.as_pointer()), align=4)

    return types.none(array, types.int64, vector), generate


def _gather(typing_context: Any, array: Any, indices: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = _address(context, builder, indices, *arguments[1:])
        vector = _FLOATS(None)
        for element in map(_INDEX, range(WIDTH)):
            index = builder.zext(builder.load(builder.gep(start, [element])), _INTEGER)
            number = builder.load(_address(context, builder, array, arguments[0], index))
            vector = builder.insert_element(vector, number, element)
        return vector

    return _VECTOR(array, indices, types.int64), generate


def _filled(typing_context: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _as_vector(context, builder, arguments[0], number)

    return _VECTOR(number), generate


def _where(typing_context: Any, bits: Any, chosen: Any, other: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.trunc(arguments[0], ir.IntType(WIDTH))
        return builder.select(
            builder.bitcast(flags, ir.VectorType(ir.IntType(1), WIDTH)),
            _as_vector(context, builder, arguments[1], chosen),
            _as_vector(context, builder, arguments[2], other),
        )

    return _VECTOR(types.int64, chosen, other), generate


def _least(typing_context: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (lows,) = arguments
        step = WIDTH
        while step := step // 2:
            order = ir.VectorType(_INDEX, WIDTH)([k ^ step for k in range(WIDTH)])
            others = builder.shuffle_vector(lows, lows, order)
            lows = builder.select(builder.fcmp_ordered("<", lows, others), lows, others)
        return builder.extract_element(lows, _INDEX(0))

    return types.float32(vector), generate


# These three take contiguous arrays, which must reach WIDTH elements beyond `first`.
load: Callable[[Any, int], Vector] = intrinsic(_load)  # array[first : first + WIDTH]
store: Callable[[Any, int, Vector], None] = intrinsic(_store)
gather: Callable[[Any, Any, int], Vector] = intrinsic(_gather)  # array[indices[first : ...]]

# Returns a vector that repeats one number.
filled: Callable[[float], Vector] = intrinsic(_filled)

# Takes each element from the first vector where its bit is set, and otherwise from the second.
where: Callable[[int, Vector, Vector], Vector] = intrinsic(_where)

# Returns the smallest element.
least: Callable[[Vector], float] = intrinsic(_least)
