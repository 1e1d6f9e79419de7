"""Passes a named tuple by its address.

Numba passes a tuple as all its scalars, of which a Problem has up to a hundred. Copying those at
each call makes the search slower, and is a large part of what the compiler has to work through.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing import templates
from numba.extending import intrinsic, lower_getattr_generic, models, register_model

types: Any = numba.types
Tuple = TypeVar("Tuple")


class _Reference(types.Type):  # type: ignore[misc]
    """The type of the address of a named tuple. It is read like the tuple itself."""

    def __init__(self, target: Any) -> None:
        self.target = target
        self.fields = target.fields
        super().__init__(f"reference to {target}")

    @property
    def key(self) -> Any:
        return self.target

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "Reference", (self.target,)

    def __getitem__(self, index: int) -> Any:
        member = self.target[index]
        return _Reference(member) if isinstance(member, types.BaseNamedTuple) else member


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager[kind.target].get_value_type().as_pointer())


@templates.infer_getattr
class _Members(templates.AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind[kind.fields.index(name)] if name in kind.fields else None


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _member(context: Any, builder: Any, kind: _Reference, address: Any, name: str) -> Any:
    index = kind.fields.index(name)
    member = cgutils.gep_inbounds(builder, address, 0, index)
    if isinstance(kind[index], _Reference):
        return member
    return impl_ret_borrowed(context, builder, kind[index], _constant_at(builder, member))


def _constant_at(builder: Any, address: Any) -> Any:
    """Load a value that never changes. LLVM keeps that promise only for scalars."""
    kind = address.type.pointee
    if not isinstance(kind, ir.Aggregate):
        value = builder.load(address)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value
    value = kind(ir.Undefined)
    for index in range(len(kind)):
        part = _constant_at(builder, cgutils.gep_inbounds(builder, address, 0, index))
        value = builder.insert_value(value, part, index)
    return value


def _by_reference(typing_context: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = cgutils.alloca_once_value(builder, arguments[0])
        # LLVM may move the load of a constant anywhere, even before the store above. So the address
        # goes through an empty instruction that LLVM cannot see into, and that may read memory.
        opaque = ir.FunctionType(address.type, [address.type])
        return builder.asm(opaque, "", "=r,0,~{memory}", [address], side_effect=True)

    return _Reference(target)(target), generate


# Returns a stand-in for a named tuple, which lasts until the calling kernel returns.
by_reference: Callable[[Tuple], Tuple] = intrinsic(_by_reference)
