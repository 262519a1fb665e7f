tool_headers = include_directories('.')
system = windows ? 'windows' : 'posix'

tool_common = static_library(
  'tool-common',
  files(
    'common/command.cpp',
    'common/help.cpp',
    'common/keyboard.cpp',
    'common/loading.cpp',
    'common/parse.cpp',
    'common/settings.cpp',
    'common/full_screen_' + system + '.cpp',  # last, since Windows' headers define many macros
  ),
  include_directories: public_headers,
  dependencies: [fmt_dep, cli11_dep],
  override_options: joined,
)

# The programs' entry, which is kept out of the archive because a fuzzer has its own.
start_dep = declare_dependency(
  link_whole: static_library('tool-start', 'common/start_' + system + '.cpp', override_options: language),
  link_args: windows and cpp.get_argument_syntax() == 'gcc' ? ['-municode'] : [],
)

if not get_option('core_only')
  subdir('gammalut')
  executable('example-meter', 'examples/meter.cpp', override_options: language)
endif

if windows
  loader = executable(
    'gammalut-load',
    'gammalut-load/main.cpp',
    dependencies: [core_dep, fmt_dep, start_dep],
    link_with: tool_common,
    override_options: language,
    install: true,
  )
  executable('example-game', 'examples/game.cpp', dependencies: [core_dep, cpp.find_library('d3d11')], override_options: language)
endif
