"""nvfem.h in ctypes. The tests hold each struct here to the header."""
from __future__ import annotations

import ctypes
import dataclasses
import os
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p

Measure = float  # The library gives a negative number if it has not measured one.


@dataclasses.dataclass(frozen=True)
class Level:
    """One solve, as nvfem_level in nvfem.h describes it. What was not measured is NaN."""

    n: int
    cells: int
    dofs: int
    h: float
    l2_error: Measure
    h1_error: Measure
    max_error: Measure
    hessian_error: Measure
    iterations: int
    steps: int
    seconds: float
    h2_error: Measure
    cordes: float
    u_min: float
    u_max: float
    u_norm: float
    estimate: Measure
    f_shift: float


class RawLevel(ctypes.Structure):
    _fields_ = [(name, {"int": c_int, "float": c_double, "Measure": c_double}[kind])
                for name, kind in Level.__annotations__.items()]

    def level(self) -> Level:
        values = {name: getattr(self, name) for name in Level.__annotations__}
        for name, kind in Level.__annotations__.items():
            if kind == "Measure" and values[name] < 0:
                values[name] = float("nan")
        return Level(**values)


Trace = ctypes.CFUNCTYPE(None, c_char_p, c_void_p)


class Options(ctypes.Structure):
    """nvfem_options. Each number, flag and string here is a keyword of the module's functions."""

    _fields_ = [
        ("degree", c_int),
        ("n", c_int),
        ("mesh", c_char_p),
        ("refine", c_int),
        ("levels", c_int),
        ("method", c_char_p),
        ("solver", c_char_p),
        ("iteration", c_char_p),
        ("quadrature", c_int),
        ("hessian_error", c_bool),
        ("h2_error", c_bool),
        ("form", c_void_p),
        ("rtol", c_double),
        ("max_steps", c_int),
        ("verbose", Trace),
        ("verbose_context", c_void_p),
        ("n_yz", c_int * 2),
        ("estimate", c_bool),
        ("norm", c_char_p),
        ("max_dofs", c_int),
        ("target", c_double),
        ("theta", c_double),
    ]


class RawWarning(ctypes.Structure):
    _fields_ = [("code", c_char_p), ("message", c_char_p), ("level", c_int)]


ERROR_SIZE = 2048
MAX_CELL_NODES = 35
FORM_SIZE = 8 * ctypes.sizeof(c_void_p)  # No form is passed, so the oldest size serves for ever.

# `make install` puts a link to the library beside this file.
try:
    lib = ctypes.CDLL(os.path.join(os.path.dirname(os.path.abspath(__file__)), "libnvfem.so.2"))
except OSError as failure:
    raise ImportError(f"nvfem cannot load the library of `make install`: {failure}") from failure


def declare(name: str, returned: type | None, *parameters: type) -> None:
    function = getattr(lib, name)
    function.restype, function.argtypes = returned, parameters


declare("nvfem_version", c_char_p)
declare("nvfem_problem_open", c_int, c_char_p, c_char_p, c_void_p, c_int, c_void_p, c_char_p)
declare("nvfem_problem_destroy", None, c_void_p)
declare("nvfem_study", c_int, c_void_p, c_bool, c_void_p, c_size_t, c_size_t, c_size_t, c_void_p,
        c_char_p)
declare("nvfem_result_level", POINTER(RawLevel), c_void_p, c_int)
declare("nvfem_result_warning", POINTER(RawWarning), c_void_p, c_int)
declare("nvfem_result_cell", c_int, c_void_p, c_int, c_void_p)
declare("nvfem_result_arrays", c_int, c_void_p, c_void_p, c_void_p, c_void_p, c_void_p)
declare("nvfem_result_probe", c_double, c_void_p, c_void_p)
declare("nvfem_result_write_csv", c_int, c_void_p, c_char_p, c_char_p)
declare("nvfem_result_write_vtu", c_int, c_void_p, c_char_p, c_char_p)
declare("nvfem_result_destroy", None, c_void_p)

# A child of multiprocessing would wait for ever for the OpenMP threads of its parent. So they are
# ended before a fork, and the next solve starts new ones.
if hasattr(lib, "omp_pause_resource_all"):
    OMP_PAUSE_SOFT = 1
    os.register_at_fork(before=lambda: lib.omp_pause_resource_all(OMP_PAUSE_SOFT))
