# What the tests and the benchmarks share.
support_headers = include_directories('..')
ocio_dep = dependency('OpenColorIO', include_type: 'system')
paths = [
  '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  '-DBUILD_ROOT="@0@"'.format(meson.project_build_root()),
]
support_dep = declare_dependency(
  include_directories: support_headers,
  compile_args: paths,
  dependencies: [static_dep, fmt_dep, exr_dep],
  link_with: static_library(
    'support',
    files('fixtures.cpp', 'held_out.cpp', 'images.cpp', 'population.cpp',
    'real_greys.cpp', 'process.cpp', 'simulated.cpp', 'windows_model.cpp'),
    include_directories: support_headers,
    cpp_args: paths,
    dependencies: [static_dep, fmt_dep, exr_dep, dependency('zlib')],
    override_options: joined + ['optimization=1'],
  ),
)
