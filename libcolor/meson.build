public_headers = include_directories('include')
private_headers = include_directories('.', 'src')

configure_file(
  input: 'src/formats/named_capabilities.inc.in',
  output: 'named_capabilities.inc',
  configuration: {'ENTRIES': ' '.join(named_capabilities)},
)

# What the Windows loader and a game link: free of lcms2, Eigen and OpenEXR.
core_sources = files(
  'src/base/cgats.cpp',
  'src/base/encoding.cpp',
  'src/base/errors.cpp',
  'src/base/file.cpp',
  'src/base/json.cpp',
  windows ? 'src/base/platform_windows.cpp' : 'src/base/platform_posix.cpp',
  'src/base/sheet.cpp',
  'src/base/text.cpp',
  'src/colorimetry/spaces.cpp',
  'src/colorimetry/temperature.cpp',
  'src/colorimetry/transfer.cpp',
  'src/curve/curve.cpp',
  'src/curve/dispatch.cpp',
  'src/curve/grid.cpp',
  'src/curve/inverse.cpp',
  'src/curve/kernels.cpp',
  'src/curve/resample.cpp',
  'src/formats/cal.cpp',
  'src/formats/csv.cpp',
  'src/formats/dxgi.cpp',
  'src/formats/format.cpp',
  'src/formats/gdi.cpp',
  'src/formats/json.cpp',
  'src/output/adjust.cpp',
  'src/output/rules.cpp',
  'src/output/table.cpp',
  'src/scanout/kernel.cpp',
  'src/scanout/scanout.cpp',
  'src/tags/calibration.cpp',
  'src/tags/directory.cpp',
  'src/tags/mhc2.cpp',
  'src/tags/ms00.cpp',
  'src/tags/vcgt.cpp',
)

full_sources = files(
  'src/base/xml.cpp',
  'src/batch/journal.cpp',
  'src/batch/plan.cpp',
  'src/batch/run.cpp',
  'src/device/x11.cpp',
  'src/display/calibrate.cpp',
  'src/display/grey_axis.cpp',
  'src/display/target.cpp',
  'src/display/validate.cpp',
  'src/display/verify.cpp',
  'src/fit/ends.cpp',
  'src/fit/fit.cpp',
  'src/fit/noise.cpp',
  'src/fit/patches.cpp',
  'src/fit/problems.cpp',
  'src/fit/response.cpp',
  'src/fit/solver.cpp',
  'src/formats/capabilities.cpp',
  'src/formats/clf.cpp',
  'src/formats/csp.cpp',
  'src/formats/cube.cpp',
  'src/formats/drm.cpp',
  'src/formats/exr.cpp',
  'src/formats/header.cpp',
  'src/formats/icc.cpp',
  'src/formats/lg.cpp',
  'src/formats/list.cpp',
  'src/formats/lut.cpp',
  'src/formats/spi1d.cpp',
  'src/icc/describe.cpp',
  'src/icc/lcms.cpp',
  'src/icc/write.cpp',
  'src/image/chart.cpp',
  'src/image/exr_io.cpp',
  'src/image/png.cpp',
  'src/image/preview.cpp',
  'src/image/strips.cpp',
  'src/image/texture.cpp',
  'src/pipeline/check.cpp',
  'src/pipeline/read.cpp',
  'src/pipeline/write.cpp',
  'src/readings/cgats.cpp',
  'src/readings/columns.cpp',
  'src/readings/cxf.cpp',
  'src/readings/levels.cpp',
  'src/readings/readings.cpp',
  'src/readings/sheet.cpp',
  'src/report/charts.cpp',
  'src/report/report.cpp',
  'src/report/svg.cpp',
  'src/scanout/optimize.cpp',
  'src/tags/embedded.cpp',
)

windows_libraries = []
if windows
  core_sources += files('src/device/windows_adapter.cpp', 'src/device/windows_profile.cpp')
  foreach name : ['gdi32', 'mscms', 'user32']
    windows_libraries += cpp.find_library(name)
  endforeach
endif

if get_option('core_only')
  header_only = declare_dependency(
    compile_args: ['-DFMT_HEADER_ONLY']
    + (get_option('header_dir') == '' ? [] : ['-isystem', get_option('header_dir')]),
  )
  fmt_dep = header_only
  cli11_dep = header_only
  library_deps = [header_only, windows_libraries]
  core = static_library(
    'color-core',
    core_sources,
    include_directories: [public_headers, private_headers],
    dependencies: library_deps,
    override_options: language,
    install: true,
  )
  libcolor_dep = declare_dependency(include_directories: public_headers, link_with: core, dependencies: windows_libraries)
  static_dep = libcolor_dep
else
  fmt_dep = dependency('fmt', include_type: 'system')
  json_dep = dependency('nlohmann_json', include_type: 'system')
  cli11_dep = dependency('CLI11', include_type: 'system')
  lcms_dep = dependency('lcms2', include_type: 'system')
  exr_dep = dependency('OpenEXR', include_type: 'system')
  randr_dep = dependency('xcb-randr', required: get_option('x11'), include_type: 'system')
  library_deps = [
    fmt_dep,
    json_dep,
    lcms_dep,
    exr_dep,
    dependency('libhwy', include_type: 'system').partial_dependency(compile_args: true),
    dependency('eigen3', include_type: 'system'),
    dependency('pugixml', include_type: 'system'),
    dependency('libpng', include_type: 'system'),
    dependency('zlib', include_type: 'system'),
    dependency('openmp'),
    dependency('threads'),
    windows_libraries,
  ]
  if randr_dep.found()
    library_deps += [randr_dep, dependency('xcb')]
    full_sources += files('src/device/randr.cpp')
  else
    full_sources += files('src/device/randr_absent.cpp')
  endif

  # Compiled once. The command and the tests link this archive, and users the library made from it.
  archive = static_library(
    'color-objects',
    core_sources + full_sources,
    include_directories: [public_headers, private_headers],
    dependencies: library_deps,
    # Eigen's own threads would make the last bits depend on the number of cores.
    cpp_args: ['-DCOLOR_BUILDING_DLL', '-DEIGEN_DONT_PARALLELIZE'],
    cpp_pch: 'pch/standard.hpp',
    gnu_symbol_visibility: 'inlineshidden',
    override_options: language,
    pic: true,
  )
  libcolor = library(
    'color',
    objects: archive.extract_all_objects(recursive: false),
    dependencies: library_deps,
    version: meson.project_version(),
    install: true,
  )
  libcolor_dep = declare_dependency(include_directories: public_headers, link_with: libcolor)
  static_dep = declare_dependency(include_directories: public_headers, link_with: archive)
  import('pkgconfig').generate(
    name: 'libcolor',
    description: 'From ICC profiles and colorimeter readings to video gamma tables (C++20)',
    libraries: get_option('default_library') == 'static' ? [libcolor] : ['-L${libdir}', '-lcolor'],
  )
endif

meson.override_dependency('libcolor', libcolor_dep)
install_subdir('include/color', install_dir: get_option('includedir'))
