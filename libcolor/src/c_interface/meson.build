core_sources += files('color.cpp')
