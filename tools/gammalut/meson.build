commands = static_library(
  'commands',
  files(
    'batch.cpp',
    'calibrate.cpp',
    'chart.cpp',
    'check.cpp',
    'commentary.cpp',
    'convert.cpp',
    'correction.cpp',
    'describe.cpp',
    'device.cpp',
    'fit.cpp',
    'formats.cpp',
    'inspect.cpp',
    'job.cpp',
    'manual.cpp',
    'measure.cpp',
    'preview.cpp',
    'progress.cpp',
    'report.cpp',
    'sdr_in_hdr.cpp',
    'verify.cpp',
  ),
  include_directories: [public_headers, tool_headers],
  dependencies: [fmt_dep, json_dep],
  override_options: joined,
)
commands_dep = declare_dependency(include_directories: tool_headers, link_with: [commands, tool_common], dependencies: static_dep)

gammalut = executable('gammalut', 'main.cpp', dependencies: [commands_dep, start_dep], override_options: apart, install: true)
meson.override_find_program('gammalut', gammalut)
