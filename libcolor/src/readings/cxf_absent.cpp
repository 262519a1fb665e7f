// Stands in for cxf.cpp.
#include "base/errors.hpp"
#include "readings/sources.hpp"

namespace color::detail {

RawReadings read_cxf_readings(std::string_view, FindingSink) {
  refuse_without("pugixml", "pugixml", "reading CxF");
}

}  // namespace color::detail
