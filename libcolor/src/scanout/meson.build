kernel_sources += files('kernel.cpp')
core_sources += files('scanout.cpp')
full_sources += files('optimize.cpp')
