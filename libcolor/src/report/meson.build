full_sources += files('charts.cpp', 'page.cpp', 'report.cpp', 'svg.cpp')
