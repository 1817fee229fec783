"""What a study has computed."""
from __future__ import annotations

import itertools
import math
import os
from ctypes import c_int, c_void_p
from typing import Any, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import to_text
from ._errors import BadInput, Error, ResultWarning, call
from ._library import MAX_CELL_NODES, Level, lib


class Handle(c_void_p):
    """Owns an nvfem_result. That cannot leave the process, so a pickle of it is NULL."""

    _destroy = lib.nvfem_result_destroy  # The module's names may be gone when Python ends.

    def __del__(self) -> None:
        self._destroy(self)

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Handle, ()


def each(function: Any, handle: Handle) -> Iterator[Any]:
    """Gives the structs that a function of nvfem.h returns for 0, 1, ..., until it returns NULL."""
    pointers = (function(handle, index) for index in itertools.count())
    return (pointer.contents for pointer in itertools.takewhile(bool, pointers))


def to_warning(raw: Any) -> ResultWarning:
    code = raw.code.decode()
    warning = ResultWarning(f"{raw.message.decode(errors='replace')} [{code}]")
    warning.code, warning.level = code, raw.level if raw.level >= 0 else None
    return warning


class Result:
    """The levels of a study, from the coarsest, and the solution on the last of them."""

    levels: list[Level]
    warnings: list[ResultWarning]
    nodes: NDArray[np.float64]  # a row of coordinates for each node
    values: NDArray[np.float64]  # u at the nodes
    cells: NDArray[np.int32]  # a row of nodes for each cell, in the order of nvfem_result_cell
    simplices: NDArray[np.int32]  # the same with only the vertices, as Matplotlib takes triangles
    estimates: NDArray[np.float64]  # of the error on each cell, or NaN if there is none

    def __init__(self, handle: Handle, adaptive: bool) -> None:
        self._handle, self._adaptive = handle, adaptive
        self.levels = [raw.level() for raw in each(lib.nvfem_result_level, handle)]
        self.warnings = [to_warning(raw) for raw in each(lib.nvfem_result_warning, handle)]
        dofs, cells = self.levels[-1].dofs, self.levels[-1].cells
        width = lib.nvfem_result_cell(handle, 0, (c_int * MAX_CELL_NODES)())
        self.values, x = np.empty(dofs), np.empty((dofs, 3))
        self.cells, self.estimates = np.empty((cells, width), np.int32), np.empty(cells)
        arrays: list[NDArray[Any]] = [self.values, x, self.cells, self.estimates]
        dim = lib.nvfem_result_arrays(handle, *(array.ctypes.data for array in arrays))
        self.nodes = x[:, :dim].copy()
        self.simplices = self.cells[:, vertex_columns(dim, width)]

    def __repr__(self) -> str:
        return f"<nvfem.Result, whose level {len(self.levels) - 1} is {self.levels[-1]}>"

    def column(self, name: str) -> NDArray[Any]:
        """Returns a field of the levels, such as "h" or "l2_error"."""
        return np.array([getattr(level, name) for level in self.levels])

    def orders(self, name: str) -> NDArray[np.float64]:
        """Returns the order of an error from the level before to each, as the command's EOC."""
        count = self.column("dofs" if self._adaptive else "cells")
        error = self.column(name)
        rise = np.diff(np.log(np.where(error > 0, error, np.nan)), prepend=np.nan)
        return np.asarray(-self.nodes.shape[1] * rise / np.diff(np.log(count), prepend=np.nan))

    def probe(self, *coordinates: ArrayLike) -> Any:
        """Returns u at x, y and z, or at points whose last axis has those. Outside it is NaN."""
        dim, handle = self.nodes.shape[1], self._live_handle()
        is_whole = len(coordinates) == 1 and dim > 1
        given = coordinates[0] if is_whole else np.stack(np.broadcast_arrays(*coordinates), axis=-1)
        points = np.array(given, dtype=float, order="C")
        if points.shape[-1:] != (dim,):
            raise BadInput(f"a probe in {dim}-D takes {dim} coordinates, each a number or an array")
        u = [lib.nvfem_result_probe(handle, x.ctypes.data) for x in points.reshape(-1, dim)]
        return np.reshape(u, points.shape[:-1]) if points.ndim > 1 else u[0]

    def write_csv(self, path: str | os.PathLike[str]) -> None:
        """Writes the convergence table, as --csv does."""
        call("nvfem_result_write_csv", self._live_handle(), to_text("the path", path))

    def write_vtu(self, path: str | os.PathLike[str]) -> None:
        """Writes the solution for ParaView, as --vtu does."""
        call("nvfem_result_write_vtu", self._live_handle(), to_text("the path", path))

    def _live_handle(self) -> Handle:
        if not self._handle:
            raise Error("a result that was pickled has only its levels, warnings and arrays")
        return self._handle


def vertex_columns(dim: int, width: int) -> list[int]:
    """Finds the vertices among the `width` nodes of a cell, each a mean of `degree` vertices."""
    degree = next(p for p in itertools.count(1) if math.comb(dim + p, dim) == width)
    means = itertools.combinations_with_replacement(range(dim + 1), degree)
    return [k for k, mean in enumerate(means) if mean[0] == mean[-1]]
