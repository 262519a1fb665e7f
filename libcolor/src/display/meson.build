core_sources += files('model.cpp', 'outcome.cpp')
full_sources += files(
  'calibrate.cpp',
  'cautions.cpp',
  'gamut.cpp',
  'grey_axis.cpp',
  'grey_correction.cpp',
  'mixing.cpp',
  'primaries.cpp',
  'sdr_in_hdr.cpp',
  'validate.cpp',
  'verify.cpp',
)
