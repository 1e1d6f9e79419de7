"""The decorators that compile kernels and their helpers, and a few operations that Numba lacks."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils
from numba.core.registry import CPUDispatcher
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from fvrptw_fast.kernels.cache import cached
from fvrptw_fast.kernels.pipelines import HelperPipeline, KernelPipeline

types: Any = numba.types
Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing and raise nothing, so they need neither reference counts (`_nrt`),
# which are atomic, nor Python's checks for division by zero.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_ENTRY_OPTIONS = {**_OPTIONS, "_nrt": True}


def _widened(kind: Any) -> Any:
    """Return the type with which an argument is passed: any small integer becomes an int64."""
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind


class _Internal(CPUDispatcher):  # type: ignore[misc]
    """A helper's dispatcher. It saves time by compiling no wrapper for Python to call."""

    def get_call_template(self, kinds: Any, named: Any) -> Any:
        """Compile once, rather than for each width of integer and each constant passed.

        Offer only that build: Numba would weigh others too, and warn of records that are alike.
        """
        template, *call = super().get_call_template(tuple(map(_widened, kinds)), named)
        template.cases = [case for case in template.cases if case.args == call[1]]
        return template, *call

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        """Call a twin that has the wrapper, as tests do. Numba would jump to address 0."""
        return self._twin(*arguments, **named)

    @cached_property
    def _twin(self) -> Any:
        return numba.njit(**_ENTRY_OPTIONS)(self.py_func)


def _internal(function: Function, **options: bool) -> Function:
    target_options = {"nopython": True, "no_cpython_wrapper": True, **options, **_OPTIONS}
    return cast(Function, _Internal(function, {}, target_options, pipeline_class=HelperPipeline))


def inline(function: Function) -> Function:
    """Compile a helper on a hot path, to be merged into its callers."""
    return _internal(function, forceinline=True)


def helper(function: Function) -> Function:
    """Compile a helper that is too large or too rarely used to be merged into its callers."""
    return _internal(function, forceinline=False)  # left unsaid, the caller's would be inherited


class _Hook(_Internal):
    """Compiles to one of two helpers, by the type of its first argument."""

    applies: Callable[[Any], bool]
    special: Any
    otherwise: Any

    def compile(self, kinds: Any) -> Any:
        chosen = self.special if self.applies(kinds[0]) else self.otherwise
        entry_point = chosen.compile(kinds)
        if kinds not in self.overloads:
            self.add_overload(chosen.overloads[kinds])
        return entry_point

    def __call__(self, first: Any, *arguments: Any) -> Any:
        chosen = self.special if self.applies(numba.typeof(first)) else self.otherwise
        return chosen(first, *arguments)


def _hook(
    applies: Callable[[Any], bool], otherwise: Callable[..., Any]
) -> Callable[[Function], Function]:
    def as_helper(function: Any) -> Any:
        return function if isinstance(function, _Internal) else inline(function)

    def decorate(function: Function) -> Function:
        special = as_helper(function)
        switch = _Hook(special.py_func, locals={}, targetoptions={"nopython": True})
        switch.applies = applies
        switch.special = special
        switch.otherwise = as_helper(otherwise)
        return cast(Function, switch)

    return decorate


def _member(problem: Any, name: str) -> Any:
    return problem[problem.fields.index(name)]


def hook(plain: Callable[..., Any]) -> Callable[[Function], Function]:
    """Compile a helper for a problem with rules. The plain build calls `plain` instead.

    With each kind of hook, both functions are inlined unless they are marked as `@helper`.
    """
    return _hook(lambda problem: _member(problem, "rules") != types.none, plain)


def day_hook(otherwise: Callable[..., Any]) -> Callable[[Function], Function]:
    """Compile a helper of the day and the traffic build. The others call `otherwise` instead."""
    return _hook(lambda problem: "breaks" in _member(problem, "kinds").dtype.fields, otherwise)


def traffic_hook(otherwise: Callable[..., Any]) -> Callable[[Function], Function]:
    """Compile a helper of the traffic build. The other builds call `otherwise` instead."""
    return _hook(lambda problem: "road_class" in _member(problem, "arcs").dtype.fields, otherwise)


def field_hook(name: str, otherwise: Callable[..., Any]) -> Callable[[Function], Function]:
    """Compile a helper for a record that has this field. For any other, `otherwise` is called."""
    return _hook(lambda record: name in record.fields, otherwise)


def _entry_point(function: Callable[..., Any], **options: bool) -> Any:
    compiled = numba.njit(nogil=True, pipeline_class=KernelPipeline, **options, **_ENTRY_OPTIONS)
    return cached(compiled(function))


def kernel(function: Function) -> Function:
    """Compile an entry point, which releases the GIL and is cached on the disk."""
    return cast(Function, _entry_point(function))


def parallel_kernel(function: Function) -> Function:
    """Compile an entry point that has a `prange` loop."""
    return cast(Function, _entry_point(function, parallel=True))


def address_of(entry_point: Any, *arguments: Any) -> int:
    """Return where a kernel's machine code for such arguments lies, for `call_at`."""
    signature = tuple(map(numba.typeof, arguments))
    entry_point.compile(signature)
    compiled = entry_point.overloads[signature]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def _call_at(
    typing_context: Any, address: Any, core: Any, rules: Any, lanes: Any, index: Any, batch: Any
) -> Any:
    problem = types.NamedTuple([*core.types[:-1], rules], core.instance_class)
    kinds = problem, lanes, types.int64, batch

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        fields = [*cgutils.unpack_tuple(builder, arguments[1])[:-1], arguments[2]]
        values = context.make_tuple(builder, problem, fields), *arguments[3:]
        pointer = context.call_conv.get_function_type(types.none, kinds).as_pointer()
        callee = builder.inttoptr(arguments[0], pointer)
        context.call_conv.call_function(builder, callee, types.none, kinds, values)

    return types.none(types.int64, core, rules, *kinds[1:]), generate


def _value_at(typing_context: Any, address: Any, numbers: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kinds = tuple(numbers)
        pointer = context.call_conv.get_function_type(types.float64, kinds).as_pointer()
        callee = builder.inttoptr(arguments[0], pointer)
        values = cgutils.unpack_tuple(builder, arguments[1])
        status, value = context.call_conv.call_function(
            builder, callee, types.float64, kinds, values
        )
        return builder.select(status.is_error, context.get_constant(types.float64, np.nan), value)

    return types.float64(types.int64, numbers), generate


def threads_started() -> bool:
    """Return whether Numba has started its threads in this process."""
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


def _choose(typing_context: Any, condition: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(*arguments)

    return types.float64(types.boolean, types.float64, types.float64), generate


# Returns `counter[0]` and adds one to it atomically, so no two threads get the same number.
draw_ticket: Callable[[Any], int] = intrinsic(_draw_ticket)

# Assigning a record copies it byte by byte; this copies it in a few vector moves.
copy_record: Callable[[Any, Any], None] = intrinsic(_copy_record)
# Returns the first number if the condition holds, and else the second, without a branch.
choose: Callable[[bool, float, float], float] = intrinsic(_choose)

# Calls a lane's kernel by its address. By name, it would be compiled three more times.
call_at: Callable[..., None] = intrinsic(_call_at)
# Calls a function of a tuple of numbers by its address. If that raises, the value is NaN.
value_at: Callable[[int, tuple[float, ...]], float] = intrinsic(_value_at)

# In Numba, `float` leaves a single-precision number as it is.
double: Callable[[Any], float] = np.float64
# Likewise `int` leaves a narrow integer as it is, and a tuple's items must be alike.
wide: Callable[[Any], int] = np.int64  # type: ignore[assignment]

# Returns the position of a number's lowest set bit.
lowest_bit: Callable[[Any], int] = trailing_zeros
