"""Results that are plain data. Names that the command's JSON has too mean the same there."""
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Optional


class Finding(NamedTuple):
    """Something to know about a result. `severity` is "note", "warning" or "failure"."""
    severity: str
    code: str
    message: str
    remedy: str


class Errors(NamedTuple):
    """Statistics of a colour difference."""
    mean: float
    p95: float
    max: float


class Outlier(NamedTuple):
    """A reading that a fit left out: which of the Readings and which row, both from 0."""
    readings: int
    row: int
    delta_e: float


class Outcome(NamedTuple):
    """What a calibration is expected to do: XYZ, the fraction of light lost, and the greys' mean error."""
    white: tuple[float, float, float]
    black: tuple[float, float, float]
    light_given_up: float
    error_before: float
    error_after: float


class Progress(NamedTuple):
    """How far refine() is: the pass and the readings, from 1, and the greys' error in the last check."""
    passes: int
    readings: int
    error: Optional[float]


class Grey(NamedTuple):
    """One grey level, with its luminance as measured and as wanted."""
    level: float
    measured: float
    wanted: float
    delta_e: float


class Colour(NamedTuple):
    """One patch that is not grey, with its XYZ as measured and as wanted."""
    level: tuple[float, float, float]
    measured: tuple[float, float, float]
    wanted: tuple[float, float, float]
    delta_e: float


class Channel(NamedTuple):
    """What becomes of one channel. Steps and errors are fractions of full scale."""
    levels: int
    crushed: int
    clipped: int
    reversals: int
    largest_step: float
    max_error: float


class LimitResult(NamedTuple):
    """One limit, and how it is met: `result` is "pass", "fail", or for a prediction "unsure".

    `greys` are the limit's ranges of 8-bit codes, and `grey` is the code of the worst. `value` is None where
    the readings cannot give it.
    """
    figure: str
    min: Optional[float]
    max: Optional[float]
    greys: tuple[tuple[int, int], ...]
    result: str
    value: Optional[float]
    grey: Optional[int]
    interval: Optional[tuple[float, float]]
    margin: Optional[float]
    message: str
    remedy: str


class LimitStatistics(NamedTuple):
    """One limit's figure over the panels of a lot that have it."""
    figure: str
    min: Optional[float]
    max: Optional[float]
    greys: tuple[tuple[int, int], ...]
    panels: int
    mean: Optional[float]
    deviation: Optional[float]
    cpk: Optional[float]


@dataclass(frozen=True)
class Verification:
    """From verify(). It is true if it passed; else `failures` has the reason for each limit.

    For "linear", `light_error` is how far the greys are off, as a fraction of the wanted light. With a gamut,
    `colours` and `colour_delta_e` are of the other patches.
    """
    passed: bool
    failures: tuple[str, ...]
    delta_e: Errors
    delta_e_itp: Optional[Errors]
    max_contrast_error: Optional[float]
    greys: tuple[Grey, ...] = field(repr=False)
    light_error: Optional[Errors] = None
    colour_delta_e: Optional[Errors] = None
    colours: tuple[Colour, ...] = field(default=(), repr=False)
    limits: tuple[LimitResult, ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.passed


@dataclass(frozen=True)
class Check:
    """From check(). It is true if it passed: the output accepts the table, within any tolerances.

    For a calibration, `outcome` is what that table is expected to do, with the output's points and bits.
    `limits` are those of the `spec` that it was calibrated with.
    """
    passed: bool
    accepted: bool
    format: str
    points: int
    bits: int
    channels: tuple[Channel, ...] = field(repr=False)
    findings: tuple[Finding, ...]
    outcome: Optional[Outcome] = field(default=None, repr=False)
    limits: tuple[LimitResult, ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.passed


class Figures(NamedTuple):
    """A panel with its table loaded: white as (x, y) and in cd/m2, and the rest as in Outcome."""
    white: Optional[tuple[float, float]] = None
    luminance: Optional[float] = None
    contrast: Optional[float] = None
    light_given_up: Optional[float] = None
    error_before: Optional[float] = None
    error_after: Optional[float] = None
    white_before: Optional[tuple[float, float]] = None


class MeanCost(NamedTuple):
    """The passing panels' grey error with their own tables and with the mean, and how many then fail."""
    own_error: float
    own_worst: float
    error: float
    worst: float
    rejected: int


@dataclass(frozen=True)
class BatchItem:
    """One input of batch(), or with `split_by` one panel in it. `reasons` say why it fails, if it does.

    `status` is "written", "up to date", "ignored", "failed", "rejected" or "verified".
    """
    input: str
    status: str
    outputs: tuple[str, ...]
    error: str
    warnings: tuple[str, ...]
    fit_delta_e: Optional[Errors]
    findings: tuple[Finding, ...]
    panel: str = ""
    figures: Figures = Figures()
    reasons: tuple[Finding, ...] = ()
    limits: tuple[LimitResult, ...] = ()
    checksums: tuple[str, ...] = ()
    columns: tuple[tuple[str, str], ...] = ()

    @property
    def result(self) -> str:
        """As in the command's summary: "pass", "unsure", "fail", or nothing for a file that was ignored."""
        if self.status == "ignored" or self.reasons:
            return "fail" if self.reasons else ""
        return "unsure" if any(limit.result == "unsure" for limit in self.limits) else "pass"


class Bound(NamedTuple):
    """The panel that sets the common "luminance", "black" or "gamut", and that figure with and without it."""
    figure: str
    panel: str
    value: float
    without: float


class Match(NamedTuple):
    """A lot's common target, as calibrate() takes its `white`, `luminance`, `target_black` and `gamut`."""
    white: Optional[tuple[float, float]]
    luminance: Optional[float]
    black: Optional[float]
    gamut: Optional[list[tuple[float, float]]]
    bounds: tuple[Bound, ...]


class Lot(list[BatchItem]):
    """From batch(): its items, and how many of the `panels` among them `passed`, or are `unsure`.

    `mean_cost` and `findings` are about the ramp that `mean` wrote.
    """
    panels: int = 0
    passed: int = 0
    mean_cost: Optional[MeanCost] = None
    findings: tuple[Finding, ...] = ()
    unsure: int = 0
    limits: tuple[LimitStatistics, ...] = ()
    match: Optional[Match] = None


def limits_in(fields: dict[str, Any]) -> tuple[LimitResult, ...]:
    return tuple(LimitResult(*limit) for limit in fields["limits"])


def findings_in(fields: dict[str, Any]) -> tuple[Finding, ...]:
    return tuple(Finding(*finding) for finding in fields["findings"])


def errors_in(values: Optional[tuple[float, float, float]]) -> Optional[Errors]:
    return Errors(*values) if values else None
