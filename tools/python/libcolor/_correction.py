"""A colorimeter's correction."""
from dataclasses import dataclass, field
from typing import Union

import numpy as np

from . import _core
from ._arguments import Array, Path, encoded
from ._inputs import files_behind, passes_in
from ._objects import Readings
from ._results import Errors


@dataclass(frozen=True, eq=False)
class Correction:
    """From correction(). The reference's XYZ is `matrix @ xyz`.

    `before` and `after` are the dE2000 between the meters on all patches, without the matrix and with it.
    """
    matrix: Array
    patches: int
    before: Errors
    after: Errors
    white_before: float
    _text: str = field(repr=False)
    _files: tuple[bytes, ...] = field(repr=False)

    def save(self, path: Path) -> None:
        """Writes a .ccmx, whole or not at all."""
        _core.write_page(self._text, encoded(path), list(self._files), [])


def correction(meter: Union[Readings, Path], reference: Union[Readings, Path]) -> Correction:
    """The matrix that makes a colorimeter read as a reference meter does, on one kind of display.

    Both have read the same patches, among them white and full red, green and blue.
    """
    both = [passes_in([each])[0] for each in (meter, reference)]
    fields = _core.correction(both[0]._capsule, both[1]._capsule)
    return Correction(np.array(fields["matrix"]), fields["patches"], Errors(*fields["before"]),
                      Errors(*fields["after"]), fields["white_before"], fields["text"], files_behind(both))
