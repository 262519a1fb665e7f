tool_headers = include_directories('.')

tool_common = static_library(
  'tool-common',
  files('common/command.cpp', 'common/parse.cpp', 'common/ramp_options.cpp'),
  include_directories: public_headers,
  dependencies: [fmt_dep, cli11_dep],
  override_options: language,
)

if not get_option('core_only')
  subdir('gammalut')
endif

if windows
  direct3d = [cpp.find_library('d3d9'), cpp.find_library('d3d11'), cpp.find_library('dxgi')]
  loader = executable(
    'gammalut-load',
    files('gammalut-load/full_screen.cpp', 'gammalut-load/main.cpp'),
    dependencies: [static_dep, fmt_dep, direct3d],
    link_with: tool_common,
    link_args: cpp.get_argument_syntax() == 'gcc' ? ['-municode'] : [],
    override_options: language,
    install: true,
  )
  executable('example-game', 'examples/game.cpp', dependencies: [static_dep, direct3d], override_options: language)
endif
