// The one way from a calibration to the table that is shown.
#include "pipeline/prepared.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "base/finding.hpp"
#include "calibration/calibration.hpp"
#include "check/check.hpp"
#include "color/adjust.hpp"
#include "color/verdict.hpp"
#include "curve/compare.hpp"
#include "output/rules.hpp"
#include "recipe/applicability.hpp"
#include "verdict/figures.hpp"
#include "verdict/foresee.hpp"
#include "verdict/limits.hpp"

namespace color {
namespace detail {
namespace {

Finding refused(const Error& error) {
  return finding_of(Severity::kFailure, Code::kRefused,
                    fmt::format("The output would refuse this table{}: {}.",
                                error.place().empty() ? "" : " at " + error.place(), error.problem()),
                    error.remedy() + ".");
}

class Preparation {
 public:
  Preparation(const Route& route, const Calibration& calibration, PreparedData& data,
              const FindingSink& caller)
      : route_(route),
        calibration_(calibration),
        signal_(signal_of(calibration)),
        encoding_(encoding_of(signal_)),
        data_(data),
        destination_(data.destination),
        findings_(data.findings, caller) {}

  void run() {
    drop_unused({.output = &destination_.output, .format = &route_.format, .rules = &route_.rules},
                findings_);
    if (const auto error = judge_suitability(calibration_, signal_, destination_, route_.rules, findings_))
      refuse(*error);
    data_.ramp = with_levels_of(calibration_, destination_.output, route_.rules);
    WriteOptions& options = destination_.output;
    if (destination_.ready_made && !options.capabilities && options.points == 0)
      options.points = entries_of(data_.ramp).value_or(0);
    const Capabilities output = capabilities_for(data_.ramp, options, route_.rules);
    if (destination_.ready_made) {
      if (const auto error = broken_rule(data_.ramp, output)) refuse(*error);
    }
    make_table_and_bytes(output);
    const MatrixUse use = matrix_use_of(destination_, route_.rules);
    if (use != MatrixUse::kNone) data_.matrix = calibration_.matrix;
    if (auto& matrix = data_.matrix) matrix->error = data_.colours.error.value_or(matrix->error);
    // The file is still written, since these rules are known only from the outputs' source code.
    if (const auto error = refusal_of(data_.table, options); error && !data_.refusal) {
      is_accepted_ = false;
      findings_.add(refused(*error));
    }
    if (!route_.draws) return;

    const int bits =
        route_.rules.shape.holds_integers || options.bits != 0 ? integer_bits(options) : output.bits;
    data_.scanout = {destination_.surface, destination_.bits != 0 ? destination_.bits : bits,
                     destination_.truncates};
    ScanoutOptions wire = data_.scanout;
    if (!wire.surface)
      wire.surface = std::max(encoding_.bits, output.input_bits) > 8 ? Surface::k10Bit : Surface::k8Bit;
    if (wire.bits == 0) wire.bits = encoding_.bits;
    const Drawing drawing = draw(data_.ramp, data_.table, wire);
    std::vector<Finding> judged =
        judge_drawing(drawing, signal_, data_.scanout.bits != 0, destination_, route_.rules);
    foresee_dxvk(judged);
    const bool is_drawn = destination_.kind != Destination::Kind::kSamples;
    std::vector<Finding> notes;
    for (Finding& finding : judged) {
      if (!is_drawn) finding.severity = Severity::kNote;
      finding.severity == Severity::kNote ? notes.push_back(std::move(finding))
                                          : findings_.add(std::move(finding));
    }
    if (is_drawn && calibration_.target && calibration_.measured) expect_light();
    if (!is_drawn && calibration_.target && calibration_.measured && is_own(calibration_.specification))
      judge_limits(std::nullopt);
    conclude(drawing.check, notes);
  }

 private:
  // Only the first refusal is kept. It is thrown when the caller asks for the table.
  void refuse(const Error& error) {
    if (data_.refusal) return;
    is_accepted_ = false;
    data_.refusal = error.file().empty()
                        ? Error(error.problem(), error.remedy(), error.place(), calibration_.source)
                        : error;
    FindingSink(&data_.findings).add(refused(error));
  }

  template <class Step>
  void attempt(const Step& step) {
    try {
      step();
    } catch (const Error& error) {
      refuse(error);
    }
  }

  void keep_lit(std::vector<float>& heights, float least) const {
    if (std::ranges::max(heights) == 0) return;
    // A calibration also starts above 0 for a dead zone, where no light is lost.
    if (heights.front() > 0 &&
        (!calibration_.target || calibration_.target->black || calibration_.adjusted)) {
      findings_.warn(Code::kAdapted,
                     option("keep_lit") + " turns input 0 off, where the ramp has a raised black.",
                     "Leave it out to keep that black.");
    }
    for (std::size_t i = 0; i < heights.size(); ++i)
      heights[i] = data_.table.grid.positions()[i] > 0 ? std::max(heights[i], least) : 0;
  }

  void make_table_and_bytes(Capabilities output) {
    try {
      data_.table = route_.sample(data_.ramp, output, findings_);
    } catch (const Error& error) {
      if (!std::exchange(output.never_falls, false)) throw;
      refuse(error);
      data_.table = make_table(data_.ramp, output);
    }
    WriteOptions options = destination_.output;
    if (route_.rules.shape.holds_integers) {
      const double top = std::ldexp(1.0, integer_bits(options)) - 1;
      for (auto& heights : data_.table.heights) {
        for (float& height : heights) height = static_cast<float>(std::round(height * top) / top);
        if (options.keep_lit) keep_lit(heights, static_cast<float>(1 / top));
      }
    }
    options.on_limit = on_limit(options);
    if (route_.write != nullptr && !data_.refusal) {
      attempt([&] {
        data_.bytes =
            route_.write({data_.table, calibration_, options, findings_, data_.ramp, data_.colours});
      });
    }
    if (!route_.rules.shape.has_gdi_limit) return;
    attempt([&] { data_.table = to_table(to_gdi_ramp(data_.table, options.on_limit, findings_)); });
  }

  // DXVK may load any gdi file, unless another output is named. Many good ramps have invisible dips that DXVK
  // rejects, so this is a warning only beside another warning.
  void foresee_dxvk(std::vector<Finding>& judged) const {
    const std::optional<Capabilities>& output = destination_.output.capabilities;
    const bool named =
        output && !output->refusal_rules.empty() && output->refusal_rules != std::vector{RefusalRule::kGdi};
    if (!route_.rules.shape.has_gdi_limit || named || destination_.kind == Destination::Kind::kMonitor)
      return;
    if (const auto error = refusal_by(RefusalRule::kDxvk, data_.table)) {
      const Severity severity =
          std::min(std::ranges::max(judged, {}, &Finding::severity).severity, Severity::kWarning);
      judged.push_back(finding_of(severity, Code::kDropped,
                                  fmt::format("{}, at {}.", error->problem(), error->place()),
                                  error->remedy() + "."));
    }
  }

  // The table as the output draws it, and as the display takes it. A bare profile loads none.
  [[nodiscard]] Ramp as_shown() const {
    if (destination_.output.bare) return {};
    const Scanout hardware(data_.table, data_.scanout);
    const Grid codes = Grid::even(std::size_t{1} << encoding_.bits);
    std::vector<float> values(codes.size());
    Ramp drawn;
    for (std::size_t c = 0; c < 3; ++c) {
      std::ranges::transform(codes.positions(), values.begin(),
                             [&](double x) { return static_cast<float>(hardware(c, x)); });
      drawn[c] = Curve::table(values);
    }
    if (!calibration_.video_levels) return drawn;
    const Curve squeeze = with_levels_of({.ramp = adjust({}, {.video_levels = true}), .video_levels = true},
                                         destination_.output, route_.rules)[0];
    return expanded(drawn, squeeze(0), squeeze(1));
  }

  void expect_light() {
    const Ramp shown = as_shown();
    data_.display = with_ramp(calibration_.measured.value(), shown);
    data_.outcome = outcome_of(calibration_, shown);
    data_.prediction = prediction_of(calibration_, data_.outcome);
    judge_limits(destination_.output.bare ? std::nullopt : std::optional(shown));
    const double error = data_.outcome.value_or(Outcome{}).error_after;
    // Adjustments leave the target on purpose.
    const bool is_said = std::ranges::any_of(data_.findings, [](const Finding& finding) {
      return finding.is(Code::kAccuracy) && finding.severity != Severity::kNote;
    });
    const double most = limits_for(signal_.tone.value_or(Tone{})).first;
    if (is_said || calibration_.adjusted || destination_.output.bare || error <= most) return;
    const bool is_tables_fault = calibration_.outcome && calibration_.outcome->error_after <= most;
    findings_.warn(Code::kAccuracy,
                   fmt::format("The greys are expected to stay {:.1f} {} from the target on average.", error,
                               encoding_.error_unit),
                   is_tables_fault ? "The table is too coarse for the ramp: give it more points or more bits."
                                   : "Measure again through this table, and calibrate from both passes.");
  }

  // Video levels change the signal, and not the picture.
  [[nodiscard]] bool is_picture_adjusted() const {
    if (!calibration_.adjusted || !calibration_.display) return calibration_.adjusted;
    return !same_ramp(calibration_.ramp,
                      adjust(calibration_.display->loaded, {.video_levels = calibration_.video_levels}));
  }

  // Without a specification, a table for the GSDF is still held to the usual contrast response once its bits
  // are known, since their rounding alone can use that up. That gives only a warning.
  // Nothing is `shown` by a bare profile or by plain samples, so there the calibration is judged as it
  // stands.
  void judge_limits(const std::optional<Ramp>& shown) {
    const Target& target = calibration_.target.value();
    const VideoRange range;
    const Ramp ramp = shown.value_or(calibration_.video_levels
                                         ? expanded(calibration_.ramp, range.signal(0), range.signal(1))
                                         : calibration_.ramp);
    Specification all = calibration_.specification.value_or(Specification{});
    const std::size_t stated = all.limits.size();
    if (!is_own(calibration_.specification) && data_.scanout.bits != 0 && !calibration_.adjusted && shown)
      std::ranges::copy(tolerance_limits(target, {.max_contrast = Tolerances{}.contrast}),
                        std::back_inserter(all.limits));
    if (all.limits.empty()) return;
    const std::optional<Prediction> prediction =
        shown ? data_.prediction : prediction_of(calibration_, calibration_.outcome);
    if (!prediction) return;
    const std::optional<GamutMatrix>& matrix = data_.matrix;
    data_.limits = foresee(all, {calibration_.measured.value(), target, ramp, data_.scanout.bits,
                                 prediction->after, matrix ? std::optional(matrix->error) : std::nullopt,
                                 !matrix || matrix->reach == 1, is_picture_adjusted()});
    for (std::size_t i = 0; i < data_.limits.size(); ++i) {
      const LimitResult& each = data_.limits[i];
      if (each.result == Verdict::kFail && i >= stated) {
        findings_.warn(Code::kAccuracy, "A verification is expected to fail. " + each.message,
                       each.remedy.empty() ? "Use more bits, or a higher black." : each.remedy);
      } else if (each.result != Verdict::kPass) {
        findings_.add(finding_for(each));
      }
    }
    data_.limits.resize(stated);
  }

  void conclude(const Check& figures, const std::vector<Finding>& notes) {
    Check& check = data_.check = figures;
    check.findings = data_.findings;
    check.findings.insert(check.findings.end(), notes.begin(), notes.end());
    std::ranges::stable_sort(check.findings, std::greater{}, &Finding::severity);
    check.accepted = is_accepted_;
    try {
      if (destination_.strict && !data_.refusal)
        naming(calibration_.source, [&] { require_no_warning(data_.findings); });
    } catch (const Error& error) {
      data_.refusal = error;
    }
    check.passed = !data_.refusal && check.findings.front().severity != Severity::kFailure;
  }

  const Route& route_;
  const Calibration& calibration_;
  Signal signal_;
  const Encoding& encoding_;
  PreparedData& data_;
  Destination& destination_;
  FindingSink findings_;
  bool is_accepted_ = true;
};

const PreparedData& accepted(const PreparedData& data) {
  if (data.refusal) throw Error(*data.refusal);
  return data;
}

}  // namespace

Prepared prepare_on(const Route& route, const Calibration& calibration, Destination destination,
                    FindingSink findings) {
  auto data = std::make_shared<PreparedData>(PreparedData{std::move(destination), calibration.findings});
  naming(calibration.source, [&] { Preparation(route, calibration, *data, findings).run(); });
  return Prepared(std::move(data));
}

}  // namespace detail

Prepared::Prepared(std::shared_ptr<const detail::PreparedData> data) : data_(std::move(data)) {}
const Destination& Prepared::destination() const { return data_->destination; }
const std::vector<Finding>& Prepared::findings() const { return data_->findings; }
const Check& Prepared::check() const { return data_->check; }
const std::optional<DisplayModel>& Prepared::display() const { return data_->display; }
const std::optional<Outcome>& Prepared::outcome() const { return data_->outcome; }
const std::optional<Prediction>& Prepared::prediction() const { return data_->prediction; }
const std::optional<GamutMatrix>& Prepared::matrix() const { return data_->matrix; }
const std::vector<LimitResult>& Prepared::limits() const { return data_->limits; }
const std::optional<ErrorStats>& Prepared::colour_error() const { return data_->colours.error; }
const std::vector<ColourPatch>& Prepared::colours() const { return data_->colours.examples; }
const std::optional<Lut3d>& Prepared::lut() const { return data_->colours.lut; }
ScanoutOptions Prepared::scanout() const { return data_->scanout; }
bool Prepared::is_refused() const { return data_->refusal.has_value(); }
const Ramp& Prepared::ramp() const { return detail::accepted(*data_).ramp; }
const Table& Prepared::table() const { return detail::accepted(*data_).table; }
const std::string& Prepared::bytes() const { return detail::accepted(*data_).bytes; }

Prepared prepare_for_monitor(const Calibration& calibration, Destination destination, FindingSink findings) {
  static const detail::Format words{"monitor", "", "", {.usual_points = 256}, nullptr, nullptr, nullptr};
  destination.kind = Destination::Kind::kMonitor;
  destination.signal.tone = Tone{};
  const detail::Format& rules = destination.output.format == detail::kGdi.name ? detail::kGdi : words;
  return detail::prepare_on({rules}, calibration, std::move(destination), findings);
}

void require_no_warning(const std::vector<Finding>& findings) {
  const auto grave = std::ranges::find_if(
      findings, [](const Finding& finding) { return finding.severity != Finding::Severity::kNote; });
  if (grave == findings.end()) return;
  const std::string strict = detail::option("strict");
  throw Error(
      fmt::format("nothing is written or loaded, because of {} and the finding `{}`", strict, grave->code),
      fmt::format("{} Put that right, or leave out {}", grave->message, strict));
}

}  // namespace color
