"""From ICC profiles and colorimeter readings to the gamma tables that video hardware loads.

    table = libcolor.read_ramp("monitor.icc").table(1024)

    fit = libcolor.fit(libcolor.Readings(levels=levels, xyz=xyz))
    libcolor.calibrate(fit, target=2.2, white="D65").save("panel.cal")

Keyword arguments are the options of the gammalut command, with _ for -. Failures raise Error, and warnings
are of the category Warning.
"""
from . import _core
from ._core import Error, Warning
from ._correction import Correction, correction
from ._jobs import batch, calibrate, chart, check, fit, read_ramp, read_readings, refine, sdr_in_hdr, verify
from ._objects import Fit, Model, Ramp, Readings
from ._report import report
from ._results import BatchItem, Check, Finding, Lot, Progress, Verification

__version__ = _core.version
__all__ = [
    "BatchItem", "Check", "Correction", "Error", "Finding", "Fit", "Lot", "Model", "Progress", "Ramp",
    "Readings", "Verification", "Warning", "batch", "calibrate", "chart", "check", "correction", "fit",
    "read_ramp", "read_readings", "refine", "report", "sdr_in_hdr", "verify",
]
