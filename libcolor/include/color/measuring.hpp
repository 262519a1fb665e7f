// What to measure, and measuring until a calibration is good enough.
#pragma once

#include "color/chart.hpp"
#include "color/measure.hpp"
#include "color/refine.hpp"
