core_sources += files('read_in_core.cpp')
full_sources += files(
  'classify.cpp',
  'described.cpp',
  'job_files.cpp',
  'read_passes.cpp',
  'read_readings.cpp',
  'read_target.cpp',
  'sdr_in_hdr.cpp',
  'through_matrix.cpp',
)
