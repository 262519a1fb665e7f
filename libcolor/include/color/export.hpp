// COLOR_API marks what the shared library exports. Everything else is hidden.
#pragma once

#if defined(_WIN32) && defined(COLOR_BUILDING_DLL)
#define COLOR_API __declspec(dllexport)
#elif defined(_WIN32)
#define COLOR_API
#else
#define COLOR_API __attribute__((visibility("default")))
#endif
