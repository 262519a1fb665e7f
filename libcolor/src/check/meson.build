core_sources += files('drawing.cpp', 'findings.cpp', 'refusals.cpp', 'shape.cpp', 'suitability.cpp')
