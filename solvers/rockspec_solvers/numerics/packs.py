"""Packs: the numbers of several lanes in one register of the processor.

In a kernel a pack stands wherever a float can, so one set of equations serves a single history and many. Every lane is
rounded as it would be alone. A comparison gives a mask, which `where` and `any_of` take in place of `if`.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, codegen, config
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model, type_callable

from rockspec.units import Array

Numbers: TypeAlias = Any  # the entries of a flat array, with no check of an index
Packs: TypeAlias = Any  # the same, but an index reads or writes the pack that starts there
Lanes: TypeAlias = Numbers | Packs
Generate: TypeAlias = Callable[..., ir.Value]


_FEATURES = codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
WIDTH = 8 if "+avx512f" in _FEATURES.split(",") else 4
_DOUBLES, _BITS = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(1), WIDTH)


class _Packed(types.Type):  # type: ignore[misc]
    """A variable that is sometimes a pack and sometimes a single value becomes a pack."""

    def __init__(self, name: str, single: type, register: ir.Type) -> None:
        self.single, self.register = single, register
        super().__init__(f"{name}{WIDTH}")

    def unify(self, context: object, other: types.Type) -> types.Type | None:
        return self if isinstance(other, self.single) else None


class _Packs(types.Type):  # type: ignore[misc]
    register = ir.DoubleType().as_pointer()


PACK, MASK = _Packed("pack", types.Number, _DOUBLES), _Packed("mask", types.Boolean, _BITS)
_PACKS = _Packs(f"packs{WIDTH}")


@register_model(_Packed)
@register_model(_Packs)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: object, kind: _Packed | _Packs) -> None:
        super().__init__(manager, kind, kind.register)


@lower_cast(types.Number, _Packed)
@lower_cast(types.Boolean, _Packed)
def _spread(context: Any, builder: ir.IRBuilder, given: types.Type, wanted: _Packed, value: ir.Value) -> ir.Value:
    value = context.cast(builder, value, given, types.float64 if wanted == PACK else types.boolean)
    first = builder.insert_element(ir.Constant(wanted.register, ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None))


def _cast(context: Any, builder: ir.IRBuilder, given: Any, values: Any, wanted: types.Type) -> list[ir.Value]:
    return [context.cast(builder, value, kind, wanted) for kind, value in zip(given, values, strict=True)]


def _define(function: Callable[..., object], count: int, taken: _Packed, given: _Packed, generate: Generate) -> None:
    """Teach numba a function of one or two values, of which at least one is of the packed type `taken`."""

    def result(*kinds: types.Type) -> types.Type | None:
        fits = taken in kinds and all(kind == taken or isinstance(kind, taken.single) for kind in kinds)
        return given if fits else None

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> ir.Value:
        return generate(builder, *_cast(context, builder, signature.args, values, taken))

    if count == 1:
        type_callable(function)(lambda context: lambda a: result(a))
        lower_builtin(function, taken)(lower)
        return
    type_callable(function)(lambda context: lambda a, b: result(a, b))
    for kinds in ((taken, taken), (taken, taken.single), (taken.single, taken)):
        lower_builtin(function, *kinds)(lower)


def _of_llvm(name: str) -> Generate:
    def generate(builder: ir.IRBuilder, *values: ir.Value) -> ir.Value:
        kind = values[0].type
        full_name = f"llvm.{name}.v{WIDTH}f64" if kind == _DOUBLES else f"llvm.{name}.f64"
        shape = ir.FunctionType(kind, [kind] * len(values))
        return builder.call(cgutils.get_or_insert_function(builder.module, shape, full_name), values)

    return generate


def _comparison(sign: str) -> Generate:
    if sign == "!=":  # the only one that holds for NaN
        return lambda builder, a, b: builder.fcmp_unordered(sign, a, b)
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _extreme(sign: str) -> Generate:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, b, a), b, a)


_ARITHMETIC: dict[Callable[..., object], Generate] = {
    operator.add: ir.IRBuilder.fadd,
    operator.iadd: ir.IRBuilder.fadd,
    operator.sub: ir.IRBuilder.fsub,
    operator.isub: ir.IRBuilder.fsub,
    operator.mul: ir.IRBuilder.fmul,
    operator.truediv: ir.IRBuilder.fdiv,
    min: _extreme("<"),
    max: _extreme(">"),
    math.copysign: _of_llvm("copysign"),
}
_UNARY: dict[Callable[..., object], Generate] = {
    operator.neg: ir.IRBuilder.fneg,
    abs: _of_llvm("fabs"),
    math.sqrt: _of_llvm("sqrt"),
}
_SIGNS = {
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
    operator.eq: "==",
    operator.ne: "!=",
}
for _function, _generate in _ARITHMETIC.items():
    _define(_function, 2, PACK, PACK, _generate)
for _function, _generate in _UNARY.items():
    _define(_function, 1, PACK, PACK, _generate)
for _function, _sign in _SIGNS.items():
    _define(_function, 2, PACK, MASK, _comparison(_sign))
_define(operator.and_, 2, MASK, MASK, ir.IRBuilder.and_)
_define(operator.or_, 2, MASK, MASK, ir.IRBuilder.or_)
_define(operator.not_, 1, MASK, MASK, ir.IRBuilder.not_)


def _common(*kinds: types.Type) -> types.Type:
    return PACK if PACK in kinds or MASK in kinds else types.float64


def _fma(typing: object, a: types.Type, b: types.Type, c: types.Type) -> tuple[object, object]:
    """a b + c, in one rounding where the processor can. Unlike fast-math, it is the same in a pack and alone."""

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> ir.Value:
        return _of_llvm("fmuladd")(builder, *_cast(context, builder, signature.args, values, signature.return_type))

    return _common(a, b, c)(a, b, c), generate


def _alone(typing: object, value: types.Type) -> tuple[object, object]:
    """A pack with the value in its first lane, and zero in the others."""

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> ir.Value:
        return builder.insert_element(ir.Constant(_DOUBLES, None), values[0], ir.IntType(32)(0))

    return PACK(types.float64), generate


def _packed(typing: object, value: types.Type) -> tuple[object, object]:
    """A pack with the value in every lane."""
    return PACK(value), lambda context, builder, signature, values: context.cast(builder, values[0], value, PACK)


def _where(typing: object, holds: types.Type, one: types.Type, other: types.Type) -> tuple[object, object]:
    """`one if holds else other`, lane by lane."""

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> ir.Value:
        choices = _cast(context, builder, signature.args[1:], values[1:], signature.return_type)
        return builder.select(values[0], *choices)

    return _common(holds, one, other)(holds, one, other), generate


def _any_of(typing: object, holds: types.Type) -> tuple[object, object]:
    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> ir.Value:
        if holds != MASK:
            return values[0]
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))

    return types.boolean(holds), generate


def _width_of(typing: object, value: types.Type) -> tuple[object, object]:
    return types.intp(value), lambda context, *_: context.get_constant(types.intp, WIDTH if value == PACK else 1)


def _entry(typing: object, value: types.Type, place: types.Type) -> tuple[object, object]:
    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> ir.Value:
        return builder.extract_element(*values) if value == PACK else values[0]

    return types.float64(value, types.intp), generate


def _with_entry(typing: object, value: types.Type, place: types.Type, new: types.Type) -> tuple[object, object]:
    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> ir.Value:
        return builder.insert_element(values[0], values[2], values[1]) if value == PACK else values[2]

    return value(value, types.intp, types.float64), generate


def _numbers_of(typing: object, array: types.Array) -> tuple[object, object] | None:
    """The array must outlive them, as an argument of the kernel does."""

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> ir.Value:
        return context.make_array(array)(context, builder, values[0]).data

    is_flat = array.dtype == types.float64 and array.layout == "C"
    return (types.CPointer(types.float64)(array), generate) if is_flat else None


def _packs_of(typing: object, numbers: types.CPointer) -> tuple[object, object]:
    return _PACKS(types.CPointer(types.float64)), lambda context, builder, signature, values: values[0]


@type_callable(operator.add)
def _type_shifting(typing: object) -> object:
    """`packs + n` starts n entries later."""
    return lambda packs, offset: _PACKS(packs, types.intp) if packs == _PACKS else None


@lower_builtin(operator.add, _Packs, types.Integer)
def _shift(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> ir.Value:
    return builder.gep(values[0], [values[1]], inbounds=True)


def _address(builder: ir.IRBuilder, packs: ir.Value, index: ir.Value) -> ir.Value:
    return builder.bitcast(builder.gep(packs, [index], inbounds=True), _DOUBLES.as_pointer())


@type_callable(operator.getitem)
def _type_reading(typing: object) -> object:
    return lambda packs, index: PACK(packs, types.intp) if packs == _PACKS else None


@lower_builtin(operator.getitem, _Packs, types.Integer)
def _read(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> ir.Value:
    return builder.load(_address(builder, *values), align=8)


@type_callable(operator.setitem)
def _type_writing(typing: object) -> object:
    return lambda packs, index, value: types.none(packs, types.intp, value) if packs == _PACKS else None


@lower_builtin(operator.setitem, _Packs, types.Integer, types.Any)
def _write(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> None:
    builder.store(context.cast(builder, values[2], signature.args[2], PACK), _address(builder, *values[:2]), align=8)


fma: Callable[[float, float, float], float] = intrinsic(_fma)
alone: Callable[[float], float] = intrinsic(_alone)
packed: Callable[[float], float] = intrinsic(_packed)
where: Callable[[bool, float, float], float] = intrinsic(_where)
any_of: Callable[[bool], bool] = intrinsic(_any_of)
width_of: Callable[[float], int] = intrinsic(_width_of)
entry: Callable[[float, int], float] = intrinsic(_entry)
with_entry: Callable[[float, int, float], float] = intrinsic(_with_entry)
numbers_of: Callable[[Array], Numbers] = intrinsic(_numbers_of)
packs_of: Callable[[Numbers], Packs] = intrinsic(_packs_of)


def aligned_zeros(*shape: int) -> Array:
    """They start on a cache line, so that no pack lies across two."""
    room = np.zeros(math.prod(shape) + 7)
    first = -(room.__array_interface__["data"][0] // 8) % 8
    return room[first : first + room.size - 7].reshape(shape)
