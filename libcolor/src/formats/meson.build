core_sources += files('cal.cpp', 'csv.cpp', 'dxgi.cpp', 'format.cpp', 'gdi.cpp', 'json.cpp', 'rows.cpp', 'integer.cpp')
full_sources += files(
  'bin.cpp',
  'capabilities.cpp',
  'clf.cpp',
  'csp.cpp',
  'cube.cpp',
  'cube3d.cpp',
  'drm.cpp',
  'exr.cpp',
  'header.cpp',
  'icc.cpp',
  'lg.cpp',
  'list.cpp',
  'lut.cpp',
  'lut3d.cpp',
  'png.cpp',
  'spi1d.cpp',
  'mem.cpp',
)
full_sources += xml_dep.found() ? files('clf_chain.cpp', 'clf_formulas.cpp', 'clf_nodes.cpp') : files('clf_absent.cpp')

configure_file(
  input: 'named_capabilities.inc.in',
  output: 'named_capabilities.inc',
  configuration: {'ENTRIES': ' '.join(named_capabilities)},
)
