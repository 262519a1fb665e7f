core_sources += files('loader_options.cpp', 'values.cpp')
full_sources += files('list.cpp', 'settings.cpp')
