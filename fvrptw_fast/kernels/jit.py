"""How kernels are compiled. Every use of Numba's internals is here or in cache.py."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic

from fvrptw_fast.kernels.cache import cached

types: Any = numba.types
Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing and raise nothing, so they need neither reference counts (`_nrt`),
# which are atomic, nor Python's checks for division by zero.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_ENTRY_OPTIONS = {**_OPTIONS, "_nrt": True}


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind


class _Internal(CPUDispatcher):  # type: ignore[misc]
    """A helper. It is compiled without the wrapper that Python would need, which saves time."""

    def get_call_template(self, kinds: Any, named: Any) -> Any:
        """Compile once, rather than for each width of integer and each constant passed."""
        return super().get_call_template(tuple(map(_widened, kinds)), named)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        """Tests call a twin that has the wrapper. Numba itself would jump to address 0."""
        return self._twin(*arguments, **named)

    @cached_property
    def _twin(self) -> Any:
        return numba.njit(**_ENTRY_OPTIONS)(self.py_func)


def _internal(function: Function, **options: bool) -> Function:
    target_options = {"nopython": True, "no_cpython_wrapper": True, **options, **_OPTIONS}
    return cast(Function, _Internal(function, locals={}, targetoptions=target_options))


def inline(function: Function) -> Function:
    """A helper on a hot path, merged into its callers."""
    return _internal(function, forceinline=True)


def helper(function: Function) -> Function:
    """A helper that is too large or too rarely used to merge."""
    return _internal(function)


def kernel(function: Function) -> Function:
    """An entry point. It releases the GIL and is cached on disk."""
    return cast(Function, cached(numba.njit(nogil=True, **_ENTRY_OPTIONS)(function)))


def parallel_kernel(function: Function) -> Function:
    """An entry point with a `prange` loop."""
    return cast(Function, cached(numba.njit(nogil=True, parallel=True, **_ENTRY_OPTIONS)(function)))


def address_of(entry_point: Any, *arguments: Any) -> int:
    """Where the machine code of a kernel for such arguments lies, for `call_at`."""
    signature = tuple(map(numba.typeof, arguments))
    entry_point.compile(signature)
    compiled = entry_point.overloads[signature]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def _call_at(
    typing_context: Any, address: Any, problem: Any, lanes: Any, index: Any, batch: Any
) -> Any:
    kinds = problem, lanes, types.int64, batch

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer = context.call_conv.get_function_type(types.none, kinds).as_pointer()
        callee = builder.inttoptr(arguments[0], pointer)
        context.call_conv.call_function(builder, callee, types.none, kinds, arguments[1:])

    return types.none(types.int64, *kinds), generate


def threads_started() -> bool:
    try:
        numba.threading_layer()
    except ValueError:
        return False
    return True


def _copy_record(typing_context: Any, target: Any, source: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        cgutils.raw_memcpy(builder, *arguments, context.get_constant(types.intp, target.size), 1)

    return types.none(target, source), generate


def _draw_ticket(typing_context: Any, counter: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", pointer, context.get_constant(types.int64, 1), "monotonic")

    return types.int64(counter), generate


# `counter[0]`, which then goes up by one. No two threads get the same number.
draw_ticket: Callable[[Any], int] = intrinsic(_draw_ticket)

# Assigning a record copies it byte by byte; this copies it in a few vector moves.
copy_record: Callable[[Any, Any], None] = intrinsic(_copy_record)

# Calls a lane's kernel by its address. By name, it would be compiled three more times.
call_at: Callable[..., None] = intrinsic(_call_at)

# In Numba, `float` leaves a single-precision number as it is.
double: Callable[[Any], float] = np.float64
