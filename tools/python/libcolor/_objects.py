"""The library's objects. None of them changes once made, so threads may share them."""
from __future__ import annotations

from numbers import Integral
from typing import Optional, Sized, TypeVar, Union

from numpy.typing import ArrayLike

from . import _core
from ._arguments import (PATH_TYPES, Array, Path, PerChannel, column, drive_levels, encoded, given, rows,
                         triples)
from ._core import Error
from ._results import Finding, Outcome, findings_in

Self = TypeVar("Self", bound="Held")
MOST_READINGS = 1_000_000


class Held:
    """One of the library's objects, and the files that it came from, which save() will not replace."""
    _capsule: object
    _files: tuple[bytes, ...] = ()

    @classmethod
    def _of(cls: type[Self], capsule: object, files: tuple[bytes, ...] = ()) -> Self:
        made = object.__new__(cls)
        made._capsule = capsule
        made._files = files
        return made

    def __deepcopy__(self: Self, memo: object) -> Self:
        return self


def capsule_of(name: str, value: object, kind: type[Held]) -> object:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a libcolor.{kind.__name__}, not {type(value).__name__}")
    return value._capsule


class Ramp(Held):
    """Red, green and blue curves from signal to signal, continuous until table() or save() samples them.

    Ramp() is the identity. Ramp(values) joins evenly spaced values, N x 3 or one column, where 1 is white.
    """

    # Whether it was made with `strict`, which then holds for its files too.
    _strict = False

    def __init__(self, values: Optional[ArrayLike] = None) -> None:
        self._capsule = _core.make_ramp(None if values is None else triples("values", values))

    def table(self, points: Union[int, ArrayLike, Path] = 256, *, optimize: bool = False) -> Array:
        """The ramp's heights as an N x 3 array, held to 0..1 or to a named output's range.

        `points` is a number of evenly spaced points, or two or more ascending positions, or an output: a name
        from `gammalut formats`, such as "amdgpu", or a capabilities file. `optimize` chooses the heights with
        the least error between the points.
        """
        if isinstance(points, PATH_TYPES):
            return rows(_core.table(self._capsule, None, given(caps=points, optimize=optimize)))
        if isinstance(points, Integral):
            return rows(_core.table(self._capsule, None, given(points=int(points), optimize=optimize)))
        positions = column("points", points)
        if len(positions) < 2:
            raise Error(f"points is {positions.tolist()}. Give two or more ascending positions, or a number.")
        return rows(_core.table(self._capsule, positions, given(optimize=optimize)))

    def adjust(self, *, gamma: PerChannel = None, brightness: PerChannel = None, contrast: PerChannel = None,
               gain: PerChannel = None, temperature: Optional[float] = None, invert: bool = False,
               video_levels: bool = False) -> Ramp:
        """A new ramp, with the picture adjusted before this one acts.

        `gamma`, `brightness` and `contrast` are one number or three, and `gain` is three; 1 is neutral.
        `temperature` is night light, in kelvin. `video_levels` squeezes the result into 16..235.
        """
        options = given(gamma=gamma, brightness=brightness, contrast=contrast, gain=gain,
                        temperature=temperature, invert=invert, video_levels=video_levels)
        return Ramp._of(_core.adjust(self._capsule, options), self._files)._held_strictly(self._strict)

    def _held_strictly(self, strict: bool) -> Ramp:
        self._strict = bool(strict)
        return self

    def save(self, path: Path, *, format: Optional[str] = None, points: Optional[int] = None,
             caps: Optional[Path] = None, on_limit: Optional[str] = None, optimize: bool = False,
             api: Optional[str] = None, symbol: Optional[str] = None, icc_version: Optional[int] = None,
             peak_luminance: Optional[float] = None, bare: bool = False, strict: bool = False,
             description: Optional[str] = None, bits: Optional[int] = None) -> None:
        """Writes a file as `gammalut convert` does, whole or not at all. The extension tells the format.

        With `bits`, "mem", "bin", "csv" and a header for the api "plain" hold whole numbers of that depth.
        With `strict`, any warning about the ramp or this file is an Error, and nothing is written.
        """
        _core.save(self._capsule, encoded(path), list(self._files), given(
            format=format, points=points, caps=caps, on_limit=on_limit, optimize=optimize, api=api,
            symbol=symbol, icc_version=icc_version, peak_luminance=peak_luminance, bare=bare,
            description=description, bits=bits, strict=strict or self._strict))

    @property
    def signal(self) -> Optional[str]:
        """The curve of the signal that it is for, such as "2.2" or "pq 0.005..800", where that is known."""
        return _core.describe_ramp(self._capsule)["signal"] or None

    @property
    def outcome(self) -> Optional[Outcome]:
        """For a calibration: what it is expected to do to its display, with any adjustments."""
        outcome = _core.describe_ramp(self._capsule)["outcome"]
        return Outcome(*outcome) if outcome else None

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What was found while reading, fitting and calibrating."""
        return findings_in(_core.describe_ramp(self._capsule))

    def __repr__(self) -> str:
        fields = _core.describe_ramp(self._capsule)
        return f"<libcolor.Ramp from {fields['source']}{fields['settings'] and ': '}{fields['settings']}>"


class Readings(Held):
    """Measurements of a display, in the order in which they were taken.

    `levels` are in 0..1: N x 3, or one column for greys. Give a colorimeter's `xyz`, N x 3, or a photometer's
    `luminance`, in cd/m2. As in a file, a white of 1 or 100 is taken as relative, and `white_luminance` then
    gives it in cd/m2. `loaded` is the ramp that was in the video card meanwhile.
    """

    def __init__(self, levels: ArrayLike, xyz: Optional[ArrayLike] = None, *,
                 luminance: Optional[ArrayLike] = None, white_luminance: Optional[float] = None,
                 loaded: Optional[Ramp] = None) -> None:
        if isinstance(levels, Sized) and getattr(levels, "ndim", 1) > 0 and len(levels) > MOST_READINGS:
            raise Error(f"levels is past the limit of {MOST_READINGS} rows. Average the repeats first.")
        shown = drive_levels(levels)
        if xyz is not None and luminance is None:
            light = triples("xyz", xyz, greys=False)
        elif luminance is not None and xyz is None:
            light = triples("luminance", column("luminance", luminance))
        else:
            raise Error("readings need xyz or luminance. Give one of the two.")
        if len(shown) != len(light) or len(shown) == 0:
            raise Error(f"there are {len(shown)} levels and {len(light)} readings. Give both for each row.")
        self._capsule = _core.make_readings(shown, light, xyz is not None,
                                            [] if loaded is None else [capsule_of("loaded", loaded, Ramp)],
                                            given(white_luminance=white_luminance))

    @property
    def levels(self) -> Array:
        """N x 3, in 0..1."""
        return rows(_core.describe_readings(self._capsule)["levels"])

    @property
    def xyz(self) -> Optional[Array]:
        """N x 3, in cd/m2 where that is known. None for a photometer's readings."""
        fields = _core.describe_readings(self._capsule)
        return rows(fields["xyz"]) if fields["has_chromaticity"] else None

    @property
    def luminance(self) -> Array:
        """N values, in cd/m2 where that is known."""
        return rows(_core.describe_readings(self._capsule)["xyz"])[:, 1]

    @property
    def loaded(self) -> Optional[Ramp]:
        """The ramp that the levels went through, if any."""
        capsule = _core.describe_readings(self._capsule)["loaded"]
        return None if capsule is None else Ramp._of(capsule, self._files)

    def __len__(self) -> int:
        return len(self.levels)

    def __repr__(self) -> str:
        fields = _core.describe_readings(self._capsule)
        return (f"<libcolor.Readings from {fields['name']}: {len(self)} of "
                f"{'XYZ' if fields['has_chromaticity'] else 'luminance'}, "
                f"{'in cd/m2' if fields['is_absolute'] else 'relative'}"
                f"{'' if fields['loaded'] is None else ', through a ramp'}>")


class Model(Held):
    """A display's response, as fit() found it."""

    def __init__(self) -> None:
        raise TypeError("a Model comes from libcolor.fit()")

    def light(self, levels: ArrayLike) -> Array:
        """The XYZ, N x 3, for levels in 0..1 (N x 3, or one column for greys), in cd/m2 where that is known.

        The levels go through the ramp that was loaded while measuring, if there was one.
        """
        return rows(_core.light(self._capsule, drive_levels(levels)))

    def __repr__(self) -> str:
        black, white = self.light([0, 1])[:, 1]
        return f"<libcolor.Model: luminance from {black:.4g} to {white:.4g}>"
