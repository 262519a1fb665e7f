// Precompiled, to shorten the build. Every file still includes what it uses.

// In a debug build fmt asks for -Og, which outlasts a precompiled header in GCC 12 and breaks the intrinsics.
#ifdef __OPTIMIZE__
#include <fmt/format.h>
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>
