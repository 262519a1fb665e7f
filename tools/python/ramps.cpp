// Making ramps, and what is done with them.
#include "python/objects.hpp"

namespace bridge {
namespace {

// A ramp has no points or bits yet, so an output's options would have no effect.
auto recipe_settings_of(const Given& given) {
  return settings_of(given, {"Target", "Input", "Adjustments", "SDR in HDR", "strict", "spec"});
}

py::capsule run_files(const Contents& contents, const py::list& loaded, bool to_check, const Given& given) {
  const auto settings = to_check ? settings_of(given, {"caps"}) : recipe_settings_of(given);
  const std::vector<color::File> files = files_in(contents);
  const auto work = [files, settings, to_check, ramps = ramps_in(loaded)](FindingSink findings) {
    const color::Recipe recipe =
        to_check ? settings->recipe_to_check(settings->destination()) : settings->recipe();
    return color::run(files, with_loaded(recipe, ramps), findings).calibration;
  };
  return hold_ramp(run(label_of(files, &color::File::name), work), *settings);
}

py::capsule run_known(const py::object& display, const Given& given) {
  const auto settings = recipe_settings_of(given);
  const auto work = [settings, known = known_in(display)](FindingSink findings) {
    return color::run_on_readings(known.passes, known.fit, settings->recipe(), findings).calibration;
  };
  return hold_ramp(run("", work), *settings);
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
  py::dict intervals;
  for (const auto& [name, field] : color::kIntervalNames) {
    if (const auto interval = calibration->outcome.value_or(color::Outcome{}).intervals.*field)
      intervals[name] = py::make_tuple(interval->low, interval->high);
  }
  return py::dict("intervals"_a = intervals, "source"_a = color::printable(calibration->source),
                  "settings"_a = calibration->settings,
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

// The continuous ramp from prepare(), which throws where a table would be refused, as for a matrix.
color::Ramp continuous(const py::capsule& ramp) {
  return prepared(ramp, {.output = {.format = "json"}, .kind = color::Destination::Kind::kSamples}, "")
      .ramp();
}

py::bytearray apply_ramp(const py::capsule& ramp, const py::buffer& levels) {
  return buffer_of(
      run("", [curves = continuous(ramp), rows = items_in<color::Rgb>(levels)](FindingSink) mutable {
        for (color::Rgb& row : rows) {
          for (std::size_t c = 0; c < 3; ++c) row[c] = std::clamp(curves[c](row[c]), 0.0, 1.0);
        }
        return std::move(rows);
      }));
}

// The inverse is for the same signal, but is no calibration of any display.
py::capsule inverse(const py::capsule& ramp) {
  const auto from = held<Calibration>(ramp);
  Calibration made{.ramp = continuous(ramp),
                   .source = from->source,
                   .settings = from->settings.empty() ? "inverse" : "inverse of " + from->settings,
                   .findings = from->findings,
                   .hdr = from->hdr,
                   .signal = from->signal};
  made.signal.video_levels.reset();
  for (color::Curve& curve : made.ramp) curve = curve.inverse();
  return hold(std::move(made));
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

void save(const py::capsule& ramp, const std::string& path, const Names& inputs, const Given& given) {
  const auto settings = settings_of(given);
  const color::Destination destination = settings->destination_at(path_of(path));
  color::JobFiles files = files_for(inputs, *settings, path);
  const color::Prepared file = prepared(ramp, destination, path);
  const py::gil_scoped_release unlocked;
  files.write(path_of(path), file.bytes());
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
  return py::dict(
      "passed"_a = figures.passed, "accepted"_a = figures.accepted,
      "format"_a = result.destination().output.format, "points"_a = figures.points, "bits"_a = figures.bits,
      "channels"_a = channels, "findings"_a = python_of(figures.findings),
      "outcome"_a = python_of(result.outcome(), *calibration), "limits"_a = python_of(result.limits()));
}

}  // namespace

void define_ramps(py::module_& module) {
  module.def("run_files", run_files)
      .def("run_known", run_known)
      .def("make_ramp", make_ramp)
      .def("describe_ramp", describe_ramp)
      .def("adjust", adjust)
      .def("apply_ramp", apply_ramp)
      .def("inverse", inverse)
      .def("table", table)
      .def("save", save)
      .def("check", check);
}

}  // namespace bridge
