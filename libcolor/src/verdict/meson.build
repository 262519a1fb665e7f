core_sources += files(
  'compare.cpp',
  'figures.cpp',
  'foresee.cpp',
  'judge.cpp',
  'limits.cpp',
  'outcome.cpp',
  'uncertainty.cpp',
)
full_sources += files('chart.cpp', 'results.cpp', 'verify.cpp')
