full_sources += files('bench.cpp', 'desktop.cpp', 'measure.cpp', 'meters.cpp', 'one_chart.cpp', 'reading_log.cpp', 'spotread.cpp', 'waiting.cpp', 'watch.cpp')
# Last, since the systems' headers define many macros.
full_sources += files('resolve.cpp')
if windows
  full_sources += files( 'window_windows.cpp')
  library_deps += core_only ? [] : cpp.find_library('ws2_32')
elif not core_only
  has_xcb = dependency('xcb-randr', required: features['x11']).found()
  full_sources += files( has_xcb ? 'window_x11.cpp' : 'window_absent.cpp')
endif
