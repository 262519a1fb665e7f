#include "batch/survey.hpp"

#include "batch/threads.hpp"
#include "pipeline/run.hpp"

namespace color::detail {

PanelRecipe::PanelRecipe(const Batch& batch, const Recipe& recipe, const PlannedInput& input)
    : recipe_(recipe) {
  if (recipe.loaded_by_stem.empty()) return;
  table_ = read_file(table_of(recipe, input));
  new_table_ = &batch.outputs.at(0).options;
}

std::filesystem::path PanelRecipe::table_of(const Recipe& recipe, const PlannedInput& input) {
  std::string path = recipe.loaded_by_stem;
  for (std::size_t at = 0; (at = path.find(kStemField, at)) != kNowhere; at += input.base.size())
    path.replace(at, kStemField.size(), input.base);
  return from_utf8(path);
}

Calibration PanelRecipe::run(OpenedInput& opened) const {
  if (recipe_.loaded_by_stem.empty()) return run_inputs({&opened.classified(), 1}, recipe_).calibration;
  Recipe own = recipe_;
  own.loaded_by_stem.clear();
  add_loaded_file(table_, *new_table_, own);
  return run_inputs({&opened.classified(), 1}, own).calibration;
}

std::string name_of_panel(const PlannedInput& input) {
  return printable(input.panel != nullptr ? input.panel->name : input.path);
}

void survey(const Batch& batch, const Plan& plan, const JudgedRecipe& judged,
            const std::function<void(std::size_t, const Calibration&, const Prepared&)>& keep) {
  using Panel = std::optional<std::pair<Calibration, Prepared>>;
  const auto calibrated = [&](std::size_t index) -> Panel {
    const PlannedInput& input = plan.inputs[index];
    if (input.is_ignored || input.problem) return std::nullopt;
    try {
      OpenedInput opened(input);
      Calibration calibration = PanelRecipe(batch, judged.recipe, input).run(opened);
      // Only the greys count here, and a 3D LUT takes long to make.
      Calibration greys = calibration;
      greys.matrix.reset();
      const bool has_colour_limit =
          has_limit_on(judged.recipe.specification, {Figure::kColourDeltaEMean, Figure::kColourDeltaEMax});
      const Prepared prepared =
          prepare(has_colour_limit ? calibration : greys,
                  {.output = batch.outputs.front().options,
                   .kind = has_colour_limit ? Destination::Kind::kFile : Destination::Kind::kTable});
      std::vector<Finding> reasons;
      judge_panel(assess(calibration, prepared), judged, reasons);
      judge_fit(calibration.fit_error, judged, reasons);
      if (reasons.empty() && prepared.display()) return std::pair(std::move(calibration), prepared);
    } catch (const Error&) {
      // The run itself tells why.
    }
    return std::nullopt;
  };
  on_threads(plan.inputs.size(), batch.threads, calibrated, [&](std::size_t index, const Panel& panel) {
    if (panel) keep(index, panel->first, panel->second);
  });
}

}  // namespace color::detail
