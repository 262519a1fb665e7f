// The few formats that need no other library.
#include "base/file.hpp"
#include "input/input.hpp"
#include "recipe/applicability.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color::detail {
namespace {

Ramp read_tags(const Document& document, const ReadOptions& options, FindingSink findings) {
  const TagDirectory directory(document.bytes);
  return read_calibration(finder_of(directory), options.source, findings);
}

}  // namespace

Calibration read_in_core(const File& file, const ReadOptions& options, FindingSink findings,
                         RampReader read_profile) {
  return naming(file.name, [&] {
    const Document document(file);
    const Format profile{"icc",  "icc", "", {}, nullptr, read_profile != nullptr ? read_profile : read_tags,
                         nullptr};
    const Format* format = is_profile(file.bytes) ? &profile : recognise(kCoreFormats, document);
    if (format == nullptr) {
      throw Error("not a whole profile, .cal, or gdi, dxgi, csv or json table",
                  "Make one with `gammalut convert`");
    }
    std::vector<Finding> found;
    const FindingSink all(found, findings);
    Recipe recipe{.read = {.source = options.source}};
    const InputKind kind{.is_profile = format == &profile};
    drop_unused({.recipe = &recipe, .input = &kind}, all);
    Calibration calibration = read_as(*format, document, options, all);
    calibration.source = bare_name(file.name);
    calibration.findings = std::move(found);
    return calibration;
  });
}

}  // namespace color::detail
