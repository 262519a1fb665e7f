core_sources += files('loader_options.cpp', 'values.cpp')
full_sources += files('job_file.cpp', 'job_options.cpp', 'list.cpp', 'settings.cpp', 'specification_file.cpp', 'toml.cpp')
