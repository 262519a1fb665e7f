# Also built for Windows, which has none of the peers.
executable('bench-portable', 'portable.cpp', dependencies: static_dep, override_options: language, build_by_default: false)
if windows
  subdir_done()
endif

timing = static_library(
  'timing',
  files('gather.cpp', 'timing.cpp'),
  include_directories: private_headers,
  dependencies: [fmt_dep, found['libhwy'].partial_dependency(compile_args: true), dependency('benchmark', include_type: 'system')],
  override_options: language,
  build_by_default: false,
)

prefix = get_option('peers')
peers = [lcms_dep, ocio_dep]
if prefix != ''
  headers = ['-isystem', prefix / 'include']
  # Named by their files, so that nothing else is taken from the prefix. It may bring a newer C++ library.
  libraries = [prefix / 'lib/libOpenColorIO.so', prefix / 'lib/liblcms2.so', '-Wl,-rpath,' + prefix / 'lib']
  if fs.exists(prefix / 'lib/libstdc++.so')
    libraries += prefix / 'lib/libstdc++.so'
  endif
  # A process has one lcms2, and 2.16 took a function away. So our calls to it are compiled again.
  calls = static_library(
    'lcms-calls',
    '../libcolor/src/icc/lcms.cpp',
    include_directories: [public_headers, private_headers],
    cpp_args: headers,
    cpp_pch: '../libcolor/pch/standard.hpp',
    dependencies: fmt_dep,
    override_options: language,
    build_by_default: false,
  )
  peers = declare_dependency(compile_args: headers, link_args: libraries, link_whole: calls)
endif

foreach name : ['batch', 'cube', 'fit', 'jobs', 'kernels', 'panels', 'preview', 'startup', 'trust', 'wine']
  executable(
    'bench-' + name,
    name + '.cpp',
    include_directories: private_headers,
    dependencies: [name in ['jobs', 'kernels', 'preview'] ? peers : [], support_dep, json_dep],
    link_with: timing,
    override_options: language,
    build_by_default: false,
  )
endforeach
