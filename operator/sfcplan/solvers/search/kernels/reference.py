"""Lets compiled code pass a named tuple by its address.

Numba passes a tuple of arrays field by field, which for a worker is over two hundred words on
every call. A reference is one word, and its fields are read as if it were the tuple.
"""

# Numba's extension interface has no type annotations.
# mypy: disable-error-code="no-untyped-call, untyped-decorator, override"

from collections.abc import Callable
from typing import Any, cast

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from sfcplan.solvers.search.kernels.worker import Worker


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.target

    def field(self, name: str) -> tuple[int, Any]:
        """A field's position and type. A tuple within the tuple is a reference too."""
        index = self.target.fields.index(name)
        member = self.target[index]
        return index, Reference(member) if isinstance(member, types.BaseNamedTuple) else member


@register_model(Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        pointer = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.field(name)[1]


@lower_getattr_generic(Reference)
def _read_field(_context: Any, builder: Any, reference: Reference, address: Any, name: str) -> Any:
    index, member = reference.field(name)
    place = cgutils.gep_inbounds(builder, address, 0, index)
    return place if isinstance(member, Reference) else builder.load(place)


@intrinsic
def _take_reference(_context: Any, target: Any) -> Any:
    def copy_to_stack(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(target)(target), copy_to_stack


by_reference = cast(Callable[[Worker], Worker], _take_reference)
"""The reference is valid until the calling kernel returns."""
