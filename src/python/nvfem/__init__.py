"""Finite elements for elliptic equations in nondivergence form.

A problem is a name from the catalogue, the path of a problem file, or the text of one. The options
are those of the command `nvfem`, with _ in the place of -, and None gives the default. `set` maps
keys and `let` names of the problem to their new values.

>>> result = nvfem.solve("test2", degree=2, n=32, set={"K": 50})
>>> result.levels[-1].l2_error, result.values.max(), result.probe(0.5, 0.25)
"""
from __future__ import annotations

import os
import warnings
from ctypes import byref, c_char_p, c_void_p, sizeof
from typing import Any, Mapping, Sequence, SupportsFloat, Union

from ._arguments import to_options, to_setting, to_source
from ._errors import BadInput, Error, Failed, NotApplicable, ResultWarning, call
from ._library import FORM_SIZE, Level, RawLevel, lib
from ._result import Handle, Result

__all__ = ["solve", "converge", "adapt", "Result", "Level", "Error", "Failed", "BadInput",
           "NotApplicable", "ResultWarning"]
__version__: str = lib.nvfem_version().decode()

Problem = Union[str, "os.PathLike[str]"]
Option = Union[None, SupportsFloat, Sequence[int], str, "os.PathLike[str]"]


def solve(problem: Problem, *, set: Mapping[str, object] | None = None,
          **options: Option) -> Result:
    """Solves on one mesh."""
    if options.get("levels") is not None:
        raise TypeError("solve has one level; use converge, or the option refine")
    return _study(problem, set, options, adaptive=False)


def converge(problem: Problem, *, set: Mapping[str, object] | None = None,
             **options: Option) -> Result:
    """Solves on `levels` meshes, by default 4, each the uniform refinement of the one before."""
    if options.get("levels") is None:
        options["levels"] = 4
    return _study(problem, set, options, adaptive=False)


def adapt(problem: Problem, *, set: Mapping[str, object] | None = None,
          **options: Option) -> Result:
    """Refines where the estimated error is large, up to `target`, `max_dofs` or `levels`."""
    return _study(problem, set, options, adaptive=True)


def _study(problem: Problem, settings: Mapping[str, object] | None, keywords: dict[str, Any],
           adaptive: bool) -> Result:
    if settings is not None and not isinstance(settings, Mapping):
        raise TypeError(f"set takes a mapping such as {{'K': 50}}, not {settings!r}")
    options = to_options(keywords)
    lines = [to_setting(name, value) for name, value in (settings or {}).items()]
    opened, handle = c_void_p(), Handle()
    try:
        call("nvfem_problem_open", *to_source(problem), (c_char_p * len(lines))(*lines), len(lines),
             byref(opened))
        call("nvfem_study", opened, adaptive, byref(options), sizeof(options), FORM_SIZE,
             sizeof(RawLevel), byref(handle))
    finally:
        lib.nvfem_problem_destroy(opened)
    result = Result(handle, adaptive)
    # As in the command, a warning that recurs on a later level is given only for that one.
    last = {warning.code: warning.level for warning in result.warnings}
    for warning in result.warnings:
        if warning.level in (None, last[warning.code]):
            warnings.warn(warning, stacklevel=3)
    return result
