# What the tests and the benchmarks share.
support_headers = include_directories('..')
ocio_dep = dependency('OpenColorIO', include_type: 'system')

# The one source that knows where the checkout is, so that the compiler's cache serves all others in any checkout.
paths = static_library(
  'paths',
  'paths.cpp',
  include_directories: support_headers,
  cpp_args: [
    '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
    '-DBUILD_ROOT="@0@"'.format(meson.project_build_root()),
  ],
  override_options: apart,
)
support_dep = declare_dependency(
  include_directories: support_headers,
  dependencies: [static_dep, fmt_dep, exr_dep],
  link_with: static_library(
    'support',
    files(
      'fixtures.cpp',
      'held_out.cpp',
      'images.cpp',
      'population.cpp',
      'process.cpp',
      'real_greys.cpp',
      'simulated.cpp',
      'windows_model.cpp',
    ),
    include_directories: support_headers,
    dependencies: [static_dep, fmt_dep, exr_dep, dependency('zlib')],
    link_with: paths,
    override_options: joined + ['optimization=1'],
  ),
)
