"""The library's objects. None of them changes once made, so threads may share them."""
from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Optional, Sized, TypeVar, Union, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import (PATH_TYPES, Array, Path, PerChannel, Value, column, drive_levels, encoded, given,
                         numbers, rows, triples, within_range)
from ._core import Error
from ._results import Errors, Finding, Outcome, Outlier, findings_in
from ._steps import Step, call, warn
from ._triple import Triple

Self = TypeVar("Self", bound="Held")
MOST_READINGS = 1_000_000
# The steps of the search for a level, each of which halves its range.
LEVEL_BITS = 32


class Held:
    """One of the library's objects, and the files that it came from, which save() will not replace."""
    _step: Step
    _files: tuple[bytes, ...] = ()

    @classmethod
    def _of(cls: type[Self], step: Step, files: tuple[bytes, ...] = ()) -> Self:
        made = object.__new__(cls)
        made._step = step
        made._files = files
        return made

    @property
    def _capsule(self) -> object:
        return self._step.made

    def __deepcopy__(self: Self, memo: object) -> Self:
        return self


def checked(name: str, value: object, kind: type[Self]) -> Self:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a libcolor.{kind.__name__}, not {type(value).__name__}")
    return value


class Ramp(Held):
    """Red, green and blue curves from signal to signal, continuous until table() or save() samples them.

    Ramp() is the identity. Ramp(values) joins evenly spaced values, N x 3 or one column, where 1 is white.
    """

    # The options given at creation that also apply to its files, such as `strict`.
    _lasting: tuple[tuple[str, Value], ...] = ()

    def __init__(self, values: Optional[ArrayLike] = None) -> None:
        self._step = call("make_ramp", None if values is None else triples("values", values))

    def __call__(self, values: ArrayLike) -> Array:
        """What the ramp makes of levels in 0..1, held to 0..1.

        `values` is any array whose last axis is red, green and blue, and the result has its shape. One number
        is a grey, and gives three.
        """
        levels = numbers("values", values)
        if levels.ndim == 0:
            levels = np.repeat(levels, 3)
        if levels.shape[-1] != 3:
            way = ("numpy.moveaxis(values, 0, -1)" if levels.shape[0] == 3 else
                   "for greys, numpy.repeat(values, 3, axis=-1)" if levels.shape[-1] == 1 else
                   "for greys, numpy.stack([values] * 3, axis=-1)")
            raise Error(f"values has the shape {levels.shape}. Give one number, or a last axis of 3: {way}.")
        return rows(_core.apply_ramp(self._capsule, within_range(levels))).reshape(levels.shape)

    def inverse(self) -> Ramp:
        """The ramp that undoes this one. A level that this one never gives maps to the nearer end."""
        return self._followed_by(call("inverse", self._step))

    def table(self, points: Union[int, ArrayLike, Path] = 256, *, optimize: bool = False,
              planar: bool = False) -> Array:
        """The ramp's heights as an N x 3 array, held to 0..1 or to a named output's range.

        `points` is a number of evenly spaced points, or two or more ascending positions, or an output: a name
        from `gammalut formats`, such as "amdgpu", or a capabilities file. `optimize` chooses the heights with
        the least error between the points. With `planar` the array is 3 x N, and each channel is contiguous
        in memory, as PsychoPy needs it.
        """
        if planar:
            return np.ascontiguousarray(self.table(points, optimize=optimize).T)
        if isinstance(points, PATH_TYPES):
            return rows(_core.table(self._capsule, None, given(caps=points, optimize=optimize)))
        if isinstance(points, Integral):
            return rows(_core.table(self._capsule, None, given(points=int(points), optimize=optimize)))
        if isinstance(points, Real):
            raise Error(f"points is {points!r}. Give an int, or two or more ascending positions.")
        positions = column("points", points)
        if len(positions) < 2:
            raise Error(f"points is {positions.tolist()}. Give two or more ascending positions, or a number.")
        if positions.max() > 16:
            warn(f"points run to {positions.max():g}, and white is at 1. Divide 8-bit codes by 255.")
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
        return self._followed_by(call("adjust", self._step, options=options))

    def _followed_by(self, step: Step) -> Ramp:
        ramp = Ramp._of(step, self._files)
        ramp._lasting = self._lasting
        return ramp

    def _keeping(self, **options: object) -> Ramp:
        self._lasting = tuple(given(**options))
        return self

    def save(self, path: Path, *, format: Optional[str] = None, points: Optional[int] = None,
             caps: Optional[Path] = None, on_limit: Optional[str] = None, optimize: bool = False,
             api: Optional[str] = None, symbol: Optional[str] = None, icc_version: Optional[int] = None,
             peak_luminance: Optional[float] = None, bare: bool = False, strict: bool = False,
             description: Optional[str] = None, bits: Optional[int] = None,
             icc_tables: Union[str, bool, None] = None, layout: Optional[str] = None,
             keep_lit: bool = False) -> None:
        """Writes a file as `gammalut convert` does, whole or not at all. The extension tells the format.

        With `bits`, "mem", "bin", "csv" and a header for the api "plain" hold whole numbers of that depth.
        `layout` orders them: "planar", "interleaved" or "packed". With `keep_lit`, only input 0 is dark.
        With `strict`, any warning about the ramp or this file is an Error, and nothing is written.
        `icc_tables` says whether a new profile has colour tables: "auto", "yes" or "no".
        """
        if isinstance(icc_tables, bool):
            icc_tables = "yes" if icc_tables else "no"
        _core.save(self._capsule, encoded(path), list(self._files), given(
            format=format, points=points, caps=caps, on_limit=on_limit, optimize=optimize, api=api,
            symbol=symbol, icc_version=icc_version, peak_luminance=peak_luminance, bare=bare,
            description=description, bits=bits, icc_tables=icc_tables, layout=layout, keep_lit=keep_lit,
            strict=strict or None) + list(self._lasting))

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
    def intervals(self) -> dict[str, tuple[float, float]]:
        """For a calibration from readings: where each figure is expected to be measured, 19 times in 20."""
        return dict(_core.describe_ramp(self._capsule)["intervals"])

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What was found while reading, fitting and calibrating."""
        return findings_in(_core.describe_ramp(self._capsule))

    def __repr__(self) -> str:
        fields = _core.describe_ramp(self._capsule)
        return f"<libcolor.Ramp from {fields['source']}{fields['settings'] and ': '}{fields['settings']}>"

    def _repr_svg_(self) -> str:
        """For Jupyter."""
        return _core.plot_ramp(self._capsule)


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
            light = triples("xyz", xyz, "or pass a photometer's readings as `luminance=`")
        elif luminance is not None and xyz is None:
            light = triples("luminance", column("luminance", luminance))
        else:
            raise Error("readings need xyz or luminance. Give one of the two.")
        if len(shown) != len(light) or len(shown) == 0:
            raise Error(f"there are {len(shown)} levels and {len(light)} readings. Give both for each row.")
        ramps = [] if loaded is None else [checked("loaded", loaded, Ramp)._step]
        self._step = call("make_readings", shown, light, xyz is not None, ramps,
                          options=given(white_luminance=white_luminance))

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
        if not _core.describe_readings(self._capsule)["has_loaded"]:
            return None
        return Ramp._of(call("loaded_ramp", self._step), self._files)

    def __len__(self) -> int:
        return len(self.levels)

    def __repr__(self) -> str:
        fields = _core.describe_readings(self._capsule)
        return (f"<libcolor.Readings from {fields['name']}: {len(self)} of "
                f"{'XYZ' if fields['has_chromaticity'] else 'luminance'}, "
                f"{'in cd/m2' if fields['is_absolute'] else 'relative'}"
                f"{', through a ramp' if fields['has_loaded'] else ''}>")


class Model(Held):
    """A display's response, as fit() found it."""

    def __init__(self) -> None:
        raise TypeError("a Model comes from libcolor.fit()")

    def light(self, levels: ArrayLike) -> Array:
        """The XYZ, N x 3, for levels in 0..1 (N x 3, or one column for greys), in cd/m2 where that is known.

        The levels go through the ramp that was loaded while measuring, if there was one.
        """
        shown = drive_levels(levels)
        if np.shape(levels) == (3,) and np.prod(np.diff(shown[:, 0])) <= 0:
            warn("three levels in a flat list are taken as three greys. For one colour, give [[r, g, b]].")
        if np.any(shown != shown[:, :1]) and self.primaries is None:
            warn("the primaries were not measured in XYZ, so the light of a colour rests on assumed ones.")
        return self._light(shown)

    def _light(self, levels: Array) -> Array:
        return rows(_core.light(self._capsule, levels))

    def levels_for(self, xyz: ArrayLike) -> Array:
        """The levels that give these colours: the inverse of light(). `xyz` is one colour, or N x 3.

        A colour out of reach gets the levels of the nearest that keeps its hue, and a warning.
        """
        levels, reached = self._inverted(xyz)
        if not reached.all():
            warn(f"{np.sum(~reached)} of {reached.size} colours are out of the display's reach, and get the "
                 "nearest of their hue. Model.reaches() tells which.")
        return levels

    def reaches(self, xyz: ArrayLike) -> NDArray[np.bool_]:
        """For each colour, whether the display can show it."""
        return self._inverted(xyz)[1]

    def _inverted(self, xyz: ArrayLike) -> tuple[Array, NDArray[np.bool_]]:
        colours = numbers("xyz", xyz)
        if colours.shape[-1:] != (3,):
            raise Error(f"xyz has the shape {colours.shape}. Give a last axis of X, Y and Z, or give a "
                        "grey's luminance to level_for().")
        if self.primaries is None:
            raise Error("the primaries were not measured in XYZ, so no colour's levels are known. "
                        "Measure them, or use level_for() for greys.")
        levels, reached = _core.levels_for(self._capsule, colours.reshape(-1, 3))
        return (rows(levels).reshape(colours.shape),
                np.frombuffer(reached, np.bool_).reshape(colours.shape[:-1]))

    @property
    def white(self) -> Triple:
        """Its XYZ, as light() gives it. Y is the luminance. A photometer's greys are taken to be D65."""
        return Triple(_core.describe_fit(self._capsule)["white"])

    @property
    def black(self) -> Triple:
        """Its XYZ, as for white."""
        return Triple(_core.describe_fit(self._capsule)["black"])

    @property
    def contrast(self) -> float:
        """White's luminance over black's: infinity where black gives no light, NaN where it was not read."""
        return float(_core.describe_fit(self._capsule)["contrast"])

    @property
    def primaries(self) -> Optional[Array]:
        """The (x, y) of red, green and blue above black, 3 x 2. None where they were not measured."""
        corners = _core.describe_fit(self._capsule)["primaries"]
        return np.array(corners) if corners else None

    @overload
    def level_for(self, luminance: float) -> float: ...  # type: ignore[misc]

    @overload
    def level_for(self, luminance: ArrayLike) -> Array: ...

    def level_for(self, luminance: ArrayLike) -> Union[float, Array]:
        """The lowest grey level in 0..1 that gives a luminance, or each one in an array.

        A luminance up to 0.1% past black or white counts as that end.
        """
        wanted = numbers("luminance", luminance)
        black, white = self.black[1], self.white[1]
        beyond = wanted[np.abs(wanted - np.clip(wanted, black, white)) > 1e-3 * wanted + 1e-6 * white]
        if beyond.size > 0:
            raise Error(f"the display gives no luminance of {beyond[0]:g}. Give {black:.7g} to {white:.7g}.")
        # Allow for the model's rounding, so that the search ends at the start of a flat stretch.
        enough = np.minimum(wanted.reshape(-1), white) - 1e-12 * white
        low = np.zeros(wanted.size)
        for place in range(1, LEVEL_BITS + 1):
            low += np.where(self._light(drive_levels(low + 0.5 ** place))[:, 1] < enough, 0.5 ** place, 0)
        # The search stops just short of its level, and white should be exactly 1.
        levels: Array = np.round(low * 2 ** (LEVEL_BITS - 2)) / 2 ** (LEVEL_BITS - 2)
        return float(levels[0]) if wanted.ndim == 0 else levels.reshape(wanted.shape)

    def __repr__(self) -> str:
        return f"<libcolor.Model: luminance from {self.black[1]:.4g} to {self.white[1]:.4g}>"


@dataclass(frozen=True)
class Fit:
    """From fit(). `kind` is the form of curve, and `parameters` has its values for red, green and blue."""
    model: Model
    kind: str
    parameters: dict[str, tuple[float, float, float]]
    delta_e: Errors
    outliers: tuple[Outlier, ...]
    findings: tuple[Finding, ...]

    def _repr_svg_(self) -> str:
        """For Jupyter."""
        return _core.plot_fit(self.model._capsule)
