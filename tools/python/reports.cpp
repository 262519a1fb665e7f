// Web pages, and the plots that a notebook shows.
#include "color/report.hpp"
#include "python/objects.hpp"

namespace bridge {
namespace {

std::string report_files(const Contents& contents, const py::list& loaded, const Given& given) {
  const auto settings = settings_of(given, {"Target", "Input", "Adjustments", "SDR in HDR", "Output",
                                            "Hardware", "File", "strict", "spec"});
  const std::vector<color::File> files = files_in(contents);
  return run(label_of(files, &color::File::name),
             [files, settings, ramps = ramps_in(loaded)](FindingSink findings) {
               const color::Destination destination = settings->destination();
               return color::make_report(files, with_loaded(settings->recipe_to_check(destination), ramps),
                                         destination, findings);
             });
}

std::string report_on(color::Result known, const std::shared_ptr<const color::Settings>& settings) {
  return run("", [known = std::move(known), settings](FindingSink findings) {
    return color::make_report_on(known, settings->recipe(), settings->destination(), findings);
  });
}

std::string report_known(const py::object& display, const Given& given) {
  return report_on(known_in(display), settings_of(given, {"Target", "Input", "Adjustments", "Output",
                                                          "Hardware", "File", "strict", "spec"}));
}

std::string report_ramp(const py::capsule& ramp, const Given& given) {
  return report_on({.calibration = *held<Calibration>(ramp)},
                   settings_of(given, {"Output", "Hardware", "File", "strict"}));
}

std::string report_verification(const py::object& before, const py::capsule& after, const Given& given) {
  const auto settings = settings_of(given, {"Target", "Verifying", "spec"});

  const auto earlier = before.is_none() ? std::nullopt : std::optional(*held<Readings>(before));
  const auto later = held<Readings>(after);
  return run(earlier ? "" : later->file, [earlier, later, settings](FindingSink findings) {
    return color::verification_report(earlier, without_own_ambient(*later, *settings),
                                      settings->target(findings), settings->tolerances(), findings);
  });
}

void write_page(const std::string& page, const std::string& path, const Names& inputs, const Given& given) {
  color::JobFiles files = files_for(inputs, *settings_of(given), path);
  color::require_page_name(path_of(path));
  const py::gil_scoped_release unlocked;
  files.write(path_of(path), page);
}

std::string plot_ramp(const py::capsule& ramp) { return color::plot(*held<Calibration>(ramp)); }

std::string plot_fit(const py::capsule& model) {
  return color::plot(held<color::Result>(model)->fit.value());
}

}  // namespace

void define_reports(py::module_& module) {
  module.def("report_files", report_files)
      .def("report_known", report_known)
      .def("report_ramp", report_ramp)
      .def("report_verification", report_verification)
      .def("write_page", write_page)
      .def("plot_ramp", plot_ramp)
      .def("plot_fit", plot_fit);
}

}  // namespace bridge
