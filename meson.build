project(
  'libcolor',
  'cpp',
  version: '0.4.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['cpp_std=c++20', 'warning_level=2', 'buildtype=release', 'b_ndebug=if-release'],
)

cpp = meson.get_compiler('cpp')
fs = import('fs')
windows = host_machine.system() == 'windows'

# Meson 1.0 does not pass cpp_std on to a subproject, so each target asks for it.
language = ['cpp_std=c++20']
# Most of a source's compile time goes to headers and templates that its neighbours share, so the sources of a
# folder are compiled as one file, whatever the option `unity` says. Folders are never joined with each other,
# so a file-local name need be distinct within its folder alone. A target of one folder has Meson join it, and one
# of several fills in the template for each.
joined_template = files('tools/joined.cpp.in')
joined = language + ['unity=on', 'unity_size=1000']
apart = language + ['unity=off']

add_project_arguments(
  cpp.get_supported_arguments('-Wconversion', '-Wshadow', '-Wno-psabi'),
  '-DCOLOR_VERSION="@0@"'.format(meson.project_version()),
  language: 'cpp',
)
# GCC 12 warns falsely about joining strings (its bug 105329).
if cpp.get_id() == 'gcc' and cpp.version().version_compare('< 13')
  add_project_arguments('-Wno-restrict', language: 'cpp')
endif
can_move_unaligned = windows and cpp.get_id() == 'gcc' and cpp.has_argument('-Wa,-muse-unaligned-vector-move')
if windows
  add_project_arguments('-DNOMINMAX', '-DUNICODE', language: 'cpp')
  # GCC misaligns wide vectors on Windows' stack. With this the kernels may use them all the same.
  if can_move_unaligned
    add_project_arguments('-Wa,-muse-unaligned-vector-move', '-DCOLOR_UNALIGNED_VECTOR_MOVES', language: 'cpp')
  endif
endif

subdir('data')
subdir('libcolor')
if get_option('python_only')
  subdir('tools/python')
  subdir_done()
endif
subdir('tools')
if (get_option('tests') or get_option('benchmarks')) and not get_option('core_only') and not windows
  subdir('tests/support')
endif
if get_option('tests')
  subdir('tests')
endif
if get_option('benchmarks')
  subdir('benchmarks')
endif

if not get_option('core_only') and meson.can_run_host_binaries()
  foreach page : [
    ['--man', 'gammalut.1', get_option('mandir') / 'man1'],
    ['--completion', 'gammalut', get_option('datadir') / 'bash-completion/completions'],
  ]
    custom_target(output: page[1], command: [gammalut, page[0]], capture: true, install: true, install_dir: page[2])
  endforeach
endif
