core_sources += files('model.cpp')
full_sources += files('grey_axis.cpp', 'grey_correction.cpp', 'validate.cpp')
