"""Sweeps the steepness K of Test 2's coefficient through the C interface, with ctypes.

usage: python3 sweep.py [LIBRARY]

LIBRARY is the path of libnvfem.so.2, if that is not where the system looks for libraries.
"""
import ctypes
import sys
from ctypes import POINTER, byref, c_bool, c_char_p, c_double, c_int, c_int32, c_void_p


class Options(ctypes.Structure):
    """nvfem_options, whole, as it is in the library with this soname."""

    _fields_ = [
        ("degree", c_int), ("n", c_int), ("mesh", c_char_p), ("refine", c_int), ("levels", c_int),
        ("method", c_char_p), ("solver", c_char_p), ("iteration", c_char_p), ("quadrature", c_int),
        ("hessian_error", c_bool), ("h2_error", c_bool), ("form", c_void_p), ("rtol", c_double),
        ("max_steps", c_int), ("verbose", c_void_p), ("verbose_context", c_void_p),
        ("n_yz", c_int * 2),
        ("estimate", c_bool), ("norm", c_char_p), ("max_dofs", c_int32), ("target", c_double),
        ("theta", c_double),
    ]


class Level(ctypes.Structure):
    """The start of nvfem_level. The library owns that struct, so the rest may be left out."""

    _fields_ = [
        ("n", c_int32), ("cells", c_int32), ("dofs", c_int32), ("h", c_double),
        ("l2_error", c_double), ("h1_error", c_double),
    ]


def main() -> None:
    nvfem = ctypes.CDLL(sys.argv[1] if len(sys.argv) > 1 else "libnvfem.so.2")
    nvfem.nvfem_result_level.restype = POINTER(Level)
    error = ctypes.create_string_buffer(2048)

    def check(status: int) -> None:
        if status != 0:
            sys.exit(error.value.decode(errors="replace"))

    problem = c_void_p()
    check(nvfem.nvfem_problem_load(b"test2", byref(problem), error))
    print("K,l2_error,h1_error")
    for steepness in (1, 10, 100, 1000, 10000):
        result = c_void_p()
        check(nvfem.nvfem_problem_set(problem, f"K={steepness}".encode(), error))
        check(nvfem.nvfem_solve(problem, byref(Options(degree=2, n=32)), byref(result), error))
        level = nvfem.nvfem_result_level(result, 0).contents
        print(f"{steepness},{level.l2_error:.6e},{level.h1_error:.6e}")
        nvfem.nvfem_result_destroy(result)
    nvfem.nvfem_problem_destroy(problem)


if __name__ == "__main__":
    main()
