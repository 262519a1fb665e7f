// The numbers of the fit and the ramp that were chosen by trial. docs/method.md has the formulas. Each
// comment gives the unit, a sensible range, and the reason. Luminance is a fraction of white, and levels run
// 0..1.
#pragma once

#include <array>
#include <cstddef>

namespace color::detail {

// A prior's default standard deviation, and its weight in observations when it is re-estimated. A third to
// three times the deviation is sensible, since the readings outweigh it.
struct Hyperprior {
  double sigma = 1;
  double pseudo_count = 1;
};

// A kind of noise: the meter's, as a fraction of the light, and the rounding of levels, as a level.
struct NoiseSizes {
  double scatter;
  double rounding;
};

struct Tuning {
  // Screening.

  // The least trend that is removed, as a fraction. 0.015..0.05: real displays that are called steady move by
  // up to 1.5% in a run. Repeats that differ by twice as much without a trend are reported.
  double min_drift = 0.02;
  // The most scatter attributed to a meter, 0.007..0.015: any more is the panel's unevenness.
  double max_scatter = 0.01;
  // The least light whose repeats show drift, 0.02..0.1, and the fraction by which repeats differ that is
  // more than drift, 0.1..0.3.
  double min_repeat_light = 0.05;
  double max_repeat_gap = 0.18;
  // The significance that a trend needs, in standard errors. 3..5.
  double drift_significance = 4;
  // How far good readings may fall from step to step: a fraction of themselves, 0.03..0.1, plus one of white,
  // 2e-4..5e-4. Less rejects noisy readings, and more lets a misread black pass.
  double max_fall = 0.05;
  double max_dark_fall = 3e-4;
  // The factor by which a grey may lie outside the lines through its neighbours. 1.3..1.8.
  double max_out_of_bounds = 1.4;
  // The least factor that is taken for a slipped decimal point. 3.3..5: real first greys are 3.2 times off.
  double min_slip = 3.5;
  // A colour is an outlier from this studentised residual. 7..15.
  double min_outlier = 10;
  // A difference that anyone sees, in dE2000. 1.5..3.
  double visible_error = 2;

  // The least level at which a primary's colour counts as measured. 0.3..0.55: HDR charts stop near 0.58.
  double min_primary = 0.4;
  // The widest gap in level that hides no knee. 0.13..0.2.
  double widest_gap = 0.15;
  // In dE2000, beyond their scatter: passes whose greys differ by 0.3..0.6 have changed. Those whose greys
  // differ by 1..2, or whose primaries by 2..4, are of other displays.
  double changed_greys = 0.4;
  double other_greys = 1.5;
  double other_primaries = 2.5;
  // min(level) / max(level) of the colours by which passes are compared, at least. 0.5..0.75.
  double near_grey = 0.6;

  // The ends of a channel.

  // For a first guess: the first light that is surely above black, as a fraction of an SDR white, 1e-3..5e-3,
  // and the fraction of the top that may be a plateau, 0.93..0.98.
  double first_light = 2e-3;
  double plateau_start = 0.96;
  // The least dead zone, and the least flat top, in levels. 0.015..0.04: nearer the ends it is a slow start
  // or a rounded table, and costs under 5% of the light.
  double min_flat = 0.025;
  // A top counts as flat if it adds only this much of the light, 1e-3..5e-3, since a ramp would leap over it.
  double flat_top = 3e-3;
  // How far readings on a plateau may rise beyond their scatter, as a fraction. 0.005..0.01 keeps the light
  // of a soft shoulder. In HDR 0.04..0.1, since an OLED at its peak fades as it warms.
  double plateau_spread = 0.007;
  double hdr_plateau_spread = 0.06;
  // The log likelihood that a knee or a dead zone is granted where two readings agree on it. 3..8.
  double confirmed_bonus = 5;

  // The noise, and the loss.

  // Noise's four standard deviations for a good meter and display: in dE2000, as two fractions of the
  // reading, and as a fraction of white. Their weight is `noise_pseudo_count` readings, 0.2..2.
  std::array<double, 4> good_noise{0.03, 1e-4, 2e-3, 1e-5};
  double noise_pseudo_count = 0.5;
  // Black's factors on the first variance, 0.003..0.03, and the last, 0.1..0.5. Every target depends on
  // black.
  std::array<double, 2> black_variance_factors{0.01, 0.2};
  // The fraction of the residual variance taken as noise. 0.6..0.9: long tails would smooth too much.
  double noise_fraction = 0.8;
  // Where the loss turns from a square to a line: in median errors, 1..2, and at least in deviations, 2..3.
  double loss_scale = 1.5;
  double min_loss_scale = 2.5;
  // The squared error, in those scales, from which the loss levels off. 100..400.
  double loss_end = 200;
  // Noise is estimated once a round gains under this fraction of the cost. 0.1..0.3: any sooner, misfit would
  // pass for noise.
  double near_gain = 0.2;
  // The fraction of the cost that a round must gain for another to follow. 3e-4..2e-3: with more, rounding
  // the readings can move the ramp.
  double min_gain = 1e-3;

  // The priors.

  // Third differences of the warp, in levels: the channels' mean, and their differences.
  Hyperprior warp{0.3, 0.3};
  Hyperprior warp_difference{0.1, 0.3};
  // How the channels' gammas differ, or for PQ their peak signals.
  Hyperprior gamma_difference{0.02, 0.3};
  // How far the other channels dim a primary, as a fraction: the mean over the primaries, that mean with a
  // white segment, and the differences between primaries.
  Hyperprior shift{0.03, 1};
  Hyperprior shift_beside_segment{0.005, 30};
  Hyperprior shift_difference{0.005, 1};
  // A primary's shift in hue, as a fraction: with its own level, and with the other channels'.
  Hyperprior own_hue{0.01, 1};
  Hyperprior hue{0.002, 1};
  // The shift with its own level that standard errors allow for. 0.02..0.05: real TN panels have 0.03 to
  // 0.09.
  double widest_own_hue = 0.03;

  // A white subpixel's own light, as a fraction of white. A white segment's curvature is as `shift`.
  Hyperprior white{0.003, 1};

  // How far an unmeasured black is from neutral.
  Hyperprior unmeasured_black{1e-4, 100};

  // The choice of model.

  // How far a parametric form may be from the spline on a grey, in dE2000. 0.2..0.5.
  double max_grey_deviation = 0.3;
  // White / sum of the primaries that suggests a white segment. 1.08..1.18: crosstalk reaches 1.06.
  double min_segment = 1.12;
  // The light from which an HDR display may roll off, as a fraction of its peak. 0.05..0.25.
  double roll_off_start = 0.1;

  // The grey correction.

  // How far apart two levels are whose residuals correlate by 1/e. 0.04..0.07: a panel's driver has about 16
  // reference voltages, and more follows drift.
  double correlation_length = 0.05;
  // Added before the root of the light is taken, as a fraction of an SDR white. 3e-4..3e-3, about an LCD's
  // black.
  double flare = 1e-3;
  // The grids of noise and of the true residuals' standard deviation, in levels, in steps of about three
  // times. The first noise is negligible, and 8-bit rounding is 0.0011.
  std::array<NoiseSizes, 9> noises{{{1e-4, 0},
                                    {5e-4, 0},
                                    {2e-3, 0},
                                    {5e-3, 0},
                                    {1.2e-2, 0},
                                    {4e-2, 0},
                                    {1e-3, 1.1e-3},
                                    {1e-3, 2.5e-3},
                                    {1.2e-2, 5e-3}}};
  std::array<double, 7> process_sigmas{2e-5, 2e-4, 6e-4, 1.5e-3, 4e-3, 1.2e-2, 4e-2};
  // A grey that the smoother misses by this many deviations is a true turn. 2.5..4: less follows noise.
  double min_turn = 3;
  // A meter's noise in the dark, and so the light that still reads as black, as a fraction of an SDR white.
  // 1e-5..5e-5, or 0.002 to 0.01 cd/m2.
  double dark_noise = 2e-5;
  // Without repeats: the least scatter that is smoothed, 0.003..0.006, and the log likelihood that it must
  // gain on each grey, 0.35..0.6. Real panels are as uneven as that, and following so little cannot be seen.
  double min_unproven_scatter = 0.004;
  double unproven_penalty = 0.4;
  // With repeats, the prior of a residual falls as this power of its size. 1..1.5: less follows 8-bit
  // rounding.
  double size_exponent = 1.2;
  // min(level) / max(level), below which a colour gets no correction, and above which all of it. Within
  // 0.3..0.9: a ramp to D50 stays above 0.75.
  double fade_start = 0.5;
  double fade_end = 0.8;

  // A known unit's shape.

  // The fewest greys of a known unit, 12..18, and the power of its light in which its chart is evenly spaced,
  // 1/3..1/2.2: units differ most in the shadows.
  std::size_t min_known_greys = 16;
  double like_spacing = 1 / 2.6;
  // The mean leave-one-out dE2000 in the lightness of a unit's greys from which the known shape does no
  // better than the plain fit. 0.3..0.5: less flags sound units.
  double max_like_error = 0.4;
  // The least weight with which the known shape is still used. 0.05..0.3: below, the plain fit does as well.
  double min_like_weight = 0.1;
  // The fraction of a leave-one-out residual that remains once the grey is used. 0.25..0.7.
  double like_scatter = 0.5;
  // The widest gap between greys that the shape may bridge without a warning. 0.3..0.5: 6 greys leave 0.28.
  double widest_like_gap = 0.4;

  // The expected error.

  // How much more an LCD's unevenness shows once its channels are driven apart, 1.5..2.5, and the move of a
  // grey's colour at which they are, in dE2000, 3..8. Both are as found on real LCDs.
  double apart_factor = 1.8;
  double apart_move = 5;
  // The error in each unit of that move, as a fraction: where dim colours were measured, 0.005..0.015, where
  // only full primaries were, 0.015..0.04, and where none were, 0.05..0.2.
  double measured_shift_error = 0.008;
  double unmeasured_shift_error = 0.022;
  double assumed_primaries_error = 0.1;
  // How much that grows with each dE2000 between the colours of mid-grey and white. 0.15..0.4.
  double shift_per_tint = 0.25;
  // The fraction of the model's non-additivity that counts as error, where no mixed colours were measured.
  // 0.3..1.
  double mixing_error = 0.5;
  // The mean dE2000 expected within a wide gap between readings, over the square of the gap as a fraction of
  // white's lightness. 2..7, as found on real LCDs with 4 or 5 greys.
  double gap_error = 5;
  // Extrapolation above the highest reading counts as a gap this many times as wide. 2..3.
  double open_end = 2.5;
  // The top of the greys' interval, as a multiple of the expected error. 2..2.6.
  double most_error = 2.3;
  // How far a grey may be from its prediction, for each dE2000 of the expected error: in level, in x or y at
  // white, and in dE2000. Half to twice each is sensible.
  double level_doubt = 0.025;
  double xy_doubt = 0.004;
  double peak_doubt = 6;
  // The mean and the largest error that are warned of, in dE2000. From these a ramp counts as wrong.
  double max_mean_error = 1;
  double max_peak_error = 3;
  // The GSDF's first step is a guess below this fraction of the first grey's level. 0.35..0.7.
  double min_gsdf_step = 0.5;
};

inline constexpr Tuning kTuning{};

}  // namespace color::detail
