kernel_sources += files('double_kernels.cpp', 'float_kernels.cpp')
core_sources += files('chain.cpp', 'curve.cpp', 'dispatch.cpp', 'grid.cpp', 'inverse.cpp', 'resample.cpp')
full_sources += files('sampled.cpp')
