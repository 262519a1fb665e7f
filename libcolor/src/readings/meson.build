full_sources += files(
  'cgats.cpp',
  'chart_file.cpp',
  'four_colour.cpp',
  'columns.cpp',
  'computed_levels.cpp',
  'correction.cpp',
  'dcmtk.cpp',
  'headings.cpp',
  'labels.cpp',
  'layout.cpp',
  'levels.cpp',
  'log_columns.cpp',
  'named_columns.cpp',
  'one_display.cpp',
  'readings.cpp',
  'sheet.cpp',
)
full_sources += files(xml_dep.found() ? 'cxf.cpp' : 'cxf_absent.cpp')
