"""A Numba pipeline for functions that only kernels call.

Numba optimises every function and makes machine code for it, with all that it calls, and does so
again for each caller. Here that is left to the kernel at the top, which compiles several times
faster.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class LinkOnlyCompiler(Compiler):
    """Compiles a routine only as far as its callers need, which saves time."""

    def define_pipelines(self) -> Any:
        codegen = self.state.targetctx.codegen()
        self.state.library = _LinkOnlyLibrary(codegen, self.state.func_id.func_qualname)
        return super().define_pipelines()


class _LinkOnlyLibrary(JITCodeLibrary):
    """Code that is linked into kernels, and never made into machine code of its own."""

    @property
    def codegen(self) -> Any:
        """With no machine code there is no place for an environment, and no need of one."""
        return SimpleNamespace(set_env=lambda name, environment: None)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
