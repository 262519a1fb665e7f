core_sources += files('figures.cpp', 'outcome.cpp', 'uncertainty.cpp')
full_sources += files('limits.cpp', 'verify.cpp')
