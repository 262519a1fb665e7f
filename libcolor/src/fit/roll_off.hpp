// How an HDR display treats colours near its peak.
#pragma once

#include "fit/response.hpp"
#include "fit/screen.hpp"

namespace color::detail {

// The roll-off that best explains the colours that were set aside, for a response that was fitted to greys.
RollOff roll_off_for(Response response, const Screening& screening);

}  // namespace color::detail
