core_sources += files('calibration.cpp')
full_sources += files(
  'calibrate.cpp',
  'cautions.cpp',
  'gamut.cpp',
  'mixing.cpp',
  'sdr_in_hdr.cpp',
)
