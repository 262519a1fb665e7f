// Stands in for the rest of this folder, which is reached only through these functions.
#include "base/errors.hpp"
#include "color/preview.hpp"
#include "image/texture.hpp"

namespace color {
namespace {

[[noreturn]] void refuse_image(std::string_view what) {
  detail::refuse_without("OpenEXR with libpng", "openexr", what);
}

}  // namespace

Ramp detail::read_texture(std::string_view) { refuse_image("the exr format"); }
std::string detail::write_texture(const Table&, const std::string&) { refuse_image("the exr format"); }
std::string detail::write_strip(const Lut3d&) { refuse_image("the png format"); }

void preview_image(const Table&, const ScanoutOptions&, const std::filesystem::path&,
                   const std::filesystem::path&, FindingSink) {
  refuse_image("a preview");
}
void preview_chart(const Table&, const ScanoutOptions&, const std::filesystem::path&) {
  refuse_image("a preview");
}
void preview_image_through(const Lut3d&, const ScanoutOptions&, const std::filesystem::path&,
                           const std::filesystem::path&, FindingSink) {
  refuse_image("a preview");
}
void preview_chart_through(const Lut3d&, const ScanoutOptions&, const std::filesystem::path&) {
  refuse_image("a preview");
}

}  // namespace color
