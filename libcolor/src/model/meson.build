core_sources += files('model.cpp')
full_sources += files('grey_correction.cpp', 'validate.cpp')
