// Checking a display against a target.
#pragma once

#include "color/target.hpp"
#include "color/verdict.hpp"
