python = import('python').find_installation(pure: false)

# The library is linked in. The sources are joined, so that pybind11 is compiled once.
python.extension_module(
  '_core',
  ['batch.cpp', 'module.cpp', 'ramps.cpp', 'readings.cpp', 'reports.cpp'],
  include_directories: include_directories('..'),
  dependencies: [static_dep, dependency('pybind11', include_type: 'system'), python.dependency().as_system()],
  link_args: cpp.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  gnu_symbol_visibility: 'inlineshidden',
  override_options: joined,
  install: true,
  subdir: 'libcolor',
)

python.install_sources(
  'libcolor/__init__.py',
  'libcolor/_arguments.py',
  'libcolor/_core.pyi',
  'libcolor/_correction.py',
  'libcolor/_inputs.py',
  'libcolor/_jobs.py',
  'libcolor/_objects.py',
  'libcolor/_report.py',
  'libcolor/_results.py',
  'libcolor/_steps.py',
  'libcolor/_triple.py',
  'libcolor/py.typed',
  subdir: 'libcolor',
)
