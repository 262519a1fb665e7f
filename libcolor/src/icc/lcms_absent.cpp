#include "base/errors.hpp"
#include "icc/profile.hpp"

namespace color::detail {
namespace {

[[noreturn]] void refuse_reading() { refuse_without("lcms2", "lcms2", "reading a profile's description"); }

}  // namespace

std::string Draft::bytes() const { refuse_without("lcms2", "lcms2", "writing a profile"); }
std::string md5_of(std::string_view /*bytes*/) {
  refuse_without("lcms2", "lcms2", "naming a profile for colord");
}
Profile::Profile(std::string_view bytes) : tags_(bytes) { refuse_reading(); }
std::string Profile::text(std::string_view /*signature*/) const { refuse_reading(); }
std::optional<Xyz> Profile::xyz(std::string_view /*signature*/) const { refuse_reading(); }
std::optional<Matrix> Profile::matrix(std::string_view /*signature*/) const { refuse_reading(); }
std::optional<ToneResponse> Profile::curve(std::string_view /*signature*/) const { refuse_reading(); }
Light Profile::table() const { refuse_reading(); }

}  // namespace color::detail
