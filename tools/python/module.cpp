// libcolor._core, on which the Python package builds its interface. _core.pyi declares it.
#include "python/objects.hpp"

namespace bridge {
namespace {

py::tuple read_file(const std::string& path) {
  const color::File file = run("", [path](FindingSink) { return color::read_file(path_of(path)); });
  return py::make_tuple(py::bytes(file.name), py::bytes(file.bytes));
}

py::list files_named(const Given& given) {
  py::list names;
  for (const std::string& name : settings_of(given)->files()) names.append(py::bytes(name));
  return names;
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
  module.def("read_file", read_file).def("files_named", files_named);
  define_ramps(module);
  define_readings(module);
  define_reports(module);
  define_batch(module);
}

}  // namespace
}  // namespace bridge

PYBIND11_MODULE(_core, module) { bridge::define(module); }
