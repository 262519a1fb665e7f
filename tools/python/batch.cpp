// Many files at once.
#include "color/batch.hpp"
#include "python/objects.hpp"

namespace bridge {
namespace {

py::object pair_of(const std::optional<color::Chromaticity>& point) {
  return point ? py::object(py::make_tuple(point->x, point->y)) : py::object(py::none());
}

py::object python_of_match(const std::optional<color::Match>& match) {
  if (!match) return py::none();
  const color::Target& target = match->target;
  py::list corners;
  for (std::size_t c = 0; c < 3 && target.gamut; ++c) corners.append(pair_of((*target.gamut)[c]));
  py::list bounds;
  for (const auto& [figure, panel, value, without] : match->bounds)
    bounds.append(py::make_tuple(figure, panel, value, without));
  return py::make_tuple(pair_of(target.white), target.luminance, target.black,
                        target.gamut ? py::object(corners) : py::object(py::none()), bounds);
}

py::tuple tuple_of(const color::PanelFigures& figures) {
  return py::make_tuple(pair_of(figures.white), figures.luminance, figures.contrast, figures.light_given_up,
                        figures.error_before, figures.error_after, pair_of(figures.white_before));
}

py::dict batch(const Names& inputs, const Names& formats, const py::list& loaded, const Given& given) {
  const auto settings =
      settings_of(given, {"Target", "Input", "Adjustments", "SDR in HDR", "Output", "File", "Limits",
                          "Verifying", "Lot", "strict", "resume", "report", "spec"});
  std::vector<color::Finding> unused;
  color::Batch plan =
      settings->batch({.recipes = {{"", with_loaded(settings->recipe(), ramps_in(loaded))}}}, &unused);
  for (const color::WriteOptions& options : settings->outputs(formats)) plan.outputs.push_back({"", options});
  for (const std::string& input : inputs) plan.inputs.push_back(path_of(input));

  std::vector<color::BatchItem> items;
  color::Lot whole;
  {
    const py::gil_scoped_release unlocked;
    // The calling thread is among the workers, and only it can check for Python's signals.
    const auto caller = std::this_thread::get_id();
    auto checked = std::chrono::steady_clock::now();
    whole = color::run_lots(plan, [&](const color::BatchItem& item) {
              items.push_back(item);
              const auto now = std::chrono::steady_clock::now();
              if (std::this_thread::get_id() != caller || now - checked < kSignalInterval) return;
              checked = now;
              check_signals();
            }).front();
  }
  whole.findings.insert(whole.findings.begin(), unused.begin(), unused.end());
  constexpr std::array kStatuses{"written", "up to date", "ignored", "failed", "rejected", "verified"};
  py::list list(items.size());
  for (const color::BatchItem& item : items) {
    py::list outputs;
    for (const std::string& path : item.outputs) outputs.append(py::bytes(path));
    list[item.index] = py::dict(
        "input"_a = py::bytes(item.input), "status"_a = kStatuses[static_cast<std::size_t>(item.status)],
        "outputs"_a = outputs, "error"_a = color::printable(item.error), "warnings"_a = item.warnings,
        "fit_delta_e"_a = python_of(item.fit_error), "findings"_a = python_of(item.findings),
        "panel"_a = item.panel, "figures"_a = tuple_of(item.figures), "reasons"_a = python_of(item.reasons),
        "limits"_a = python_of(item.limits), "checksums"_a = item.checksums, "columns"_a = item.columns);
  }
  py::object cost = py::none();
  if (const auto& mean = whole.mean_cost)
    cost = py::make_tuple(mean->own_error, mean->own_worst, mean->error, mean->worst, mean->rejected);
  py::list limits;
  for (const auto& [limit, count, mean, deviation, cpk] : whole.limits)
    limits.append(python_of(limit) + py::make_tuple(count, mean, deviation, cpk));
  return py::dict("items"_a = list, "limits"_a = limits, "unsure"_a = whole.unsure, "panels"_a = whole.panels,
                  "passed"_a = whole.passed, "match"_a = python_of_match(whole.match), "mean_cost"_a = cost,
                  "findings"_a = python_of(whole.findings),
                  "warnings"_a = color::warnings_of(whole.findings));
}

}  // namespace

void define_batch(py::module_& module) { module.def("batch", batch); }

}  // namespace bridge
