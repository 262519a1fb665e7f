// The table as an N x 1 float texture, for a shader.
#include "formats/format.hpp"
#include "image/texture.hpp"

namespace color::detail {
namespace {

bool recognise_exr(const Document& document) { return document.bytes.starts_with("\x76\x2F\x31\x01"); }

Ramp read_exr(const Document& document, const ReadOptions& /*options*/, FindingSink /*findings*/) {
  return read_texture(document.bytes);
}

std::string write_exr(const Output& output) {
  return write_texture(output.table, provenance(output.calibration));
}

}  // namespace

const Format kExr{"exr",    "exr",    "OpenEXR N x 1 float texture", {.any_value = true}, recognise_exr,
                  read_exr, write_exr};

}  // namespace color::detail
