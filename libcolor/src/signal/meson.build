core_sources += files('signal.cpp', 'target.cpp')
full_sources += files('record.cpp')
