// How objects, arrays, options, warnings and interrupts cross between Python and the library.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstring>
#include <future>
#include <memory>
#include <thread>
#include <typeinfo>

#include "color/options.hpp"

namespace bridge {

namespace py = pybind11;

// Python holds the library's objects as capsules. They are shared, since work may outlive its caller.
template <class T>
py::capsule hold(T value) {
  using Shared = std::shared_ptr<const T>;
  return py::capsule(new Shared(std::make_shared<T>(std::move(value))), typeid(T).name(), [](PyObject* self) {
    delete static_cast<Shared*>(PyCapsule_GetPointer(self, typeid(T).name()));
  });
}

template <class T>
std::shared_ptr<const T> held(py::handle capsule) {
  const void* pointer = PyCapsule_GetPointer(capsule.ptr(), typeid(T).name());
  if (pointer == nullptr) throw py::error_already_set();
  return *static_cast<const std::shared_ptr<const T>*>(pointer);
}

using Rows = std::vector<std::array<double, 3>>;

// Arrays cross as buffers of doubles, so that one build suits every version of NumPy.
template <class Item>
std::vector<Item> items_in(const py::buffer& array) {
  const py::buffer_info view = array.request();
  const auto bytes = static_cast<std::size_t>(view.size * view.itemsize);
  if (view.format != "d" || PyBuffer_IsContiguous(view.view(), 'C') == 0 || bytes % sizeof(Item) != 0)
    throw py::type_error("the array is not whole rows of contiguous doubles");
  std::vector<Item> items(bytes / sizeof(Item));
  if (bytes > 0) std::memcpy(items.data(), view.ptr, bytes);
  return items;
}

inline py::bytearray buffer_of(const Rows& rows) {
  return {reinterpret_cast<const char*>(rows.data()), rows.size() * sizeof(Rows::value_type)};
}

inline std::filesystem::path path_of(const std::string& utf8) {
  return std::u8string(utf8.begin(), utf8.end());
}

// Keyword arguments. For `like` alone, the value may be the Step that made a model or readings.
using Given = std::vector<std::pair<std::string, std::variant<color::OptionValue, py::object>>>;

inline std::shared_ptr<const color::Fit> known_unit_in(const py::object& step) {
  const py::object capsule = step.attr("made");
  if (PyCapsule_IsValid(capsule.ptr(), typeid(color::Readings).name()) != 0)
    return std::make_shared<color::Fit>(color::fit(*held<color::Readings>(capsule)));
  const auto result = held<color::Result>(capsule);
  return {result, &result->fit.value()};
}

// Shared, since work may outlive its caller.
inline std::shared_ptr<const color::Settings> settings_of(
    const Given& given, std::initializer_list<std::string_view> groups = {}) {
  auto settings = std::make_shared<color::Settings>();
  const auto options = color::all_options();
  for (const auto& [keyword, value] : given) {
    const auto option = std::ranges::find(options, keyword, &color::Option::name);
    const bool is_known =
        option != options.end() &&
        (groups.size() == 0 ||
         std::ranges::count(groups, option->group) + std::ranges::count(groups, option->name) > 0);
    if (!is_known) throw py::type_error("unexpected keyword argument '" + keyword + "'");
    const auto* plain = std::get_if<color::OptionValue>(&value);
    plain != nullptr ? settings->set(*option, *plain)
                     : settings->set_like(known_unit_in(std::get<py::object>(value)));
  }
  return settings;
}

inline py::object core(const char* name) { return py::module_::import("libcolor._core").attr(name); }

inline void warn(const std::string& about, const color::Warnings& warnings) {
  const std::string prefix = about.empty() ? "" : about + ": ";
  for (const std::string& warning : warnings)
    py::module_::import("libcolor._steps").attr("warn")(color::printable(prefix + warning));
}

inline constexpr std::chrono::milliseconds kSignalInterval{50};

inline void check_signals() {
  const py::gil_scoped_acquire lock;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

// Runs work(FindingSink) without the interpreter's lock. The library has no way to be stopped, so the work
// has a thread of its own, which an interrupt abandons: it must own what it uses, and change nothing.
template <class Work>
auto run(const std::string& about, Work work) {
  const auto warnings = std::make_shared<color::Warnings>();
  std::packaged_task<decltype(work(nullptr))()> task(
      [work = std::move(work), warnings]() mutable { return work(warnings.get()); });
  auto result = task.get_future();
  {
    const py::gil_scoped_release unlocked;
    std::thread(std::move(task)).detach();
    while (result.wait_for(kSignalInterval) != std::future_status::ready) check_signals();
  }
  warn(about, *warnings);
  return result.get();
}

}  // namespace bridge
