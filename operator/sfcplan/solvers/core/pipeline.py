"""A shorter Numba pipeline, which makes machine code once for each kernel.

Left to itself, Numba optimises and assembles every function together with all that it calls, so
the innermost ones are compiled a dozen times. Here they stay LLVM IR until a kernel links them.
This builds on Numba's internals, which is why pyproject.toml caps its version.
"""

# mypy: disable-error-code="no-untyped-call, untyped-decorator, misc, assignment"

import copy
from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core import codegen, compiler, registry, types
from numba.core.typing import templates
from numba.extending import lower_builtin

# The others serve features that the solvers do not use, such as closures and array expressions.
_PASSES = {
    "translate_bytecode",
    "fixup_args",
    "ir_processing",
    "generic_rewrites",
    "reconstruct_ssa",
    "nopython_type_inference",
    "strip_phis",
    "ir_legalization",
    "annotate_types",
    "native_lowering",
    "nopython_backend",
}


class _StepLibrary(codegen.JITCodeLibrary):
    def _optimize_functions(self, ll_module: Any) -> None:
        ll_module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True


class _KernelLibrary(_StepLibrary):
    def finalize(self) -> None:
        linked = list(dict.fromkeys(self._linking_libraries))
        for library in linked:  # grows as it is read, so that callers come before their callees
            linked += (each for each in library._linking_libraries if each not in linked)
        own = {each.name for each in self._final_module.functions if not each.is_declaration}
        for library in dict.fromkeys(linked):
            self._final_module.link_in(library._final_module, preserve=True)
        for function in self._final_module.functions:
            if not function.is_declaration and function.name not in own:
                function.linkage = "internal"
        passes, builder = self._codegen._module_pass_manager(opt=2, loop_vectorize=False)
        passes.run(self._final_module, builder)
        self._finalize_final_module()


class Pipeline(compiler.CompilerBase):
    """Compiles a kernel or, with the flag `no_compile`, a step."""

    def define_pipelines(self) -> list[Any]:
        state = self.state
        library = _StepLibrary if state.flags.no_compile else _KernelLibrary
        state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        state.typingctx = _remembering(state.typingctx)
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        manager.passes = [each for each in manager.passes if each[0].name() in _PASSES]
        manager.finalize()
        return [manager]


@cache
def _remembering(typing_context: Any) -> Any:
    """Numba tries every overload of an operator anew for each use. This context asks once."""
    context, resolve = copy.copy(typing_context), typing_context.resolve_function_type
    once = cache(lambda function, arguments: resolve(function, arguments, {}))
    context.resolve_function_type = lambda function, arguments, keywords: (
        resolve(function, arguments, keywords) if keywords else once(function, tuple(arguments))
    )
    return context


def register_step(function: Callable[..., Any], *, inline: bool) -> None:
    """Lets compiled code call the function, which Python can go on calling as it is."""

    @cache
    def compiled(arguments: tuple[Any, ...]) -> Any:
        flags, cpu = compiler.Flags(), registry.cpu_target
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.error_model, flags.forceinline = "numpy", inline
        contexts = cpu.typing_context, cpu.target_context
        return Pipeline(*contexts, None, arguments, None, flags, {}).compile_extra(function)

    class Typing(templates.AbstractTemplate):
        key = function

        def generic(self, arguments: Any, _keywords: Any) -> Any:
            return compiled(tuple(map(types.unliteral, arguments))).signature

    templates.infer_global(function, types.Function(Typing))

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        step = compiled(signature.args)
        context.add_linking_libs([step.library])
        # No step raises, so the check for an exception is left out.
        return context.call_internal_no_propagate(builder, step.fndesc, signature, arguments)[1]
