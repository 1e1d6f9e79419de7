"""The compilers of kernels and of helpers. With lowering.py, it makes compiling quick.

By itself, Numba optimises each function together with all that it calls, and emits machine code for
the lot. Code that lies ten calls deep would go through that ten times. So a helper here is only
translated, and a kernel links in all the helpers that it needs at once.
"""

import gc
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from types import SimpleNamespace
from typing import Any

from numba.core import codegen, compiler
from numba.core.typed_passes import NativeLowering

from fvrptw_fast.kernels.lowering import LeanLowering

_OBJECTS_A_COLLECTION = 100_000
# Numba's other passes serve closures, array expressions, exceptions and the like, or only check.
_HELPER_PASSES = (
    "TranslateByteCode",
    "FixupArgs",
    "IRProcessing",
    "GenericRewrites",
    "ReconstructSSA",
    "NopythonTypeInference",
    "PreLowerStripPhis",
    "AnnotateTypes",
    "NativeLowering",
    "NoPythonBackend",
)


class KernelPipeline(compiler.Compiler):  # type: ignore[misc]
    """Numba's usual compiler, but each build's symbols have names of their own.

    Numba names a record type by the order in which a process met it. Two builds that two processes
    have cached could thus share a name, and a third that loads both would run the wrong code.
    """

    def define_pipelines(self) -> Any:
        digests = [_digest(kind) for kind in self.state.args]
        self.state.func_id.unique_id += zlib.crc32(str(digests).encode()) << 32
        return super().define_pipelines()


@cache
def _digest(kind: Any) -> int:
    return zlib.crc32(repr(kind).encode())


class HelperPipeline(KernelPipeline):
    """That compiler with only the passes that a helper needs, and a library that is only linked."""

    def define_pipelines(self) -> Any:
        (manager,) = super().define_pipelines()
        manager.passes = [
            (LeanLowering if step is NativeLowering else step, description)
            for step, description in manager.passes
            if step.__name__ in _HELPER_PASSES
        ]
        manager.finalize()
        self.state.args = _Unprinted(self.state.args)
        return [manager]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), function.__qualname__)
        with _collecting_seldom():
            return super().compile_extra(function)


class _Unprinted(tuple[Any, ...]):
    """The types of a helper's arguments. Numba prints them before each pass, and a lane is long."""

    def __str__(self) -> str:
        return "(...)"


class _LinkOnlyLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """A helper's code, which is linked into kernels and never run by itself."""

    _shared_module: Any

    @property
    def codegen(self) -> Any:
        """A stand-in. Numba would store the helper's environment in its machine code."""
        return SimpleNamespace(set_env=lambda name, environment: None)

    def get_pointer_to_function(self, name: str) -> int:
        self._finalized = True
        return 0

    def finalize(self) -> None:
        self._finalized = True

    def _optimize_functions(self, module: Any) -> None:
        """Optimise the helper itself. Numba would set up its passes for each declaration too."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                manager, builder = self._codegen._function_pass_manager()
                manager.run(function, builder)

    def _get_module_for_linking(self) -> Any:
        """Return the helper with all that it calls, for a caller that is not a helper."""
        if self._shared_module is None:
            module = self._final_module.clone()
            callees = self._callees({})
            # LLVM takes a function of Numba's own only if its caller is there already.
            for callee in sorted(callees, key=lambda each: not isinstance(each, _LinkOnlyLibrary)):
                is_helper = isinstance(callee, _LinkOnlyLibrary)
                code = callee._final_module if is_helper else callee._get_module_for_linking()
                module.link_in(code, preserve=True)
            for function in module.functions:
                if not function.is_declaration:
                    function.linkage = "linkonce_odr"  # another helper may bring it too
            self._shared_module = module
        return self._shared_module

    def _callees(self, found: dict[Any, None]) -> dict[Any, None]:
        """Add the libraries that the helper calls, directly or not, in a reproducible order."""
        for callee in self._linking_libraries:
            if callee not in found:
                found[callee] = None
                if isinstance(callee, _LinkOnlyLibrary):
                    callee._callees(found)
        return found


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Run the garbage collector less often inside, as the compiler makes millions of objects.

    Numba compiles under one lock, so no other thread changes the threshold meanwhile.
    """
    youngest, *older = gc.get_threshold()
    if youngest:  # 0 means that the program has switched the collector off
        gc.set_threshold(max(youngest, _OBJECTS_A_COLLECTION), *older)
    try:
        yield
    finally:
        gc.set_threshold(youngest, *older)
