core_sources += files('calibration.cpp', 'directory.cpp', 'marks.cpp', 'mhc2.cpp', 'ms00.cpp', 'vcgt.cpp')
full_sources += files('embedded.cpp')
