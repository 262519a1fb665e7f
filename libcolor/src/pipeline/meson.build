core_sources += files('adjusted.cpp', 'prepared.cpp')
full_sources += files('prepare.cpp', 'refine.cpp', 'run.cpp', 'short_forms.cpp', 'ti3.cpp')
