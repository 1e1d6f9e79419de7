"""Turns a helper into less LLVM code than Numba would, which is what makes compiling quick.

Numba writes some sixty instructions for `plan.visits[index]`, and a dozen around each call and each
temporary. LLVM removes them again, but most of the time goes into writing, parsing and removing
them. A helper needs none of them, because it counts no references and raises nothing. It must not
use a negative index either, unless that is a constant.
"""

from typing import Any

import numba
from llvmlite import ir as llvm
from numba.core import ir, lowering, typed_passes
from numba.core.compiler_machinery import register_pass

types: Any = numba.types

_BYTE = llvm.IntType(8)
_INTEGER = llvm.IntType(64)


class _LeanLower(lowering.Lower):  # type: ignore[misc]
    """Numba's lowering, with short cuts for what helpers do most."""

    def init(self) -> None:
        for block in self.blocks.values():
            block.body = [each for each in block.body if not isinstance(each, ir.Del)]
        super().init()

    def lower_expr(self, result: Any, expression: Any) -> Any:
        if expression.op == "getattr" and isinstance(result, types.NestedArray):
            owner = self.typeof(expression.value.name)
            if isinstance(owner, types.Record):
                record = self.loadvar(expression.value.name)
                return self._nested_array(result, record, owner.offset(expression.attr))
        return super().lower_expr(result, expression)

    def lower_getitem(self, result: Any, expression: Any, array: Any, index: Any, call: Any) -> Any:
        if not self._is_element(array, index):
            return super().lower_getitem(result, expression, array, index, call)
        element = self.typeof(array.name).dtype
        value = self._address(array, index)
        if not isinstance(element, types.Record):  # a record is passed by its address
            value = self.context.unpack_value(self.builder, element, value, self._alignment(array))
        return self.context.cast(self.builder, value, element, result)

    def lower_setitem(self, array: Any, index: Any, source: Any, call: Any) -> None:
        if not self._is_element(array, index):
            super().lower_setitem(array, index, source, call)
            return
        element = self.typeof(array.name).dtype
        value = self._cast_var(source, element)
        address = self._address(array, index)
        self.context.pack_value(self.builder, element, value, address, self._alignment(array))

    def _lower_call_normal(self, function: Any, expression: Any, call: Any) -> Any:
        """Call another helper without a test for an exception."""
        if not isinstance(function, types.Dispatcher) or self.context.enable_boundscheck:
            return super()._lower_call_normal(function, expression, call)
        callee = function.dispatcher.overloads[call.args]
        arguments = self.fold_call_args(
            function, call, expression.args, expression.vararg, expression.kws
        )
        self.context.add_linking_libs([callee.library])
        declared = self.context.declare_function(self.module, callee.fndesc)
        result, kinds = callee.fndesc.restype, callee.fndesc.argtypes
        return self.call_conv.call_function(self.builder, declared, result, kinds, arguments)[1]

    def _is_element(self, array: Any, index: Any) -> bool:
        """Return whether the index picks one element of an array, with no need for a check."""
        kind = self.typeof(array.name)
        if not isinstance(kind, types.Array) or self.context.enable_boundscheck:
            return False
        axes = _axes(self.typeof(index.name))
        are_counts = all(
            isinstance(axis, types.Integer) and getattr(axis, "literal_value", 0) >= 0
            for axis in axes
        )
        return bool(are_counts and len(axes) == kind.ndim and kind.layout == "C")

    def _address(self, array: Any, index: Any) -> Any:
        """Return the address of an element of a contiguous array."""
        builder = self.builder
        kind = self.typeof(array.name)
        model = self.context.data_model_manager[kind]
        fields = self.loadvar(array.name)
        offset = None
        for axis, position in enumerate(self._positions(index)):
            if offset is None:
                offset = position
            else:
                length = builder.extract_value(fields, [model.get_field_position("shape"), axis])
                offset = builder.add(builder.mul(offset, length), position)
        return builder.gep(model.get(builder, fields, "data"), [offset], inbounds=True)

    def _positions(self, index: Any) -> list[Any]:
        """Return an index as a 64-bit integer for each axis."""
        kind = self.typeof(index.name)
        values = [self.loadvar(index.name)]
        if isinstance(kind, types.BaseTuple):
            values = [self.builder.extract_value(values[0], axis) for axis in range(len(kind))]
        return [
            self.context.cast(self.builder, value, axis, types.int64)
            for value, axis in zip(values, _axes(kind), strict=True)
        ]

    def _alignment(self, array: Any) -> int | None:
        return None if self.typeof(array.name).aligned else 1

    def _nested_array(self, kind: Any, record: Any, offset: int) -> Any:
        """Return an array that lies inside a record. All of it but its address is constant."""
        builder = self.builder
        model = self.context.data_model_manager[kind]
        layout = model.get_value_type()
        known = {
            "nitems": kind.nitems,
            "itemsize": kind.strides[-1],
            "shape": list(kind.shape),
            "strides": list(kind.strides),
        }
        fields: list[Any] = [None] * len(layout.elements)
        for name, value in known.items():
            fields[model.get_field_position(name)] = value
        data = builder.gep(builder.bitcast(record, _BYTE.as_pointer()), [_INTEGER(offset)])
        position = model.get_field_position("data")
        data = builder.bitcast(data, layout.elements[position])
        return builder.insert_value(layout(fields), data, position)


def _axes(index: Any) -> list[Any]:
    """Return the type of an index for each axis."""
    return list(index) if isinstance(index, types.BaseTuple) else [index]


@register_pass(mutates_CFG=True, analysis_only=False)
class LeanLowering(typed_passes.NativeLowering):  # type: ignore[misc]
    """The compiler's pass that applies those short cuts."""

    _name = "lean_lowering"
    lowering_class = _LeanLower
