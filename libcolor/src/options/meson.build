core_sources += files('loader_options.cpp', 'values.cpp')
full_sources += files('job_options.cpp', 'list.cpp', 'settings.cpp')
