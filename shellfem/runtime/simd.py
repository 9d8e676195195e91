"""Whole vectors at a time, for kernels whose loops are too short for the compiler to vectorise.

A vector is 64 bytes: eight doubles or sixteen singles. LLVM maps it onto whatever registers the
machine has. Positions count the entries of a contiguous array of any shape, and are not checked.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

_BITS = 512
_INT = ir.IntType(32)
_ADDRESS = ir.IntType(8).as_pointer()
_FAST = ["reassoc", "contract"]


class _Vector(types.Type):
    def __init__(self, dtype: types.Float) -> None:
        self.dtype, self.lanes = dtype, _BITS // dtype.bitwidth
        super().__init__(f"shellfem_vector_{dtype}")

    class Model(models.PrimitiveModel):
        def __init__(self, manager: Any, vector: "_Vector") -> None:
            entry = manager.lookup(vector.dtype).get_value_type()
            super().__init__(manager, vector, ir.VectorType(entry, vector.lanes))


register_model(_Vector)(_Vector.Model)


def _declared(builder: Any, name: str, signature: Any) -> Any:
    """One of LLVM's own functions, which it provides on every processor."""
    return builder.module.globals.get(name) or ir.Function(builder.module, signature, name)


def _pointer(context: Any, builder: Any, array_type: Any, array: Any, position: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    vector = context.get_value_type(_Vector(array_type.dtype))
    return builder.bitcast(builder.gep(data, [position]), vector.as_pointer())


def _lanes(_: Any, array: Any) -> Any:
    def generate(context: Any, *_: Any) -> Any:
        return context.get_constant(types.intp, _Vector(array.dtype).lanes)

    return types.intp(array), generate


def _many_registers(_: Any) -> Any:
    def generate(context: Any, *_: Any) -> Any:
        features = context.codegen().magic_tuple()[2].split(",")
        return context.get_constant(types.boolean, "+avx512f" in features)

    return types.boolean(), generate


def _zeros(_: Any, array: Any) -> Any:
    def generate(context: Any, *_: Any) -> Any:
        return context.get_value_type(_Vector(array.dtype))(None)

    return _Vector(array.dtype)(array), generate


def _load(_: Any, array: Any, position: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load(_pointer(context, builder, array, *arguments), align=4)

    return _Vector(array.dtype)(array, types.intp), generate


def _store(_: Any, array: Any, position: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        builder.store(arguments[2], _pointer(context, builder, array, *arguments[:2]), align=4)

    return types.void(array, types.intp, _Vector(array.dtype)), generate


def _spread(_: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        kind = context.get_value_type(_Vector(value))
        first = builder.insert_element(kind(ir.Undefined), arguments[0], _INT(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INT, kind.count)(None))

    return _Vector(value)(value), generate


def _multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.fadd(builder.fmul(*arguments[:2], flags=_FAST), arguments[2], flags=_FAST)

    return a(a, a, a), generate


def _total(_: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        kind = arguments[0].type
        signature = ir.FunctionType(kind.element, [kind.element, kind])
        name = f"llvm.vector.reduce.fadd.v{vector.lanes}f{vector.dtype.bitwidth}"
        reduce = _declared(builder, name, signature)
        return builder.call(reduce, [kind.element(-0.0), arguments[0]], fastmath=_FAST)

    return vector.dtype(vector), generate


def _prefetch(_: Any, array: Any, position: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        place = builder.bitcast(_pointer(context, builder, array, *arguments), _ADDRESS)
        signature = ir.FunctionType(ir.VoidType(), [_ADDRESS, _INT, _INT, _INT])
        fetch = _declared(builder, "llvm.prefetch.p0", signature)
        builder.call(fetch, [place, _INT(0), _INT(2), _INT(1)])  # to read, to level 2, as data

    return types.void(array, types.intp), generate


lanes: Any = intrinsic(_lanes)  #: lanes(array): how many of its entries a vector holds
many_registers: Any = intrinsic(_many_registers)  #: whether they hold 32 vectors, not 8 or fewer
zeros: Any = intrinsic(_zeros)  #: zeros(array): a vector of its type
load: Any = intrinsic(_load)  #: load(array, position)
store: Any = intrinsic(_store)  #: store(array, position, vector)
spread: Any = intrinsic(_spread)  #: spread(number): the same in every lane
multiply_add: Any = intrinsic(_multiply_add)  #: multiply_add(a, b, c) = a b + c
total: Any = intrinsic(_total)  #: total(vector): the sum of its lanes
prefetch: Any = intrinsic(_prefetch)  #: prefetch(array, position): it will be read soon
