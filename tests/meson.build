# Tests run briefly, so they are built for a short compile.
quick = apart + ['optimization=0']

# The other tests start programs as POSIX does. They reach gammalut.exe through Wine.
if get_option('core_only') or windows
  # Debian builds GoogleTest for the host only, but ships its source.
  source = '/usr/src/googletest/googletest'
  gtest = declare_dependency(
    compile_args: ['-isystem', source / 'include'],
    link_with: static_library(
      'gtest',
      [source / 'src/gtest-all.cc', source / 'src/gtest_main.cc'],
      cpp_args: ['-w', '-isystem', source, '-isystem', source / 'include'],
      override_options: quick,
      build_by_default: false,
    ),
  )
  test(
    'core',
    executable(
      windows ? 'adapter-tests' : 'kernel-tests',
      ['curve/kernels_test.cpp'] + (windows ? ['device/adapter_test.cpp'] : []),
      dependencies: [core_dep, gtest],
      override_options: quick,
    ),
  )
  if windows
    executable('stand-in-meter', 'measure/stand_in.cpp', override_options: quick)
  endif
  subdir_done()
endif

gtest = [dependency('gtest_main', include_type: 'system'), dependency('gmock', include_type: 'system')]
xrandr = [dependency('xrandr'), dependency('x11')]
x_server = static_library('x-server', 'support/x_server.cpp', dependencies: [support_dep, xrandr], override_options: quick)

stand_in = executable('stand-in-meter', 'measure/stand_in.cpp', dependencies: xrandr, override_options: quick)

# The compositor is made from the protocol's XML, which Debian has only in this package.
protocol = run_command('sh', '-c', 'ls /usr/share/cargo/registry/wayland-protocols-*/wlr-protocols/unstable/wlr-gamma-control-unstable-v1.xml', check: true)
foreach mode, output : {'server-header': 'gamma-control.h', 'private-code': 'gamma-control.inc'}
  configure_file(input: protocol.stdout().split()[0], output: output, command: ['wayland-scanner', mode, '@INPUT@', '@OUTPUT@'])
endforeach

# The folders are the library's, and `commands` for gammalut. Each is compiled as one file.
test_sources = []
foreach folder, names : {
  'c_interface': ['c_test.cpp'],
  'batch': ['batch_test.cpp', 'controller_test.cpp', 'line_test.cpp', 'match_test.cpp', 'names_test.cpp'],
  'colours': ['inverse_test.cpp', 'lut3d_test.cpp', 'tables_test.cpp'],
  'commands': [
    'adjustments_test.cpp',
    'calibrate_test.cpp',
    'commands_test.cpp',
    'corpus_test.cpp',
    'help_test.cpp',
    'limits_test.cpp',
    'losses_test.cpp',
    'one_answer_test.cpp',
    'mistakes_test.cpp',
  ],
  'curve': ['curve_test.cpp', 'kernels_test.cpp', 'properties_test.cpp'],
  'device': ['compositor.cpp', 'desktops_test.cpp', 'drm_test.cpp', 'loader_test.cpp', 'wayland_test.cpp', 'x11_test.cpp'],
  'display': [
    'calibrate_test.cpp',
    'clamp_test.cpp',
    'gamut_test.cpp',
    'hdr_test.cpp',
    'ramps_test.cpp',
    'standards_test.cpp',
  ],
  'edid': ['edid_test.cpp'],
  'fit': [
    'ends_test.cpp',
    'findings_test.cpp',
    'fit_test.cpp',
    'kept_test.cpp',
    'like_test.cpp',
    'passes_test.cpp',
    'population_test.cpp',
    'promise_test.cpp',
    'thresholds_test.cpp',
    'readings_decide_test.cpp',
    'solver_test.cpp',
  ],
  'formats': ['makers_test.cpp', 'peers_test.cpp', 'reading_test.cpp', 'integer_test.cpp'],
  'icc': ['bare_test.cpp', 'profile_test.cpp'],
  'image': ['preview_test.cpp'],
  'measure': ['disturbed_test.cpp', 'measure_test.cpp'],
  'options': ['options_test.cpp'],
  'output': ['table_test.cpp'],
  'pipeline': ['check_test.cpp', 'seams_test.cpp'],
  'readings': ['correction_test.cpp', 'makers_test.cpp', 'ordinary_test.cpp', 'readings_test.cpp', 'real_files_test.cpp'],
  'report': ['report_test.cpp'],
  'scanout': ['scanout_test.cpp'],
  'tags': ['calibration_test.cpp'],
  'verdict': ['commands_test.cpp', 'figures_test.cpp', 'prediction_test.cpp'],
}
  includes = []
  foreach name : names
    includes += f'#include "@folder@/@name@"'
  endforeach
  test_sources += configure_file(
    input: joined_template,
    output: f'joined-@folder@.cpp',
    configuration: {'INCLUDES': '\n'.join(includes)},
  )
endforeach

tests = executable(
  'tests',
  test_sources,
  include_directories: private_headers,
  dependencies: [
    support_dep,
    gtest,
    found['eigen3'],
    json_dep,
    lcms_dep,
    ocio_dep,
    dependency('libpng', include_type: 'system'),
    dependency('wayland-server', include_type: 'system'),
    cpp.find_library('rapidcheck'),
  ],
  # Linked first, or the tests' unoptimised copies of inline functions would serve the library too.
  objects: archive.extract_all_objects(recursive: true),
  link_with: x_server,
  cpp_pch: 'pch/gtest.hpp',
  override_options: quick,
)
fake_drm = shared_module('fake-drm', 'device/fake_drm.cpp', dependencies: dependency('libdrm', include_type: 'system'), override_options: quick)
test('tests', tests, depends: [gammalut, stand_in, fake_drm], timeout: 900)

executable('make-samples', 'make_samples.cpp', dependencies: support_dep, override_options: quick)

# These need Wine, Mutter, colord, ffmpeg, Mesa, a browser or minutes; `tools/dev test --all` builds and runs them.
executable(
  'slow-tests',
  files('colours/peers_test.cpp', 'device/gnome_test.cpp', 'device/wine_test.cpp', 'games/shaders_test.cpp', 'measure/sweep_test.cpp', 'report/browser_test.cpp'),
  dependencies: [support_dep, gtest],
  link_with: x_server,
  override_options: quick,
  build_by_default: false,
)
shared_library('Xxf86vm', 'device/vidmode_stand_in.cpp', dependencies: xrandr, soversion: 1, build_by_default: false)
shared_module('colord-databases', 'device/colord_databases.cpp', dependencies: dependency('dl'), build_by_default: false)

if get_option('fuzzers')
  executable(
    'fuzzer',
    'fuzz/fuzzer.cpp',
    include_directories: private_headers,
    dependencies: commands_dep,
    link_args: '-fsanitize=fuzzer',
    override_options: language,
  )
  executable('make-seeds', 'fuzz/make_seeds.cpp', dependencies: support_dep, override_options: quick)
endif
