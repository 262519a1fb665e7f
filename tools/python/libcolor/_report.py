"""The web pages of `gammalut report`."""
from typing import Any, Optional, Union

from . import _core
from ._arguments import Given, Path, Target, White, encoded, given
from ._core import Error
from ._inputs import Display, Known, Loaded, contents_of, files_behind, loaded_in, passes_in, source_of
from ._objects import Ramp
from ._steps import made_by

# The HTML, and the files that it is about.
Page = tuple[str, list[bytes]]


def verification_page(readings: object, options: Given) -> Page:
    each = list(readings) if isinstance(readings, (list, tuple)) else [readings]
    if not 1 <= len(each) <= 2:
        raise Error(f"`verify` has {len(each)} passes. Give one, or two: before a calibration and after.")
    # Each file is read by itself, as verify() reads it.
    passes = [passes_in([one])[0] for one in each]
    before = passes[0]._capsule if len(passes) > 1 else None
    return _core.report_verification(before, passes[-1]._capsule, options), list(files_behind(passes))


def calibration_page(subject: Union[Display, Ramp], loaded: Loaded, options: Given) -> Page:
    if isinstance(subject, Ramp):
        return _core.report_ramp(subject._capsule, options), list(subject._files)
    source = source_of(subject, loaded)
    if isinstance(source, Known):
        return _core.report_known(made_by(source.steps), options), list(source.files)
    return _core.report_files(contents_of(source), made_by(loaded_in(loaded)[0]), options), source


def report(subject: Union[Display, Ramp], output: Optional[Path] = None, *, target: Optional[Target] = None,
           white: White = None, verify: bool = False, loaded: Loaded = None, **options: Any) -> str:
    """One self-contained web page, which is also written to `output` if that is given.

    `subject` is a Ramp, a LUT file, or whatever calibrate() takes. `options` are the command's others, for
    the target, the input and the output. A Ramp has its target already, and takes only the output's.

    With `verify`, the page shows what verify() finds, and takes its options. `subject` is then the readings
    with the table loaded, or a list of those before the calibration and those after it.
    """
    if loaded is not None and (verify or isinstance(subject, Ramp)):
        raise Error("`loaded` is for readings that are to be calibrated. Leave it out.")
    settings = loaded_in(loaded)[1] + given(target=target, white=white, **options)
    page, files = (verification_page(subject, settings) if verify
                   else calibration_page(subject, loaded, settings))
    if output is not None:
        _core.write_page(page, encoded(output), files, settings)
    return page
