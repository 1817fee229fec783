"""From Python's values to the library's. ctypes itself would wrap or cut many of them silently."""
from __future__ import annotations

import numbers
import os
import sys
from ctypes import c_bool, c_char_p, c_double, c_int
from typing import Any

import numpy as np

from ._errors import BadInput
from ._library import Options, Trace

MAY_BE_ZERO = {"refine"}  # For any other number, the library would take 0 as the default.


def to_text(name: str, value: Any) -> bytes:
    if not isinstance(value, (str, os.PathLike)):
        raise TypeError(f"{name} must be a string or a path, not {value!r}")
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise BadInput(f"{name} holds a null character")
    return encoded


def to_flag(name: str, value: Any) -> bool:
    if value not in (False, True):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def to_real(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if value == 0 and name not in MAY_BE_ZERO:
        raise BadInput(f"{name} must not be 0; None gives the default")
    return float(value)


def to_whole(name: str, value: Any) -> int:
    number = to_real(name, value)
    if not (number.is_integer() and abs(number) < 2**31):
        raise BadInput(f"{name} must be a whole number below 2^31, not {value!r}")
    return int(number)


PRINT_TRACE = Trace(lambda line, context: print(line.decode(errors="replace"), file=sys.stderr))


def to_trace(name: str, value: Any) -> object:
    return PRINT_TRACE if to_flag(name, value) else Trace(0)


CONVERT = {c_char_p: to_text, c_bool: to_flag, c_double: to_real, c_int: to_whole, Trace: to_trace}
KEYWORDS = {field[0]: CONVERT[field[1]] for field in Options._fields_ if field[1] in CONVERT}


def to_options(keywords: dict[str, Any]) -> Options:
    options = Options()
    for name, value in keywords.items():
        if name not in KEYWORDS:
            raise TypeError(f"there is no option {name!r}, but set, {', '.join(KEYWORDS)}")
        if name == "n" and np.ndim(value) == 1 and 1 <= len(value) <= 3:
            options.n, *further = (to_whole(name, count) for count in value)
            options.n_yz = tuple(further)
        elif value is not None:
            setattr(options, name, KEYWORDS[name](name, value))
    return options


def to_setting(name: str, value: Any) -> bytes:
    """Writes a line of a problem file. A sequence becomes a list with spaces, as `box` needs."""
    if isinstance(value, (bool, np.bool_)):
        value = "yes" if value else "no"
    elif isinstance(value, (tuple, list, np.ndarray)):
        value = " ".join(map(str, np.ravel(value)))
    return to_text(name, f"{name}={value}")


def to_source(problem: Any) -> tuple[bytes, bytes | None]:
    """Returns the name of a problem, and its text if it is given by that."""
    given = to_text("the problem", problem)
    if isinstance(problem, os.PathLike):  # A path never means the catalogue's problem of its name.
        return (given if os.path.dirname(given) else b"./" + given), None
    is_file = given.endswith(b".nvf") or os.path.exists(given)
    is_text = b"\n" in given or (b"=" in given and not is_file)
    return (b"problem", given) if is_text else (given, None)
