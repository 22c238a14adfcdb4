"""Function systems that are written in Python."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecgz._library import Call, CData, lib, new_struct, view
from ecgz.errors import ArgumentError


@dataclass(frozen=True)
class Architecture:
    """One form of a model: a weighted sum of functions that have parameters of their own.

    Give a `start`, finite bounds, or both; or for points of the unit disc, the number of `poles`.
    A value from a callback that is not finite rules those parameters out.
    """

    basis: Callable[[NDArray[Any]], ArrayLike]
    """From the parameters to a matrix with a row for each sample and a column for each function."""
    _: KW_ONLY
    start: ArrayLike | None = None
    lower: ArrayLike | None = None
    upper: ArrayLike | None = None
    poles: int = 0
    """If not 0, the parameters are this many complex numbers."""
    fixed: Callable[[NDArray[Any]], ArrayLike] | None = None
    """A term that enters the fit with no coefficient."""
    derivative: Callable[[NDArray[Any], int], ArrayLike] | None = None
    """Of `basis`, by one real parameter; a pole has two. None for finite differences."""
    fixed_derivative: Callable[[NDArray[Any], int], ArrayLike] | None = None


def custom_system(call: Call, architectures: Sequence[Architecture]) -> CData:
    if len({each.poles > 0 for each in architectures}) != 1:
        raise ArgumentError("there must be architectures, and either all or none with poles")

    def evaluate(_context: CData, basis: CData) -> bool:
        chosen = architectures[basis.architecture]
        return _fill(basis, chosen, chosen.basis, chosen.fixed)

    def differentiate(_context: CData, basis: CData, parameter: int) -> bool:
        chosen = architectures[basis.architecture]
        return _fill(basis, chosen, chosen.derivative, chosen.fixed_derivative, parameter)

    system = new_struct("ecgz_system")
    system.domain = lib.ECGZ_DOMAIN_DISC if architectures[0].poles else lib.ECGZ_DOMAIN_BOX
    structs = [_to_c(call, each) for each in architectures]
    system.architectures = call.structs("ecgz_architecture", structs)
    system.architecture_count = len(architectures)
    system.basis = call.callback("ecgz_basis_function", evaluate, False)
    if all(each.derivative and (each.fixed_derivative or not each.fixed) for each in architectures):
        system.derivative = call.callback("ecgz_derivative_function", differentiate, False)
    return system


def to_reals(values: ArrayLike, complex_values: bool) -> NDArray[np.float64]:
    """The library takes a complex number as two real ones."""
    return np.array(values, complex if complex_values else float).ravel().view(np.float64)


def from_reals(pointer: CData, count: int, complex_values: bool) -> NDArray[Any]:
    values = view(pointer, count, np.float64).copy()
    return values.view(complex) if complex_values else values


def _to_c(call: Call, architecture: Architecture) -> CData:
    vectors = {
        name: to_reals(values, architecture.poles > 0)
        for name in ("start", "lower", "upper")
        if (values := getattr(architecture, name)) is not None
    }
    counts = {len(vector) for vector in vectors.values()}
    if architecture.poles:
        counts.add(2 * architecture.poles)
    if len(counts) != 1:
        raise ArgumentError("an architecture needs a start, bounds or poles, all of one length")

    struct = call.keep(new_struct("ecgz_architecture"))
    struct.parameter_count = counts.pop()
    for name, vector in vectors.items():
        setattr(struct, name, call.array("double", vector))
    struct.function_count = _count_functions(architecture, vectors)
    return struct


def _count_functions(architecture: Architecture, vectors: dict[str, NDArray[np.float64]]) -> int:
    if "start" in vectors:
        trial = vectors["start"].copy()
    elif architecture.poles:
        trial = np.zeros(2 * architecture.poles)
    else:
        trial = np.mean(list(vectors.values()), axis=0)
    shape = np.shape(architecture.basis(trial.view(complex) if architecture.poles else trial))
    return shape[1] if len(shape) > 1 else 1


def _fill(
    basis: CData,
    architecture: Architecture,
    functions: Callable[..., ArrayLike] | None,
    fixed: Callable[..., ArrayLike] | None,
    *parameter: int,
) -> bool:
    parameters = from_reals(basis.parameters, basis.parameter_count, architecture.poles > 0)
    if functions:
        shape = basis.sample_count, basis.function_count
        _copy(functions(parameters, *parameter), basis.functions, *shape)
    if fixed:
        _copy(fixed(parameters, *parameter), basis.fixed, basis.sample_count, 1)
    return True


def _copy(returned: ArrayLike, pointer: CData, rows: int, columns: int) -> None:
    matrix = np.asarray(returned)
    if matrix.ndim == 1:
        matrix = matrix[:, np.newaxis]
    if matrix.shape != (rows, columns) or np.iscomplexobj(matrix):
        raise ArgumentError(
            f"a callback gave {matrix.dtype}{matrix.shape}, "
            f"but {rows} samples of {columns} real functions were expected"
        )
    view(pointer, rows * columns, np.float64).reshape(columns, rows)[:] = matrix.T
