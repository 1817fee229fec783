"""The library's failures and warnings, in Python's terms."""
from __future__ import annotations

import ctypes

from ._library import ERROR_SIZE, lib


class Error(Exception):
    """Any failure that nvfem reports."""


class Failed(Error, RuntimeError):
    """A solve did not converge, or a result could not be written."""


class BadInput(Error, ValueError):
    """A problem, a mesh or an option is faulty, or there is too little memory."""


class NotApplicable(Error, ValueError):
    """The method is not defined for this problem or degree."""


class ResultWarning(UserWarning):
    """A reason to doubt a result that was computed all the same."""

    code: str  # a short word, as in the CSV column `warnings`
    level: int | None  # the level that it is about, or None for all


def call(function: str, *arguments: object) -> None:
    """Calls a function of nvfem.h whose last parameter is the error, and raises any failure."""
    error = ctypes.create_string_buffer(ERROR_SIZE)
    status = getattr(lib, function)(*arguments, error)
    if status != 0:
        kind = {1: Failed, 2: BadInput, 3: NotApplicable}[status]
        raise kind(error.value.decode(errors="replace"))
