core_sources += files('adjusted.cpp', 'prepared.cpp', 'unused_output.cpp')
full_sources += files('prepare.cpp', 'refine.cpp', 'run.cpp', 'short_forms.cpp')
