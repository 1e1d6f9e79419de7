"""Compiles a helper only as far as its callers need.

Numba optimises each function together with all that it calls, and emits machine code for the lot.
Code that lies ten calls deep would go through that ten times, and only the last result is ever run.
"""

from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler


class _LinkOnlyLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """The kernel that links it in does."""

    def _finalize_final_module(self) -> None:
        """Numba stores a pointer in a global of each function, so those alone must exist."""
        self._finalized = True
        variables = self._get_module_for_linking().global_variables
        wanted = (str(variable) for variable in variables if "NumbaEnv" in variable.name)
        self._final_module = binding.parse_assembly("\n".join(wanted))
        self._final_module.data_layout = self._codegen._data_layout
        super()._finalize_final_module()


class HelperPipeline(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
