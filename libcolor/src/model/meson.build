core_sources += files('bare.cpp', 'model.cpp')
full_sources += files('grey_axis.cpp', 'grey_correction.cpp', 'validate.cpp')
