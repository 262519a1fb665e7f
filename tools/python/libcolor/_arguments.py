"""From what callers pass to what the compiled module takes."""
import os
from numbers import Real
from typing import Any, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Error

Array = NDArray[np.float64]
Path = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
PATH_TYPES = (str, bytes, os.PathLike)
Target = Union[float, str]
White = Union[str, float, Sequence[float], Array, None]
Gamut = Union[str, Sequence[float], Sequence[Sequence[float]], Array, None]
Levels = Union[str, float, tuple[float, float], None]
PerChannel = Union[float, Sequence[float], Array, None]
# Text, a truth or numbers; or for `like`, the Step that made a model or readings.
Value = Any
Given = list[tuple[str, Value]]


def encoded(path: Path) -> bytes:
    """A path, or an option's text."""
    name = os.fsencode(path)
    if b"\0" in name:
        raise Error(f"{path!r} holds a null character. Remove it.")
    return name


def value_of(name: str, value: Any) -> Value:
    """An option's value: text, a truth, or numbers."""
    if name == "like" and not isinstance(value, PATH_TYPES):
        if not hasattr(getattr(value, "model", value), "_step") or callable(value):
            raise TypeError(f"like must be a path, a Fit or Readings, not {type(value).__name__}")
        return getattr(value, "model", value)._step
    if name in ("correction", "spec", "target_of") and not isinstance(value, PATH_TYPES):
        raise TypeError(f"{name} must be the path of a file, not {type(value).__name__}")
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, bool):
        return value
    parts = value if isinstance(value, (list, tuple)) else [value]
    if name in ("gamut", "primaries"):  # also as (x, y) pairs
        parts = [each for part in parts for each in np.ravel(part).tolist()]
    if all(isinstance(part, Real) and abs(float(part)) < float("inf") for part in parts):
        return [float(part) for part in parts]
    between = b".." if name == "levels" else b","
    return between.join(encoded(part if isinstance(part, PATH_TYPES) else str(part)) for part in parts)


def given(**options: Any) -> Given:
    """The options that are set."""
    return [(name, value_of(name, value)) for name, value in options.items()
            if value is not None and value is not False]


def numbers(name: str, values: ArrayLike) -> Array:
    """A copy as finite doubles, in the same shape."""
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        raise Error(f"{name} has masked values. Remove their rows.")
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "fiuO":
            raise TypeError(f"its type is {array.dtype}")
        doubles = np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise Error(f"{name} is not an array of real numbers: {error}") from None
    bad = np.argwhere(~(np.abs(np.atleast_1d(doubles)) < 1e12))
    if len(bad) > 0:
        value = np.atleast_1d(doubles)[tuple(bad[0])]
        raise Error(f"{name}{bad[0].tolist()} is {value}. Give a finite number below 1e12, or drop the row.")
    return doubles


def column(name: str, values: ArrayLike) -> Array:
    """N numbers."""
    array = numbers(name, values)
    if array.ndim == 0 or array.shape[1:] not in ((), (1,)):
        raise Error(f"{name} has the shape {array.shape}. Give one column.")
    return array.reshape(-1)


def triples(name: str, values: ArrayLike, for_greys: str = "") -> Array:
    """N x 3 numbers. One column stands for all three, unless `for_greys` says where that belongs."""
    array = numbers(name, values)
    if not for_greys and array.ndim > 0 and array.shape[1:] in ((), (1,)):
        return np.repeat(array.reshape(-1, 1), 3, axis=1)
    if array.shape[1:] != (3,):
        raise Error(f"{name} has the shape {array.shape}. Give N x 3, {for_greys or 'or one column'}.")
    return array


def drive_levels(values: ArrayLike) -> Array:
    """N x 3 levels in 0..1."""
    return within_range(triples("levels", values))


def within_range(levels: Array) -> Array:
    """Levels in 0..1, with room for rounding."""
    if np.any(levels < -1e-6) or np.any(levels > 1 + 1e-6):
        way = ("divide 8-bit codes by 255, and others by their white" if levels.max() >= 2 else
               "take (x + 1) / 2 of PsychoPy's -1..1, or clip what overshoots")
        raise Error(f"levels run {levels.min():g}..{levels.max():g}. Scale them to 0..1: {way}.")
    return np.clip(levels, 0, 1)


def rows(buffer: bytearray) -> Array:
    """The N x 3 array that the compiled module returned."""
    return np.frombuffer(buffer, dtype=np.float64).reshape(-1, 3)
