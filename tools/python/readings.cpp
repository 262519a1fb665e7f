// Readings: taking them, fitting them and judging them.
#include "color/chart.hpp"
#include "color/correction.hpp"
#include "python/objects.hpp"

namespace bridge {
namespace {

py::list read_passes(const Contents& contents, const py::list& loaded, bool to_fit, const Given& given) {
  const std::vector<color::File> files = files_in(contents);
  const auto work = [files, to_fit, recipe = with_loaded(settings_of(given)->recipe(), ramps_in(loaded))](
                        FindingSink findings) {
    return (to_fit ? color::readings_to_fit : color::read_passes)(files, recipe, findings);
  };
  py::list capsules;
  for (Readings& pass : run(label_of(files, &color::File::name), work))
    capsules.append(hold(std::move(pass)));
  return capsules;
}

py::capsule make_readings(const py::buffer& levels, const py::buffer& light, bool has_chromaticity,
                          const py::list& loaded, const Given& given) {
  const Rows shown = items_in<color::Rgb>(levels);
  const Rows seen = items_in<color::Xyz>(light);
  std::vector<color::Reading> rows(std::min(shown.size(), seen.size()));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = {shown[i], seen[i]};
  Readings readings = color::make_readings(std::move(rows), has_chromaticity,
                                           settings_of(given)->plain_recipe().readings.white_luminance);
  if (!loaded.empty()) readings = color::taken_through(readings, ramps_in(loaded).front());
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
  return py::dict("name"_a = color::printable(readings->file), "levels"_a = buffer_of(levels),
                  "xyz"_a = buffer_of(light), "has_chromaticity"_a = readings->has_chromaticity,
                  "is_absolute"_a = readings->luminance_scale.has_value(),
                  "has_loaded"_a = readings->loaded.has_value());
}

py::capsule loaded_ramp(const py::capsule& capsule) {
  const auto readings = held<Readings>(capsule);
  return hold(Calibration{.ramp = readings->loaded.value_or(color::Ramp{}), .source = readings->file});
}

py::capsule fit(const py::list& capsules, const Given& given) {
  const std::vector<Readings> passes = passes_in(capsules);
  const color::Fit fitted = run(label_of(passes, &Readings::file),
                                [passes, options = settings_of(given)->recipe().fit](FindingSink findings) {
                                  return color::fit_together(passes, options, findings);
                                });
  return hold(color::Result{passes, fitted});
}

py::dict describe_fit(const py::capsule& model) {
  const auto known = held<color::Result>(model);
  const color::Fit& fitted = known->fit.value();
  py::dict parameters;
  for (std::size_t k = 0; k < fitted.parameters[0].size(); ++k) {
    const auto& [red, green, blue] = fitted.parameters;
    parameters[red[k].name.c_str()] = py::make_tuple(red[k].value, green[k].value, blue[k].value);
  }
  std::vector<color::Finding> findings;
  for (const Readings& pass : known->passes)
    findings.insert(findings.end(), pass.findings.begin(), pass.findings.end());
  findings.insert(findings.end(), fitted.findings.begin(), fitted.findings.end());
  py::list outliers;
  for (const color::Outlier& outlier : fitted.outliers)
    outliers.append(py::make_tuple(outlier.pass, outlier.row, outlier.delta_e));
  const color::Figures figures = color::figures_of(fitted.model);
  py::list primaries;
  for (std::size_t c = 0; c < 3 && figures.primaries; ++c)
    primaries.append(py::make_tuple((*figures.primaries)[c].x, (*figures.primaries)[c].y));
  return py::dict("white"_a = figures.white_xyz, "black"_a = figures.black_xyz,
                  "contrast"_a = figures.contrast.value_or(NAN), "primaries"_a = primaries,
                  "kind"_a = color::name_of(fitted.kind), "parameters"_a = parameters,
                  "delta_e"_a = python_of(fitted.error), "outliers"_a = outliers,
                  "findings"_a = python_of(findings));
}

py::bytearray light(const py::capsule& model, const py::buffer& levels) {
  return buffer_of(run("", [display = held<color::Result>(model)->fit.value().model,
                            rows = items_in<color::Rgb>(levels)](FindingSink) {
    Rows all = rows;
    for (auto& row : all) row = scaled(display.light(row), display.luminance_scale);
    return all;
  }));
}

// The levels, and one byte for each colour that says whether it is in reach.
py::tuple levels_for(const py::capsule& model, const py::buffer& colours) {
  const auto found = run("", [display = held<color::Result>(model)->fit.value().model,
                              rows = items_in<color::Xyz>(colours)](FindingSink) {
    Rows all = rows;
    for (auto& row : all) row = scaled(row, 1 / display.luminance_scale.value_or(1));
    return color::levels_for(display, all);
  });
  Rows levels;
  std::string reached;
  for (const color::Inverted& each : found) {
    levels.push_back(each.levels);
    reached += each.is_reached ? '\1' : '\0';
  }
  return py::make_tuple(buffer_of(levels), py::bytearray(reached));
}

py::dict verify(const py::capsule& capsule, const Given& given) {
  const auto settings = settings_of(given);
  const auto readings = held<Readings>(capsule);
  const color::Verification result = run(readings->file, [readings, settings](FindingSink findings) {
    return color::verify(without_own_ambient(*readings, *settings), settings->target(findings),
                         settings->tolerances(), findings);
  });
  py::list greys;
  const double scale = readings->luminance_scale.value_or(1);
  for (const color::GreyLevel& grey : result.greys)
    greys.append(py::make_tuple(grey.level, grey.measured[1] * scale, grey.wanted[1] * scale, grey.delta_e));
  py::list colours;
  for (const color::ColourPatch& patch : result.colours) {
    colours.append(py::make_tuple(py::tuple(py::cast(patch.level)),
                                  py::tuple(py::cast(scaled(patch.measured, scale))),
                                  py::tuple(py::cast(scaled(patch.wanted, scale))), patch.delta_e));
  }
  return py::dict("colours"_a = colours, "colour_delta_e"_a = python_of(result.colour_error),
                  "light_error"_a = python_of(result.light_error), "failures"_a = result.failures,
                  "delta_e"_a = python_of(result.error), "delta_e_itp"_a = python_of(result.error_itp),
                  "max_contrast_error"_a = result.max_contrast_error, "greys"_a = greys,
                  "limits"_a = python_of(result.limits));
}

py::dict correction(const py::capsule& meter, const py::capsule& reference) {
  const color::Correction made =
      run("", [read = held<Readings>(meter), truth = held<Readings>(reference)](FindingSink findings) {
        return color::make_correction(*read, *truth, findings);
      });
  return py::dict("matrix"_a = made.matrix, "patches"_a = made.patches, "before"_a = python_of(made.before),
                  "after"_a = python_of(made.after), "white_before"_a = made.white_before,
                  "text"_a = made.bytes);
}

py::bytearray chart(const Given& given) {
  return buffer_of(color::make_chart(settings_of(given)->chart_options()));
}

// On the calling thread, since a meter draws in a window. `capsules` is brought up to date however it ends.
py::capsule refine(const py::function& meter, const py::function& progress, const py::list& capsules,
                   const Given& given) {
  const auto settings = settings_of(given);
  color::Warnings unused;
  const color::Target target = settings->target(&unused);
  warn("", unused);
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

}  // namespace

void define_readings(py::module_& module) {
  module.def("read_passes", read_passes)
      .def("make_readings", make_readings)
      .def("describe_readings", describe_readings)
      .def("loaded_ramp", loaded_ramp)
      .def("fit", fit)
      .def("describe_fit", describe_fit)
      .def("light", light)
      .def("levels_for", levels_for)
      .def("verify", verify)
      .def("correction", correction)
      .def("chart", chart)
      .def("refine", refine);
}

}  // namespace bridge
