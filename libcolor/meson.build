public_headers = include_directories('include')
private_headers = include_directories('src')
core_only = get_option('core_only')

# The optional libraries. The folder that needs one looks for it, and without it builds a stand-in that says so.
features = {}
foreach name : ['lcms2', 'openexr', 'pugixml', 'dbus', 'drm', 'wayland', 'x11']
  features += {name: core_only ? false : get_option(name)}
endforeach

# These can be used as headers alone, which is how a cross build gets them.
header_dir = get_option('header_dir')
header_only = declare_dependency(compile_args: ['-DFMT_HEADER_ONLY'] + (header_dir == '' ? [] : ['-isystem', header_dir]))
found = {}
foreach name : ['CLI11', 'eigen3', 'fmt', 'libhwy', 'nlohmann_json', 'tomlplusplus']
  found += {name: core_only or header_dir != '' ? header_only : dependency(name, include_type: 'system')}
endforeach
# utfcpp has no file for pkg-config, and distributions put it in one of two places.
utf8_dep = header_dir != '' or cpp.has_header('utf8.h') ? declare_dependency() : dependency('utf8cpp', include_type: 'system')
cli11_dep = found['CLI11']
fmt_dep = found['fmt']
json_dep = found['nlohmann_json']
toml_dep = found['tomlplusplus']

# Each folder adds its libraries to these lists, and its sources to kernel_sources, core_sources or full_sources.
library_deps = []
windows_libraries = []
kernel_sources = []  # Highway's, which include themselves and so cannot be joined with others
core_stand_ins = []  # what the core has in place of sources that only the whole library has
library_sources = {'core': [], 'full': []}
foreach folder : [
  'base',
  'colorimetry',
  'curve',
  'signal',
  'output',
  'scanout',
  'model',
  'verdict',
  'colours',
  'calibration',
  'fit',
  'edid',
  'tags',
  'icc',
  'image',
  'formats',
  'readings',
  'recipe',
  'check',
  'input',
  'pipeline',
  'device',
  'c_interface',
  'measure',
  'options',
  'report',
  'batch',
]
  core_sources = []  # with the kernels, what the Windows loader and a game link: header-only libraries alone
  full_sources = []
  subdir('src' / folder)

  # The benchmarks replace one of this folder's objects, to use another lcms2.
  is_joined = folder != 'icc' or get_option('peers') == ''
  foreach part, sources : {'core': core_sources, 'full': full_sources}
    if is_joined and sources.length() > 1
      includes = []
      foreach source : sources
        includes += '#include "@0@"'.format(folder / fs.name(source))
      endforeach
      sources = configure_file(
        input: joined_template,
        output: f'joined-@folder@-@part@.cpp',
        configuration: {'INCLUDES': '\n'.join(includes)},
      )
    endif
    library_sources += {part: library_sources[part] + sources}
  endforeach
endforeach

if core_only
  core = static_library(
    'color-core',
    kernel_sources + library_sources['core'] + core_stand_ins,
    include_directories: [public_headers, private_headers],
    dependencies: [header_only, utf8_dep, windows_libraries],
    override_options: apart,
    install: true,
  )
  libcolor_dep = declare_dependency(include_directories: public_headers, link_with: core, dependencies: windows_libraries)
  static_dep = libcolor_dep
  core_dep = libcolor_dep
  installed_core = core
else
  library_deps += [
    fmt_dep,
    json_dep,
    toml_dep,
    utf8_dep,
    found['eigen3'],
    found['libhwy'].partial_dependency(compile_args: true),
    dependency('zlib', include_type: 'system'),
    dependency('openmp'),
    dependency('threads'),
    windows_libraries,
  ]

  compiling = {
    'include_directories': [public_headers, private_headers],
    'dependencies': library_deps,
    # Eigen's own threads would make the last bits depend on the number of cores.
    'cpp_args': ['-DEIGEN_DONT_PARALLELIZE'] + (get_option('default_library') == 'static' ? [] : ['-DCOLOR_BUILDING_DLL']),
    'gnu_symbol_visibility': 'inlineshidden',
    'override_options': apart,
    'pic': true,
  }
  kernels = static_library('color-kernels', kernel_sources, kwargs: compiling)
  avx2_objects = []
  if avx2_sources.length() > 0
    # Always optimised, so that it holds no copy of an inline function that the linker could give to other code.
    for_avx2 = {
      'cpp_args': compiling['cpp_args'] + ['-mavx2', '-mfma', '-DEigen=EigenAvx2', '-DCOLOR_FOR_AVX2'],
      'override_options': apart + ['optimization=3', 'b_sanitize=none'],
    }
    avx2_objects = static_library('color-avx2', avx2_sources, kwargs: compiling + for_avx2).extract_all_objects(recursive: true)
  endif
  compiling += {'cpp_pch': 'pch/standard.hpp'}
  core = static_library(
    windows ? 'color-core' : 'color-core-objects',
    library_sources['core'],
    objects: kernels.extract_all_objects(recursive: true),
    install: windows,
    kwargs: compiling,
  )
  core_dep = declare_dependency(include_directories: public_headers, link_with: core)

  # Compiled once. The command and the tests link this archive, and users the library made from it.
  archive = static_library(
    'color-objects',
    library_sources['full'],
    objects: [core.extract_all_objects(recursive: true), avx2_objects],
    kwargs: compiling,
  )
  static_dep = declare_dependency(include_directories: public_headers, link_with: archive)
  if get_option('python_only')
    subdir_done()
  endif
  # A minor release may change the size of a struct, so it has a soname of its own.
  version = meson.project_version().split('.')
  versions = {'version': meson.project_version(), 'soversion': version[0] + '.' + version[1]}
  installed_core = windows ? core : library(
    'color-core',
    core_stand_ins,
    objects: core.extract_all_objects(recursive: true),
    include_directories: [public_headers, private_headers],
    dependencies: fmt_dep,
    gnu_symbol_visibility: 'inlineshidden',
    override_options: apart,
    install: true,
    kwargs: versions,
  )
  libcolor = library(
    'color',
    objects: archive.extract_all_objects(recursive: true),
    dependencies: library_deps,
    install: true,
    kwargs: versions,
  )
  libcolor_dep = declare_dependency(include_directories: public_headers, link_with: libcolor)
  import('pkgconfig').generate(
    name: 'libcolor',
    description: 'From ICC profiles and colorimeter readings to video gamma tables (C++20)',
    libraries: get_option('default_library') == 'static' ? [libcolor] : ['-L${libdir}', '-lcolor'],
  )
endif

is_core_static = core_only or windows or get_option('default_library') == 'static'
import('pkgconfig').generate(
  name: 'libcolor-core',
  description: 'The part of libcolor that a game needs (C99 and C++20)',
  libraries: is_core_static ? [installed_core, '-lstdc++', '-lm'] : ['-L${libdir}', '-lcolor-core'],
)
meson.override_dependency('libcolor-core', declare_dependency(include_directories: public_headers, link_with: installed_core))

# The C interface alone, for other compilers and languages.
if windows and (core_only or get_option('default_library') == 'static')
  shared_library(
    'color-c',
    'src/c_interface/color.cpp',
    include_directories: [public_headers, private_headers],
    cpp_args: '-DCOLOR_BUILDING_C_DLL',
    dependencies: [fmt_dep, windows_libraries],
    link_with: core,
    name_prefix: '',
    override_options: apart,
    install: true,
  )
endif

subdir('cmake')
meson.override_dependency('libcolor', libcolor_dep)
install_subdir('include/color', install_dir: get_option('includedir'))
