// COLOR_API marks what the shared library exports. Everything else is hidden.
#pragma once

// A file that is not found stops every compiler at once, where #error would be lost among hundreds more.
#if (defined(_MSVC_LANG) ? _MSVC_LANG : __cplusplus) < 202002L
#include "libcolor needs C++20: compile with -std=c++20, or use the C interface in color.h"
#endif

#if defined(_WIN32) && defined(COLOR_BUILDING_DLL)
#define COLOR_API __declspec(dllexport)
#elif defined(_WIN32)
#define COLOR_API
#else
#define COLOR_API __attribute__((visibility("default")))
#endif
