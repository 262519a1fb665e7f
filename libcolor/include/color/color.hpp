// All of libcolor, except <color/windows.hpp>.
//
//   const color::Ramp calibration = color::read_ramp("monitor.icc");
//   const color::Table table = color::make_table(calibration, capabilities);
#pragma once

#include "color/adjust.hpp"
#include "color/batch.hpp"
#include "color/calibrate.hpp"
#include "color/check.hpp"
#include "color/colorimetry.hpp"
#include "color/convert.hpp"
#include "color/curve.hpp"
#include "color/display.hpp"
#include "color/error.hpp"
#include "color/files.hpp"
#include "color/fit.hpp"
#include "color/profile.hpp"
#include "color/readings.hpp"
#include "color/report.hpp"
#include "color/scanout.hpp"
#include "color/table.hpp"
#include "color/x11.hpp"
