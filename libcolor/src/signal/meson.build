core_sources += files('signal.cpp', 'target.cpp')
