lcms_dep = dependency('lcms2', required: features['lcms2'], include_type: 'system')
library_deps += lcms_dep
full_sources += files('bare.cpp', 'describe.cpp', 'hdr.cpp', 'inspect.cpp', 'new_profile.cpp', 'profile.cpp', 'tables.cpp', 'write.cpp')
full_sources += files(lcms_dep.found() ? 'lcms.cpp' : 'lcms_absent.cpp')
