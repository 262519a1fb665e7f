core_sources += files('adjusted.cpp', 'check_channels.cpp', 'check_findings.cpp', 'prepared.cpp', 'refusals.cpp')
core_sources += files('read_in_core.cpp', 'shape.cpp', 'suitability.cpp', 'unused_output.cpp')
full_sources += files('described.cpp', 'prepare.cpp', 'read.cpp', 'read_passes.cpp', 'read_readings.cpp')
full_sources += files('recipe.cpp', 'refine.cpp', 'run.cpp', 'sdr_in_hdr.cpp', 'through_matrix.cpp')
