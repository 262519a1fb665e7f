// The library's objects to and from Python, for all parts of the module.
#pragma once

#include "color/job_files.hpp"
#include "python/bridge.hpp"

namespace bridge {

using color::Calibration;
using color::FindingSink;
using color::Readings;
using Names = std::vector<std::string>;
// Each file's name and content. Python keeps them, to make the same object again from a pickle.
using Contents = std::vector<std::pair<std::string, std::string>>;
using py::literals::operator""_a;

// Each adds the functions of its file to the module.
void define_ramps(py::module_& module);
void define_readings(py::module_& module);
void define_reports(py::module_& module);
void define_batch(py::module_& module);

// What messages call several files, or several passes.
template <class Items, class Name>
std::string label_of(const Items& items, Name name) {
  std::string all;
  for (const auto& item : items) all += (all.empty() ? "" : ", ") + item.*name;
  return all;
}

inline std::vector<color::File> files_in(const Contents& contents) {
  std::vector<color::File> files;
  for (const auto& [name, bytes] : contents) files.push_back({name, bytes});
  return files;
}

inline std::vector<Readings> passes_in(const py::list& capsules) {
  std::vector<Readings> passes;
  for (const py::handle capsule : capsules) passes.push_back(*held<Readings>(capsule));
  return passes;
}

inline std::vector<Calibration> ramps_in(const py::list& capsules) {
  std::vector<Calibration> ramps;
  for (const py::handle capsule : capsules) ramps.push_back(*held<Calibration>(capsule));
  return ramps;
}

inline color::Xyz scaled(color::Xyz light, std::optional<double> scale) {
  for (double& value : light) value *= scale.value_or(1);
  return light;
}

inline py::object python_of(const std::optional<color::ErrorStats>& error) {
  if (!error) return py::none();
  return py::make_tuple(error->mean, error->p95, error->max);
}

inline py::list python_of(const std::vector<color::Finding>& findings) {
  constexpr std::array kSeverities{"note", "warning", "failure"};
  py::list list;
  for (const auto& [severity, code, message, remedy] : findings)
    list.append(py::make_tuple(kSeverities[static_cast<std::size_t>(severity)], code, message, remedy));
  return list;
}

inline py::object python_of(const color::Limit& limit) {
  py::list greys;
  for (const auto [first, last] : limit.greys) greys.append(py::make_tuple(first, last));
  return py::make_tuple(color::name_of(limit.figure), limit.min, limit.max, py::tuple(greys));
}

inline py::list python_of(const std::vector<color::LimitResult>& limits) {
  py::list list;
  for (const auto& [limit, result, value, grey, interval, margin, message, remedy] : limits) {
    const py::object ends = interval ? py::object(py::make_tuple(interval->low, interval->high)) : py::none();
    list.append(python_of(limit) +
                py::make_tuple(color::name_of(result), value, grey, ends, margin, message, remedy));
  }
  return list;
}

inline py::object python_of(const std::optional<color::Outcome>& outcome, const Calibration& calibration) {
  if (!outcome || !calibration.display) return py::none();
  const auto scale = calibration.display->luminance_scale;
  return py::make_tuple(py::tuple(py::cast(scaled(outcome->white, scale))),
                        py::tuple(py::cast(scaled(outcome->black, scale))), outcome->light_given_up,
                        outcome->error_before, outcome->error_after);
}

// A ramp has no table yet, so `strict` applies to its findings so far. Ramp.save() checks again.
inline py::capsule hold_ramp(Calibration calibration, const color::Settings& settings) {
  if (settings.plain_destination().strict) color::require_no_warning(calibration.findings);
  return hold(std::move(calibration));
}

// From a model, which has its readings, or else from passes that are still to be fitted.
inline color::Result known_in(const py::object& display) {
  if (py::isinstance<py::list>(display)) return {.passes = passes_in(display)};
  return *held<color::Result>(display);
}

// Readings in memory were read without the options, whose ambient light overrules their own.
inline Readings without_own_ambient(Readings readings, const color::Settings& settings) {
  if (settings.has("ambient")) readings.ambient.reset();
  return readings;
}

inline color::Recipe with_loaded(color::Recipe recipe, const std::vector<Calibration>& ramps) {
  for (const Calibration& ramp : ramps) color::add_loaded(recipe, ramp);
  return recipe;
}

// Throws where writing `output` would lose one of the inputs, a file that the options name, or readings.
inline color::JobFiles files_for(const Names& inputs, const color::Settings& settings,
                                 const std::string& output) {
  color::JobFiles files;
  for (const Names& names : {inputs, settings.files()}) {
    for (const std::string& name : names) files.reads(path_of(name));
  }
  files.will_write(path_of(output));
  return files;
}

}  // namespace bridge
