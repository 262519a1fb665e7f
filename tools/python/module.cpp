// libcolor._core, on which the Python package builds its interface. _core.pyi declares it.
#include "color/batch.hpp"
#include "color/chart.hpp"
#include "python/bridge.hpp"

namespace bridge {
namespace {

using color::Calibration;
using color::FindingSink;
using color::Readings;
using Names = std::vector<std::string>;
using namespace py::literals;

std::string joined(const Names& names) {
  std::string all;
  for (const std::string& name : names) all += (all.empty() ? "" : ", ") + name;
  return all;
}

std::vector<Readings> passes_in(const py::list& capsules) {
  std::vector<Readings> passes;
  for (const py::handle capsule : capsules) passes.push_back(*held<Readings>(capsule));
  return passes;
}

std::vector<color::Ramp> ramps_in(const py::list& capsules) {
  std::vector<color::Ramp> ramps;
  for (const py::handle capsule : capsules) ramps.push_back(held<Calibration>(capsule)->ramp);
  return ramps;
}

color::Xyz scaled(color::Xyz light, std::optional<double> scale) {
  for (double& value : light) value *= scale.value_or(1);
  return light;
}

color::Target target_of(const color::Settings& settings) {
  const std::optional<color::Target> target = settings.recipe().target;
  if (!target) throw color::OptionError("`target` is required");
  return *target;
}

py::object python_of(const std::optional<color::ErrorStats>& error) {
  if (!error) return py::none();
  return py::make_tuple(error->mean, error->p95, error->max);
}

py::list python_of(const std::vector<color::Finding>& findings) {
  constexpr std::array kSeverities{"note", "warning", "failure"};
  py::list list;
  for (const auto& [severity, code, message, remedy] : findings)
    list.append(py::make_tuple(kSeverities[static_cast<std::size_t>(severity)], code, message, remedy));
  return list;
}

py::object python_of(const std::optional<color::Outcome>& outcome, const Calibration& calibration) {
  if (!outcome || !calibration.display) return py::none();
  const auto scale = calibration.display->luminance_scale;
  return py::make_tuple(py::tuple(py::cast(scaled(outcome->white, scale))),
                        py::tuple(py::cast(scaled(outcome->black, scale))), outcome->light_given_up,
                        outcome->error_before, outcome->error_after);
}

// A ramp has no table yet, so `strict` is asked of its findings so far. Ramp.save() asks again.
py::capsule hold_ramp(Calibration calibration, const color::Settings& settings) {
  if (settings.plain_destination().strict) color::require_no_warning(calibration.findings);
  return hold(std::move(calibration));
}

py::capsule run_files(const Names& paths, const py::list& loaded, bool to_check, const Given& given) {
  const auto settings =
      settings_of(given, {"Target", "Input", "Adjustments", "SDR in HDR", "caps", "strict"});
  const auto work = [paths, settings, to_check, ramps = ramps_in(loaded)](FindingSink findings) {
    color::Recipe recipe = to_check ? settings->recipe_to_check(settings->destination()) : settings->recipe();
    recipe.loaded.insert(recipe.loaded.end(), ramps.begin(), ramps.end());
    std::vector<color::File> files;
    for (const std::string& path : paths) files.push_back(color::read_file(path_of(path)));
    return color::run(files, recipe, findings).calibration;
  };
  return hold_ramp(run(joined(paths), work), *settings);
}

py::capsule run_model(const py::capsule& model, const Given& given) {
  const auto settings = settings_of(given);
  return hold_ramp(run("",
                       [settings, known = held<color::Result>(model)](FindingSink findings) {
                         return color::run_on_readings(known->passes, known->fit, settings->recipe(),
                                                       findings)
                             .calibration;
                       }),
                   *settings);
}

py::capsule make_ramp(const std::optional<py::buffer>& values) {
  if (!values) return hold(color::run({}).calibration);
  const Rows rows = items_in<color::Rgb>(*values);
  Calibration calibration{.source = "array"};
  std::vector<float> column(rows.size());
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < rows.size(); ++i) column[i] = static_cast<float>(rows[i][c]);
    calibration.ramp[c] = color::Curve::table(column);
  }
  return hold(std::move(calibration));
}

py::dict describe_ramp(const py::capsule& ramp) {
  const auto calibration = held<Calibration>(ramp);
  return py::dict("source"_a = color::printable(calibration->source), "settings"_a = calibration->settings,
                  "signal"_a = color::describe_curve(color::signal_of(*calibration)),
                  "outcome"_a = python_of(calibration->outcome, *calibration),
                  "findings"_a = python_of(calibration->findings));
}

py::capsule adjust(const py::capsule& ramp, const Given& given) {
  return hold(
      run("", [calibration = held<Calibration>(ramp), settings = settings_of(given)](FindingSink findings) {
        return color::adjusted(*calibration, settings->plain_recipe().adjustments, findings);
      }));
}

color::Prepared prepared(const py::capsule& ramp, const color::Destination& destination,
                         const std::string& about) {
  return run(about, [calibration = held<Calibration>(ramp), destination](FindingSink findings) {
    return color::prepare(*calibration, destination, findings);
  });
}

py::bytearray table(const py::capsule& ramp, const std::optional<py::buffer>& positions, Given given) {
  given.emplace_back("format", std::string("json"));  // the one that holds any table
  color::Destination destination = settings_of(given)->destination();
  color::WriteOptions& options = destination.output;
  destination.kind =
      options.capabilities ? color::Destination::Kind::kTable : color::Destination::Kind::kSamples;
  color::Capabilities output = options.capabilities.value_or(color::Capabilities{});
  if (positions) {
    const std::vector<double> exact = items_in<double>(*positions);
    output.grid = color::Grid(std::vector<float>(exact.begin(), exact.end()));
  } else if (!options.capabilities) {
    output.grid = color::Grid::even(std::exchange(options.points, 0));
  }
  output.scale_and_offset = false;  // an array has no place for them
  options.capabilities = output;
  const color::Table made = prepared(ramp, destination, "").table();
  Rows rows(made.grid.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i] = {made.heights[0][i], made.heights[1][i], made.heights[2][i]};
  return buffer_of(rows);
}

void save(const py::capsule& ramp, const std::string& path, Names inputs, const Given& given) {
  const auto settings = settings_of(given);
  const color::Destination destination = settings->destination_at(path_of(path));
  std::ranges::copy(settings->files(), std::back_inserter(inputs));
  for (const std::string& input : inputs) color::require_distinct(path_of(input), path_of(path));
  const color::Prepared file = prepared(ramp, destination, path);
  const py::gil_scoped_release unlocked;
  color::write_file(path_of(path), file.bytes());
}

py::dict check(const py::capsule& ramp, const Given& given) {
  const auto calibration = held<Calibration>(ramp);
  const color::Prepared result =
      run("", [calibration, destination = settings_of(given)->destination()](FindingSink) {
        return color::prepare(*calibration, color::hardware_for(*calibration, destination));
      });
  const color::Check& figures = result.check();
  py::list channels;
  for (const color::ChannelCheck& channel : figures.channels) {
    channels.append(py::make_tuple(channel.levels, channel.crushed, channel.clipped, channel.reversals,
                                   channel.largest_step, channel.max_error));
  }
  return py::dict("passed"_a = figures.passed, "accepted"_a = figures.accepted,
                  "format"_a = result.destination().output.format, "points"_a = figures.points,
                  "bits"_a = figures.bits, "channels"_a = channels,
                  "findings"_a = python_of(figures.findings),
                  "outcome"_a = python_of(result.outcome(), *calibration));
}

py::capsule read_readings(const std::string& path, const py::list& loaded, const Given& given) {
  color::Recipe recipe = settings_of(given)->recipe();
  recipe.loaded = ramps_in(loaded);
  return hold(run(path, [path, recipe](FindingSink findings) {
    const color::File file = color::read_file(path_of(path));
    return color::read_passes({&file, 1}, recipe, findings).front();
  }));
}

py::capsule make_readings(const py::buffer& levels, const py::buffer& light, bool has_chromaticity,
                          const py::list& loaded, const Given& given) {
  const Rows shown = items_in<color::Rgb>(levels);
  const Rows seen = items_in<color::Xyz>(light);
  std::vector<color::Reading> rows(std::min(shown.size(), seen.size()));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = {shown[i], seen[i]};
  Readings readings = color::make_readings(std::move(rows), has_chromaticity,
                                           settings_of(given)->plain_recipe().readings.white_luminance);
  if (!loaded.empty()) readings.loaded = ramps_in(loaded).front();
  return hold(std::move(readings));
}

py::dict describe_readings(const py::capsule& capsule) {
  const auto readings = held<Readings>(capsule);
  Rows levels;
  Rows light;
  for (const color::Reading& row : readings->rows) {
    levels.push_back(row.level);
    light.push_back(scaled(row.xyz, readings->luminance_scale));
  }
  py::object loaded = py::none();
  if (const auto& ramp = readings->loaded)
    loaded = hold(Calibration{.ramp = *ramp, .source = readings->file});
  return py::dict("name"_a = color::printable(readings->file), "levels"_a = buffer_of(levels),
                  "xyz"_a = buffer_of(light), "has_chromaticity"_a = readings->has_chromaticity,
                  "is_absolute"_a = readings->luminance_scale.has_value(), "loaded"_a = loaded);
}

py::dict fit(const py::list& capsules, const Given& given) {
  const std::vector<Readings> passes = passes_in(capsules);
  Names names;
  for (const Readings& pass : passes) names.push_back(pass.file);
  const color::Fit fitted =
      run(joined(names), [passes, options = settings_of(given)->recipe().fit](FindingSink findings) {
        return color::fit_together(passes, options, findings);
      });
  py::dict parameters;
  for (std::size_t k = 0; k < fitted.parameters[0].size(); ++k) {
    const auto& [red, green, blue] = fitted.parameters;
    parameters[red[k].name.c_str()] = py::make_tuple(red[k].value, green[k].value, blue[k].value);
  }
  py::list outliers;
  for (const color::Outlier& outlier : fitted.outliers)
    outliers.append(py::make_tuple(outlier.pass, outlier.row, outlier.delta_e));
  return py::dict("model"_a = hold(color::Result{passes, fitted}), "kind"_a = color::name_of(fitted.kind),
                  "parameters"_a = parameters, "delta_e"_a = python_of(fitted.error), "outliers"_a = outliers,
                  "findings"_a = python_of(fitted.findings));
}

py::bytearray light(const py::capsule& model, const py::buffer& levels) {
  return buffer_of(run("", [display = held<color::Result>(model)->fit.value().model,
                            rows = items_in<color::Rgb>(levels)](FindingSink) {
    Rows all = rows;
    for (auto& row : all) row = scaled(display.light(row), display.luminance_scale);
    return all;
  }));
}

py::dict verify(const py::capsule& capsule, const Given& given) {
  const auto settings = settings_of(given);
  const auto readings = held<Readings>(capsule);
  const color::Verification result =
      run(readings->file,
          [readings, target = target_of(*settings), limits = settings->tolerances()](FindingSink findings) {
            return color::verify(*readings, target, limits, findings);
          });
  py::list greys;
  const double scale = readings->luminance_scale.value_or(1);
  for (const color::GreyLevel& grey : result.greys)
    greys.append(py::make_tuple(grey.level, grey.measured[1] * scale, grey.wanted[1] * scale, grey.delta_e));
  return py::dict("failures"_a = result.failures, "delta_e"_a = python_of(result.error),
                  "delta_e_itp"_a = python_of(result.error_itp),
                  "max_contrast_error"_a = result.max_contrast_error, "greys"_a = greys);
}

py::bytearray chart(const Given& given) {
  return buffer_of(color::make_chart(settings_of(given)->chart_options()));
}

// On the calling thread, since a meter draws in a window. `capsules` is brought up to date however it ends.
py::capsule refine(const py::function& meter, const py::function& progress, const py::list& capsules,
                   const Given& given) {
  const auto settings = settings_of(given);
  const color::Target target = target_of(*settings);
  color::RefineOptions options = settings->refine_options();
  options.progress = [&](const color::Progress& now) {
    const py::gil_scoped_acquire lock;
    progress(now.pass, now.readings, now.error);
  };
  const auto read = [&](const color::Rgb& level) {
    const py::gil_scoped_acquire lock;
    return meter(level[0], level[1], level[2]).cast<color::Xyz>();
  };
  std::vector<Readings> passes = passes_in(capsules);
  Calibration calibration;
  std::exception_ptr failure;
  try {
    const py::gil_scoped_release unlocked;
    calibration = color::refine(read, target, passes, options);
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  capsules.attr("clear")();
  for (Readings& pass : passes) capsules.attr("append")(hold(std::move(pass)));
  if (failure) std::rethrow_exception(failure);
  warn("", color::warnings_of(calibration.findings));
  return hold_ramp(std::move(calibration), *settings);
}

py::tuple python_of(const color::PanelFigures& figures) {
  const auto pair = [](const std::optional<color::Chromaticity>& white) {
    return white ? py::object(py::make_tuple(white->x, white->y)) : py::object(py::none());
  };
  return py::make_tuple(pair(figures.white), figures.luminance, figures.contrast, figures.light_given_up,
                        figures.error_before, figures.error_after, pair(figures.white_before));
}

// `lot` has Batch's fields of those names.
py::dict batch(const Names& inputs, const std::string& out_dir, const Names& formats,
               const std::optional<std::string>& root, int threads, bool resume, const py::dict& lot,
               const py::list& loaded, const Given& given) {
  const auto settings = settings_of(given, {"Target", "Input", "Adjustments", "SDR in HDR", "Output", "File",
                                            "Limits", "Verifying", "strict"});
  color::Batch plan{.out_dir = path_of(out_dir),
                    .recipes = {{"", settings->recipe(), settings->limits()}},
                    .threads = threads,
                    .resume = resume,
                    .strict = settings->plain_destination().strict,
                    .verify = lot["verify"].cast<bool>(),
                    .split_by = lot["split_by"].cast<std::string>(),
                    .name = lot["name"].cast<std::string>(),
                    .report = path_of(lot["report"].cast<std::string>()),
                    .mean = path_of(lot["mean"].cast<std::string>())};
  for (const std::string& file : settings->files()) {
    for (const auto& output : {plan.report, plan.mean}) color::require_distinct(path_of(file), output);
  }
  std::ranges::copy(ramps_in(loaded), std::back_inserter(plan.recipes.front().recipe.loaded));
  for (const color::WriteOptions& options : settings->outputs(formats)) plan.outputs.push_back({"", options});
  for (const std::string& input : inputs) plan.inputs.push_back(path_of(input));
  if (root) plan.root = path_of(*root);

  std::vector<color::BatchItem> items;
  color::Lot whole;
  {
    const py::gil_scoped_release unlocked;
    // The calling thread is among the workers, and only it can be told of a signal.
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
  constexpr std::array kStatuses{"written", "up to date", "ignored", "failed", "rejected", "verified"};
  py::list list(items.size());
  for (const color::BatchItem& item : items) {
    py::list outputs;
    for (const std::string& path : item.outputs) outputs.append(py::bytes(path));
    list[item.index] = py::dict(
        "input"_a = py::bytes(item.input), "status"_a = kStatuses[static_cast<std::size_t>(item.status)],
        "outputs"_a = outputs, "error"_a = color::printable(item.error), "warnings"_a = item.warnings,
        "fit_delta_e"_a = python_of(item.fit_error), "findings"_a = python_of(item.findings),
        "panel"_a = item.panel, "figures"_a = python_of(item.figures), "reasons"_a = python_of(item.reasons));
  }
  py::object cost = py::none();
  if (const auto& mean = whole.mean_cost)
    cost = py::make_tuple(mean->own_error, mean->own_worst, mean->error, mean->worst, mean->rejected);
  return py::dict("items"_a = list, "panels"_a = whole.panels, "passed"_a = whole.passed,
                  "mean_cost"_a = cost, "findings"_a = python_of(whole.findings),
                  "warnings"_a = color::warnings_of(whole.findings));
}

py::object new_class(const char* name, const char* summary, PyObject* base) {
  return py::reinterpret_steal<py::object>(PyErr_NewExceptionWithDoc(name, summary, base, nullptr));
}

void define(py::module_& module) {
  color::use_option_names(color::OptionNames::kKeywords);
  module.attr("version") = COLOR_VERSION;
  module.attr("Error") = new_class("libcolor.Error", "Bad input or a failed write.", PyExc_Exception);
  module.attr("Warning") =
      new_class("libcolor.Warning", "Something was assumed, or could not be kept.", PyExc_UserWarning);
  py::register_local_exception_translator([](std::exception_ptr failure) {
    try {
      std::rethrow_exception(std::move(failure));
    } catch (const color::Error& error) {
      PyErr_SetString(core("Error").ptr(), color::printable(error.what()).c_str());
    }
  });
  module.def("run_files", run_files)
      .def("run_model", run_model)
      .def("make_ramp", make_ramp)
      .def("describe_ramp", describe_ramp);
  module.def("adjust", adjust).def("table", table).def("save", save).def("check", check);
  module.def("read_readings", read_readings)
      .def("make_readings", make_readings)
      .def("describe_readings", describe_readings);
  module.def("fit", fit).def("light", light).def("verify", verify);
  module.def("chart", chart).def("refine", refine).def("batch", batch);
}

}  // namespace
}  // namespace bridge

PYBIND11_MODULE(_core, module) { bridge::define(module); }
