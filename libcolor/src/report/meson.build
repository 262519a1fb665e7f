full_sources += files('charts.cpp', 'figures.cpp', 'page.cpp', 'report.cpp', 'svg.cpp', 'swatches.cpp', 'verification.cpp')
