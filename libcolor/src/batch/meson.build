full_sources += files(
  'item.cpp',
  'journal.cpp',
  'judge.cpp',
  'mean.cpp',
  'names.cpp',
  'page.cpp',
  'plan.cpp',
  'run.cpp',
  'split.cpp',
  'summary.cpp',
  'tally.cpp',
)
