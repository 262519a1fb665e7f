"""The package's functions, which follow the commands of the same names."""
import os
from typing import Any, Callable, Iterable, Optional, Sequence, Union

from numpy.typing import ArrayLike

from . import _core
from ._arguments import PATH_TYPES, Array, Gamut, Levels, Path, Target, White, encoded, given, numbers, rows
from ._core import Error
from ._inputs import (Display, Known, Loaded, Passes, contents_of, files_behind, loaded_in, passes_in,
                      paths_in, read_passes, source_of, whole_path)
from ._objects import Fit, Model, Ramp, Readings, checked
from ._results import (BatchItem, Bound, Channel, Check, Colour, Errors, Figures, Finding, Grey,
                       LimitStatistics, Lot, Match, MeanCost, Outcome, Outlier, Progress, Verification,
                       errors_in, findings_in, limits_in)
from ._steps import Patch, Step, call, made_by, refine_again, warn

KnownUnit = Union[Path, Fit, Model, Readings, None]
# A production line repeats one warning thousands of times. The items keep them all.
MOST_WARNED = 20


def files_of_unit(like: KnownUnit) -> tuple[bytes, ...]:
    if isinstance(like, (Fit, Model, Readings)):
        return (like.model if isinstance(like, Fit) else like)._files
    return () if like is None else (whole_path(like),)


def read_ramp(path: Path, *, source: Optional[str] = None, input_caps: Optional[Path] = None,
              input_bits: Optional[int] = None) -> Ramp:
    """The calibration in an ICC profile or a LUT file, whose format is known by its content.

    `source` picks a profile's tag: "vcgt", "ms00" or "mhc2". `input_caps` is the output that a dxgi file
    was made for, and `input_bits` the depth of a bin file.
    """
    options = given(source=source, input_caps=input_caps, input_bits=input_bits)
    step = call("run_files", contents_of([encoded(path)]), [], False, options=options)
    return Ramp._of(step, (whole_path(path),))


def read_readings(path: Path, *, levels: Levels = None, columns: Union[str, Sequence[str], None] = None,
                  white_luminance: Optional[float] = None, loaded: Optional[Ramp] = None,
                  correction: Optional[Path] = None) -> Readings:
    """The readings in a .ti3, CxF, CSV or text file, or those embedded in a profile.

    Where the file leaves them open, `levels` is their range, such as (0, 255), and `columns` names what each
    column holds, such as "level,-,Y". `correction` is a colorimeter's .ccmx. The rest is as for Readings.
    """
    ramps = [] if loaded is None else [checked("loaded", loaded, Ramp)._step]
    options = given(levels=levels, columns=columns, white_luminance=white_luminance, correction=correction)
    return read_passes([encoded(path)], ramps, options)[0]


def fit(readings: Passes, *, model: str = "auto", like: KnownUnit = None) -> Fit:
    """Fits a display's response to its readings, or to several passes of them together.

    Each pass is Readings, or a file that read_readings() can read without options. A profile that embeds
    no readings is fitted through readings that are simulated from it.
    `model` is the form of curve: "power", "srgb", "gog", "spline", or "auto" for the simplest that will do.
    `like` is a fully measured unit of the same model, with which 6 greys will do: its Fit, Readings or file.
    """
    passes = passes_in(readings, to_fit=True)
    if not passes:
        raise Error("there are no readings to fit. Give at least one Readings.")
    step = call("fit", [each._step for each in passes], options=given(model=model, like=like))
    fields = _core.describe_fit(step.made)
    files = files_behind(passes) + files_of_unit(like)
    return Fit(Model._of(step, files), fields["kind"], fields["parameters"],
               Errors(*fields["delta_e"]), tuple(Outlier(*each) for each in fields["outliers"]),
               findings_in(fields))


def calibrate(display: Display, target: Optional[Target] = None, *, white: White = None,
              luminance: Optional[float] = None, target_black: Optional[float] = None, absolute: bool = False,
              black_offset: Optional[float] = None, ambient: Optional[float] = None,
              black: Optional[float] = None, white_luminance: Optional[float] = None,
              gamut: Gamut = None, strict: bool = False, loaded: Loaded = None, primaries: Gamut = None,
              target_of: Optional[Path] = None, spec: Optional[Path] = None, **options: Any) -> Ramp:
    """The ramp that brings a display to a target.

    `display` is a Fit, its Model or Readings, or a file: a profile, an EDID or readings. A list is several
    passes. `loaded` is what files were measured through: a Ramp or its file, or one for each, with None for
    none. `options` are the command's others for the input, such as `like` and `levels`, and adjustments.

    `target` is a gamma, or "srgb", "bt1886", "lstar", "gsdf", "pq" or "linear". `white` is "D65", "D50",
    kelvin or (x, y); without it the display keeps its own. In cd/m2: `luminance` lowers white, `target_black`
    raises black, `ambient` is reflected room light for "gsdf", and `black` and `white_luminance` are the
    display's own, where the input hides them. `strict` makes any warning an Error, here and when the ramp is
    saved.

    `gamut` is "srgb", "rec709", "p3", "adobe-rgb", "bt2020", or the x, y of red, green and blue. Only mhc2
    and 3D LUTs hold one. `primaries` are the display's own, and white's x, y may follow; with them `display`
    may be None.

    `target_of` is a profile or readings to take the target from. `spec` is a specification's file, whose
    limits check(), Ramp.table() and Ramp.save() then judge.
    """
    ramps, settings = loaded_in(loaded)
    settings += given(target=target, white=white, luminance=luminance, target_black=target_black,
                      absolute=absolute, black_offset=black_offset, ambient=ambient, black=black,
                      white_luminance=white_luminance, gamut=gamut, strict=strict, primaries=primaries,
                      target_of=target_of, spec=spec, **options)
    if target is None and target_of is None:
        raise Error("`target` is required.")
    source = source_of(display, loaded)
    if isinstance(source, Known):
        step, files = call("run_known", source.steps, options=settings), source.files
    else:
        step = call("run_files", contents_of(source), ramps, False, options=settings)
        files = tuple(map(whole_path, source))
    named = [each for each in (target_of, spec) if each]
    files += tuple(map(whole_path, paths_in(named))) + files_of_unit(options.get("like"))
    return Ramp._of(step, files)._keeping(strict=bool(strict))


def sdr_in_hdr(display: Optional[Path] = None, *, sdr_white: Optional[float] = None,
               slider: Optional[float] = None, target: Optional[float] = None, black: Optional[float] = None,
               hard: bool = False, strict: bool = False, primaries: Gamut = None) -> Ramp:
    """The ramp that stops SDR content looking washed out in Windows' HDR mode.

    Give SDR's white: `sdr_white` in cd/m2, or `slider`, which is Windows' "SDR content brightness". `target`
    is the gamma (2.2), which `hard` keeps all the way to white. `black` is the display's, in cd/m2. `display`
    is a profile or an EDID, for the primaries and luminances; an HDR profile's calibration is kept. Without
    one, a profile needs `peak_luminance` when it is saved. `primaries` is as for calibrate().
    """
    if sdr_white is None and slider is None:
        raise Error("SDR's white is required. Give `sdr_white` or `slider`.")
    paths = [] if display is None else [encoded(display)]
    step = call("run_files", contents_of(paths), [], False, options=given(
        sdr_white=sdr_white, slider=slider, target=target, black=black, hard=hard, strict=strict,
        primaries=primaries))
    ramp = Ramp._of(step, tuple(map(whole_path, paths)))
    return ramp._keeping(strict=bool(strict), sdr_white=sdr_white, slider=slider)


def verify(readings: Union[Readings, Path], target: Optional[Target] = None, *, white: White = None,
           luminance: Optional[float] = None, target_black: Optional[float] = None, absolute: bool = False,
           black_offset: Optional[float] = None, ambient: Optional[float] = None,
           max_mean: Optional[float] = None, max_peak: Optional[float] = None,
           max_contrast: Optional[float] = None, gamut: Gamut = None, target_of: Optional[Path] = None,
           spec: Optional[Path] = None, neutral_from: Optional[int] = None) -> Verification:
    """Compares the greys among the readings, or in their file, with a target as calibrate() takes it.

    `max_mean` and `max_peak` are the dE2000 that pass (1.5 and 4), or for "pq" the dE ITP (4.5 and 12).
    `max_contrast` is the contrast response's tolerance for "gsdf", in per cent (10). With `gamut` the colours
    are judged too. With `spec`, a specification's file, only its limits decide.
    """
    fields = _core.verify(passes_in([readings])[0]._capsule, given(
        target=target, white=white, luminance=luminance, target_black=target_black, absolute=absolute,
        black_offset=black_offset, ambient=ambient, max_mean=max_mean, max_peak=max_peak,
        max_contrast=max_contrast, gamut=gamut, target_of=target_of, spec=spec, neutral_from=neutral_from))
    return Verification(not fields["failures"], tuple(fields["failures"]), Errors(*fields["delta_e"]),
                        errors_in(fields["delta_e_itp"]), fields["max_contrast_error"],
                        tuple(Grey(*grey) for grey in fields["greys"]), errors_in(fields["light_error"]),
                        errors_in(fields["colour_delta_e"]),
                        tuple(Colour(*colour) for colour in fields["colours"]), limits_in(fields))


def check(ramp: Union[Ramp, Path], *, format: Optional[str] = None, points: Optional[int] = None,
          caps: Optional[Path] = None, on_limit: Optional[str] = None, optimize: bool = False,
          surface: Union[int, str, None] = None, bits: Optional[int] = None, truncate: bool = False,
          max_error: Optional[float] = None, min_levels: Optional[int] = None,
          peak_luminance: Optional[float] = None, strict: bool = False, keep_lit: bool = False) -> Check:
    """Foresees what an output will do with a ramp, or with the table in a file.

    The table is given as for Ramp.save(). `surface` is 8, 10, "xr-bias" or "fp16", and `bits` reach the
    display. It fails past `max_error`, in 16-bit steps, or where fewer than `min_levels` survive, or with
    `strict` on any warning.
    """
    if isinstance(ramp, PATH_TYPES):
        capsule = _core.run_files(contents_of([encoded(ramp)]), [], True, given(caps=caps))
    else:
        capsule = checked("ramp", ramp, Ramp)._capsule
    fields = _core.check(capsule, given(
        format=format, points=points, caps=caps, on_limit=on_limit, optimize=optimize, surface=surface,
        bits=bits, truncate=truncate, max_error=max_error, min_levels=min_levels,
        peak_luminance=peak_luminance, strict=strict, keep_lit=keep_lit))
    return Check(fields["passed"], fields["accepted"], fields["format"], fields["points"], fields["bits"],
                 tuple(Channel(*channel) for channel in fields["channels"]), findings_in(fields),
                 Outcome(*fields["outcome"]) if fields["outcome"] else None, limits_in(fields))


def chart(patches: Optional[int] = None, *, target: Optional[Target] = None,
          like: KnownUnit = None, gamut: Gamut = None, spec: Optional[Path] = None,
          bits: Optional[int] = None) -> Array:
    """The levels to measure for a calibration, N x 3 in 0..1, in the order to measure them.

    `patches` is the most to spend, from 12 (60). The target "pq" spaces them for HDR; all others share one
    chart. With `like`, as for fit(), it is from 5: by default 6 greys, and that unit's primaries. `gamut`
    adds the colours that verify() judges one on. `spec` gives the patches that a specification needs. Each
    level is a code of `bits` bits.
    """
    options = given(patches=patches, target=target, like=like, gamut=gamut, spec=spec, bits=bits)
    return rows(_core.chart(options))


def refine(meter: Callable[[tuple[float, float, float]], ArrayLike], target: Optional[Target] = None, *,
           white: White = None, target_of: Optional[Path] = None,
           luminance: Optional[float] = None, target_black: Optional[float] = None, absolute: bool = False,
           black_offset: Optional[float] = None, ambient: Optional[float] = None, photometer: bool = False,
           tolerance: Optional[float] = None, budget: Optional[int] = None, patches: Optional[int] = None,
           passes: Optional[list[Readings]] = None,
           progress: Optional[Callable[[Progress], object]] = None, model: Optional[str] = None,
           black: Optional[float] = None, gamut: Gamut = None, strict: bool = False,
           bits: Optional[int] = None) -> Ramp:
    """Measures a chart, calibrates, and measures again through the result until it is good enough.

    `meter((r, g, b))` shows those levels, in 0..1, with no ramp loaded, and returns XYZ in cd/m2, or with
    `photometer` the luminance. It is called on this thread, as is `progress` after each reading. The target
    is given as for calibrate(). Passes of `patches` (60) go on until the greys are within `tolerance`
    (0.3 dE2000), or `budget` readings (120) are spent. The list `passes` receives the readings even if the
    meter raises, and a second call with it goes on from there. Each level is a whole code of `bits`
    bits: 8, or 10 for "pq".
    """
    taken: list[Patch] = []

    def read(red: float, green: float, blue: float) -> list[float]:
        light: list[float] = numbers("the meter's reading", meter((red, green, blue))).reshape(-1).tolist()
        if len(light) != 3 and not (photometer and len(light) == 1):
            raise Error(f"the meter returned {light}. Return X, Y and Z, or luminance with photometer=True.")
        taken.append(Patch((red, green, blue), light if len(light) == 3 else light * 3))
        return taken[-1].light

    def tell(number: int, readings: int, error: Optional[float]) -> None:
        if progress is not None:
            progress(Progress(number, readings, error))

    kept = [] if passes is None else passes
    if not isinstance(kept, list):
        raise TypeError(f"passes must be a list, not {type(kept).__name__}")
    earlier = [checked("each of passes", each, Readings)._step for each in kept]
    files = files_behind(kept)
    options = given(target=target, white=white, luminance=luminance, target_black=target_black,
                    absolute=absolute, black_offset=black_offset, ambient=ambient, photometer=photometer,
                    tolerance=tolerance, budget=budget, patches=patches, model=model, black=black,
                    gamut=gamut, strict=strict, bits=bits, target_of=target_of)
    capsules = made_by(earlier)
    ramps = []
    try:
        ramps.append(_core.refine(read, tell, capsules, options))
    finally:
        whole = Step(capsules + ramps, refine_again, taken, earlier, options, bool(ramps))
        kept[:] = [Readings._of(whole.part(index), files) for index in range(len(capsules))]
    return Ramp._of(whole.part(-1), files)._keeping(strict=bool(strict))


def batch(inputs: Union[Path, Iterable[Path]], out_dir: Path = "", format: Union[str, Iterable[str]] = (), *,
          root: Optional[Path] = None, jobs: Optional[int] = None, resume: bool = False, strict: bool = False,
          loaded: Loaded = None, verify: bool = False, split_by: Optional[str] = None,
          name: Optional[str] = None, report: Optional[Path] = None, mean: Optional[Path] = None,
          **options: Any) -> Lot:
    """Converts files, and those in folders, on all cores. With a `target` it calibrates them.

    `format` is one name or several. `options` are the command's for the input, the target, adjustments, the
    output and the limits, such as `spec`. A bad input raises nothing: it gives a warning, and an item
    whose status is "failed". A panel past a limit is "rejected", and gets no table.

    `verify` judges readings taken with the tables loaded, and needs no `out_dir` or `format`. `split_by` is
    the column that names the panels in a table of many. `name` is a template such as "{stem}.{ext}". `report`
    and `mean` are files to write: a web page about the lot, and the mean ramp of the panels that pass. So is
    `summary`, the command's table of all items. `match=True` calibrates all panels to one common target.
    """
    formats = [each.strip() for each in (format.split(",") if isinstance(format, str) else format)]
    ramps, settings = loaded_in(loaded)
    texts = {"out_dir": out_dir, "split_by": split_by, "name": name, "report": report, "mean": mean}
    settings += given(**{key: encoded(text) for key, text in texts.items() if text},
                      root=None if root is None else encoded(root) or b".",
                      jobs=None if jobs is None else int(jobs), resume=bool(resume), verify=bool(verify),
                      strict=strict, **options)
    done = _core.batch(paths_in(inputs), formats, made_by(ramps), settings)
    items = Lot(BatchItem(os.fsdecode(item["input"]), item["status"],
                          tuple(map(os.fsdecode, item["outputs"])), item["error"], tuple(item["warnings"]),
                          errors_in(item["fit_delta_e"]), findings_in(item), item["panel"],
                          Figures(*item["figures"]), tuple(Finding(*each) for each in item["reasons"]),
                          limits_in(item), tuple(item["checksums"]), tuple(item["columns"]))
                for item in done["items"])
    items.panels, items.passed, items.findings = done["panels"], done["passed"], findings_in(done)
    items.unsure, items.limits = done["unsure"], tuple(LimitStatistics(*each) for each in done["limits"])
    if done["match"]:
        white, luminance, black, gamut, bounds = done["match"]
        items.match = Match(white, luminance, black, gamut, tuple(Bound(*each) for each in bounds))
    items.mean_cost = MeanCost(*done["mean_cost"]) if done["mean_cost"] else None
    said = [f"{item.panel or item.input}: {warning}" for item in items for warning in item.warnings]
    if len(said) > MOST_WARNED:
        said[MOST_WARNED:] = [f"The items hold {len(said) - MOST_WARNED} more warnings."]
    errors = [item.error for item in items if item.status == "failed"]
    if errors:
        said.append(f"{len(errors)} of {len(items)} inputs failed. The first: {errors[0]}")
    rejected = [item for item in items if item.status == "rejected"]
    if rejected:
        said.append(f"{len(rejected)} of {items.panels} panels are rejected. The first: "
                    f"{rejected[0].panel or rejected[0].input}: {rejected[0].reasons[0].message}")
    for sentence in said + done["warnings"]:
        warn(sentence)
    return items
