"""Calls that make the library's objects, kept so that a pickle can make them again.

A model is a function inside the library, and a ramp is a chain of formulas, so neither can be written down
exactly. A pickle holds the calls instead, with the content of each file that they read.
"""
import os
import sys
import tempfile
import warnings
from contextvars import ContextVar
from typing import Any, Callable, NamedTuple, Optional

from . import _core
from ._arguments import Given
from ._core import Error

# The first call has given the warnings already. warnings.catch_warnings() would silence other threads too.
_is_repeat = ContextVar("is_repeat", default=False)


def warn(text: str) -> None:
    """Points at the line that called the package."""
    if _is_repeat.get():
        return
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, _core.Warning, stacklevel=level)


class Step:
    """What was `made`, and the function and the arguments that make it again."""

    def __init__(self, made: Any, again: Callable[..., Any], *arguments: Any) -> None:
        self.made = made
        self._again = again
        self._arguments = arguments

    def __reduce__(self) -> tuple[Callable[..., "Step"], tuple[Any, ...]]:
        return _repeat, (_core.version, self._again, *self._arguments)

    def part(self, index: int) -> "Step":
        """Of a step that made a list."""
        return Step(self.made[index], _part, self, index)


def _repeat(version: str, again: Callable[..., Any], *arguments: Any) -> Step:
    if version != _core.version:
        raise Error(f"this pickle is from libcolor {version}, and this is {_core.version}. "
                    "Make the object again from its files: a pickle is no format for storage.")
    token = _is_repeat.set(True)
    try:
        return Step(again(*arguments), again, *arguments)
    finally:
        _is_repeat.reset(token)


def _part(whole: Step, index: int) -> Any:
    return whole.made[index]


def made_by(argument: Any) -> Any:
    """The argument, with what each step made in place of that step."""
    if isinstance(argument, list):
        return [made_by(each) for each in argument]
    return argument.made if isinstance(argument, Step) else argument


def call(name: str, *arguments: Any, options: Optional[Given] = None) -> Step:
    """Calls the compiled module's function of that name."""
    made = _call(name, arguments, options)
    # An option's value that is not a file is a name, such as that of a built-in output.
    copies = {path: _core.read_file(path)[1] for path in _core.files_named(options or [])
              if path != b"none" and os.path.isfile(path)}
    return Step(made, _call_on_copies, name, arguments, options, copies)


def _call(name: str, arguments: tuple[Any, ...], options: Optional[Given]) -> Any:
    return getattr(_core, name)(*map(made_by, arguments), *([] if options is None else [options]))


def _call_on_copies(name: str, arguments: tuple[Any, ...], options: Optional[Given],
                    copies: dict[bytes, bytes]) -> Any:
    """The library opens the files that options name, and those may have changed or gone since."""
    if not copies or options is None:
        return _call(name, arguments, options)
    with tempfile.TemporaryDirectory() as temporary:
        moved = {}
        for path, content in copies.items():
            moved[path] = os.path.join(tempfile.mkdtemp(dir=os.fsencode(temporary)), os.path.basename(path))
            with open(moved[path], "wb") as copy:
                copy.write(content)
        return _call(name, arguments, [(key, moved.get(value, value) if isinstance(value, bytes) else value)
                                       for key, value in options])


class Patch(NamedTuple):
    """One reading that refine() took."""
    level: tuple[float, float, float]
    light: list[float]


def refine_again(patches: list[Patch], earlier: list[Step], options: Given, finished: bool) -> list[object]:
    """The passes of refine(), and its ramp if it `finished`, with the old readings in place of the meter."""
    left = patches[::-1]

    def read(red: float, green: float, blue: float) -> list[float]:
        if not left or left[-1].level != (red, green, blue):
            raise EOFError
        return left.pop().light

    made: list[object] = made_by(earlier)
    is_whole = False
    try:
        made.append(_core.refine(read, lambda *progress: None, made, options))
        is_whole = True
    except (EOFError, Error):
        pass  # where the first call stopped too, unless the test below says otherwise
    if left or (finished and not is_whole):
        raise Error("refine() asks for other patches here than where this pickle was made. "
                    "Save the ramp to a file there instead.")
    return made
