core_sources += files('figures.cpp', 'outcome.cpp')
full_sources += files('limits.cpp', 'verify.cpp')
