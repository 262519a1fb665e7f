core_sources += files('model.cpp', 'outcome.cpp')
full_sources += files(
  'audit.cpp',
  'calibrate.cpp',
  'gamut.cpp',
  'grey_axis.cpp',
  'sdr_in_hdr.cpp',
  'validate.cpp',
  'verify.cpp',
)
