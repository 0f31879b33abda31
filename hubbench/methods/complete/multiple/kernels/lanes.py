"""Short vectors that stay in the processor's registers, which Numba's arrays do not.

In plain Python they are NumPy arrays. Arithmetic works lane by lane, and takes numbers too.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numba import extending
from numba.core import cgutils

from hubbench.arrays import Floats

WIDTH = 16
Lanes = Floats | float

_Function = TypeVar("_Function")
_extending: Any = extending
_cgutils: Any = cgutils
_ir: Any = _cgutils.ir
_types: Any = numba.types
_VECTOR = _ir.VectorType(_ir.DoubleType(), WIDTH)


class _LanesType(_types.Type):  # type: ignore[misc]
    pass


_LANES = _LanesType("lanes")
_extending.register_model(_LanesType)(
    lambda manager, kind: _extending.models.PrimitiveModel(manager, kind, _VECTOR)
)


def _instruction(
    emit: Callable[..., Any], result: Any = _LANES
) -> Callable[[_Function], _Function]:
    """Compile a function as `emit` says, which gets a vector for a number, an address for a row."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def operand(kind: Any, value: Any) -> Any:
            if isinstance(kind, _types.Array):
                data = context.make_array(kind)(context, builder, value).data
                return builder.bitcast(data, _VECTOR.as_pointer())
            if kind == _LANES:
                return value
            first = builder.insert_element(_VECTOR(None), value, _ir.IntType(32)(0))
            return _shuffle(builder, first, [0] * WIDTH)

        emitted = emit(builder, *map(operand, signature.args, values))
        return context.get_dummy_value() if result == _types.none else emitted

    def register(function: Any) -> Any:
        def typer(a: Any, b: Any = None, c: Any = None, d: Any = None) -> Any:
            return result if function.__module__ == __name__ or _LANES in (a, b) else None

        _extending.type_callable(function)(lambda _: typer)
        if function.__module__ == __name__:
            _extending.lower_builtin(function, _types.VarArg(_types.Any))(lower)
        else:
            for kinds in (_LANES, _LANES), (_LANES, _types.float64), (_types.float64, _LANES):
                _extending.lower_builtin(function, *kinds)(lower)
        return function

    return register


def _shuffle(builder: Any, vector: Any, places: list[int]) -> Any:
    return builder.shuffle_vector(
        vector, vector, _ir.VectorType(_ir.IntType(32), len(places))(places)
    )


def _extreme(name: str) -> Callable[..., Any]:
    """Comparing and selecting would become a masked store, after which a load must wait."""

    def emit(builder: Any, a: Any, b: Any) -> Any:
        kind, full_name = _ir.FunctionType(a.type, [a.type] * 2), f"llvm.{name}.v{a.type.count}f64"
        function = _cgutils.get_or_insert_function(builder.module, kind, full_name)
        return builder.call(function, [a, b], fastmath=["nnan"])

    return emit


def _fold(combine: Callable[..., Any]) -> Callable[[_Function], _Function]:
    def emit(builder: Any, vector: Any) -> Any:
        while half := vector.type.count // 2:
            halves = (_shuffle(builder, vector, [*range(s, s + half)]) for s in (0, half))
            vector = combine(builder, *halves)
        return builder.extract_element(vector, _ir.IntType(32)(0))

    return _instruction(emit, _types.float64)


_instruction(lambda builder, a, b: builder.fadd(a, b, flags=["contract"]))(operator.add)
_instruction(lambda builder, a, b: builder.fmul(a, b, flags=["contract"]))(operator.mul)
_instruction(_ir.IRBuilder.fsub)(operator.sub)


@_instruction(lambda builder, row: builder.load(row, align=8))
def load(row: Floats) -> Floats:
    """The row must be contiguous, and `WIDTH` long. Likewise for `store`."""
    return row.copy()


@_instruction(lambda builder, row, lanes: builder.store(lanes, row, align=8), _types.none)
def store(row: Floats, lanes: Lanes) -> None:
    row[:] = lanes


@_instruction(lambda _, lanes: lanes)
def spread(number: float) -> Floats:
    return np.full(WIDTH, number)


@_instruction(lambda builder, a, b, *both: builder.select(builder.fcmp_ordered("<", a, b), *both))
def if_less(a: Lanes, b: Lanes, then: Lanes, otherwise: Lanes) -> Floats:
    return np.where(a < b, then, otherwise)


@_fold(_ir.IRBuilder.fadd)
def total(lanes: Floats) -> float:
    return float(lanes.sum())


@_fold(_extreme("maxnum"))
def largest(lanes: Floats) -> float:
    return float(lanes.max())


@_instruction(_extreme("minnum"))
def minimum(a: Floats, b: Lanes) -> Floats:
    return np.minimum(a, b)


@_instruction(_extreme("maxnum"))
def maximum(a: Floats, b: Lanes) -> Floats:
    return np.maximum(a, b)


def rows(*shape: int) -> Floats:
    """Zeros, with `WIDTH` as a further dimension. Each row starts on a cache line."""
    size = int(np.prod(shape)) * WIDTH
    memory = np.zeros(size + WIDTH)
    start = -memory.ctypes.data // memory.itemsize % WIDTH
    return memory[start : start + size].reshape(*shape, WIDTH)
