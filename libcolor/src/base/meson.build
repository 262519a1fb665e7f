core_sources += files(
  'cgats.cpp',
  'decoding.cpp',
  'errors.cpp',
  'file.cpp',
  'finding.cpp',
  'json.cpp',
  'names.cpp',
  'numbers.cpp',
  'sheet.cpp',
  'spelling.cpp',
  'text.cpp',
)
core_sources += files(windows ? 'platform_windows.cpp' : 'platform_posix.cpp')

xml_dep = dependency('pugixml', required: features['pugixml'], include_type: 'system')
library_deps += xml_dep
full_sources += xml_dep.found() ? files('xml.cpp') : []
full_sources += files(windows ? 'child_windows.cpp' : 'child_posix.cpp')
