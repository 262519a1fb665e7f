kernel_sources += core_only ? [] : files('lut_kernel.cpp')
full_sources += files('aim.cpp', 'inverse.cpp', 'lut3d.cpp', 'mixer.cpp', 'score.cpp')
