"""From the several kinds of input that the functions take to the steps and files behind them."""
import os
from typing import Iterable, NamedTuple, Optional, Sequence, Union

from . import _core
from ._arguments import PATH_TYPES, Given, Path, encoded, given
from ._core import Error
from ._objects import Fit, Model, Ramp, Readings, checked
from ._steps import Step, call

Loaded = Union[Ramp, Path, Sequence[Union[Ramp, Path, None]], None]
Passes = Union[Readings, Path, Iterable[Union[Readings, Path]]]
Display = Union[Fit, Model, Readings, Path, Sequence[Readings], Sequence[Path], None]


def whole_path(path: Path) -> bytes:
    """The same file after a change of folder."""
    return os.path.abspath(encoded(path))


def paths_in(inputs: Union[Path, Iterable[Path]]) -> list[bytes]:
    return [encoded(path) for path in ([inputs] if isinstance(inputs, PATH_TYPES) else inputs)]


def loaded_in(loaded: Loaded) -> tuple[list[Step], Given]:
    """The ramps that readings were taken through, or else their files as options."""
    each: list[Union[Ramp, Path, None]] = []
    if isinstance(loaded, (Ramp, str, bytes, os.PathLike)):
        each = [loaded]
    elif loaded is not None:
        each = list(loaded)
    if any(isinstance(one, Ramp) for one in each):
        return [checked("loaded", Ramp() if one is None else one, Ramp)._step for one in each], []
    return [], [option for one in each for option in given(loaded="none" if one is None else one)]


def contents_of(paths: list[bytes]) -> list[tuple[bytes, bytes]]:
    return [_core.read_file(path) for path in paths]


def read_passes(paths: list[bytes], loaded: list[Step], options: Given,
                to_fit: bool = False) -> list[Readings]:
    whole = call("read_passes", contents_of(paths), loaded, to_fit, options=options)
    # A profile may hold several passes.
    files: list[tuple[bytes, ...]] = [(whole_path(path),) for path in paths]
    if len(whole.made) != len(paths):
        files = [sum(files, ())] * len(whole.made)
    return [Readings._of(whole.part(index), behind) for index, behind in enumerate(files)]


def passes_in(readings: Passes, to_fit: bool = False) -> list[Readings]:
    """Files are read together, as the command reads them."""
    each = [readings] if isinstance(readings, (Readings, *PATH_TYPES)) else list(readings)
    paths = [encoded(one) for one in each if isinstance(one, PATH_TYPES)]
    read = iter(read_passes(paths, [], [], to_fit and len(each) == 1))
    passes = [next(read) if isinstance(one, PATH_TYPES) else checked("readings", one, Readings)
              for one in each]
    return passes + list(read)


def files_behind(passes: Iterable[Readings]) -> tuple[bytes, ...]:
    return tuple(file for each in passes for file in each._files)


class Known(NamedTuple):
    """A display that is in memory: its model, or its passes of readings."""
    steps: Union[Step, list[Step]]
    files: tuple[bytes, ...]


def source_of(display: Display, loaded: Optional[object]) -> Union[Known, list[bytes]]:
    """What is known of a display, or else its files."""
    each = [] if display is None else list(display) if isinstance(display, (list, tuple)) else [display]
    paths = [encoded(one) for one in each if isinstance(one, PATH_TYPES)]
    if len(paths) == len(each):
        return paths
    if loaded is not None:
        raise Error("`loaded` is for files here. Give it to Readings() or read_readings() instead.")
    if isinstance(display, (Fit, Model)):
        model = display.model if isinstance(display, Fit) else display
        return Known(model._step, model._files)
    if not isinstance(display, (Readings, list, tuple)):
        raise TypeError(f"display must be a Fit, a Model, Readings or a path, not {type(display).__name__}")
    passes = passes_in(display)
    return Known([one._step for one in passes], files_behind(passes))
