full_sources += files('charts.cpp', 'figures.cpp', 'page.cpp', 'report.cpp', 'svg.cpp', 'verification.cpp')
