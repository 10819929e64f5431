"""Keeps numba from work that no kernel needs.

Both savings override private methods of numba, so try each new release of it against the tests.
"""

from llvmlite import binding
from numba.core import caching, codegen, compiler
from numba.core.runtime import rtsys

_NEEDLESS_PASSES = ("inline_closure_likes", "nopython_rewrites")  # helpers have no closures and no array expressions


class _Unfinished(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into a kernel, and is optimised and translated there."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        """The execution engine gets only the variables that numba sets, and none of the functions."""
        whole = self._final_module  # type: ignore[has-type]
        shared = (str(variable) for variable in whole.global_variables if variable.linkage == binding.Linkage.common)
        self._final_module = binding.parse_assembly("\n".join(shared))
        super()._finalize_final_module()
        self._final_module = whole


class HelperCompiler(compiler.Compiler):  # type: ignore[misc]
    """numba would optimise each helper with all that it calls, and make machine code that nobody runs."""

    def define_pipelines(self) -> object:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        pipelines = super().define_pipelines()
        for pipeline in pipelines:
            pipeline.passes = [step for step in pipeline.passes if step[0].name() not in _NEEDLESS_PASSES]
        return pipelines


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """Loading machine code needs numba's runtime, but not its implementations of all of Python and NumPy."""

    def load_overload(self, signature: object, context: object) -> object:
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # a damaged file fails in many ways, and is written again
            self.flush()
            return None
