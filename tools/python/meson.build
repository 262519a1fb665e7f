python = import('python').find_installation(pure: false)

# The library is linked in, and so are the command's options: their names, ranges and messages stand once.
python.extension_module(
  '_core',
  files(
    'module.cpp',
    '../common/command.cpp',
    '../common/ramp_options.cpp',
    '../gammalut/hardware_settings.cpp',
    '../gammalut/output_settings.cpp',
    '../gammalut/paths.cpp',
    '../gammalut/recipe_settings.cpp',
  ),
  include_directories: include_directories('..'),
  dependencies: [static_dep, fmt_dep, dependency('pybind11', include_type: 'system'), python.dependency().as_system()],
  link_args: cpp.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  gnu_symbol_visibility: 'inlineshidden',
  override_options: apart,
  install: true,
  subdir: 'libcolor',
)

python.install_sources(
  'libcolor/__init__.py',
  'libcolor/_arguments.py',
  'libcolor/_core.pyi',
  'libcolor/_jobs.py',
  'libcolor/_objects.py',
  'libcolor/_results.py',
  'libcolor/py.typed',
  subdir: 'libcolor',
)
