core_sources += files('outcome.cpp')
full_sources += files('verify.cpp')
