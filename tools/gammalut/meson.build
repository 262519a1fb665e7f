# Archives, so that the module and the fuzzers can take the job file's reader without the commands.
commands = []
foreach name, sources : {
  'commands': files(
    'batch.cpp',
    'calibrate.cpp',
    'chart.cpp',
    'check.cpp',
    'convert.cpp',
    'describe.cpp',
    'device.cpp',
    'fit.cpp',
    'formats.cpp',
    'inspect.cpp',
    'manual.cpp',
    'preview.cpp',
    'progress.cpp',
    'report.cpp',
    'sdr_in_hdr.cpp',
    'summary.cpp',
    'verify.cpp',
  ),
  'job-file': files('job_file.cpp'),
  'settings': files('hardware_settings.cpp', 'output_settings.cpp', 'paths.cpp', 'recipe_settings.cpp'),
}
  commands += static_library(
    name,
    sources,
    include_directories: [public_headers, tool_headers],
    dependencies: [fmt_dep, json_dep, toml_dep],
    override_options: joined,
  )
endforeach
commands_dep = declare_dependency(include_directories: tool_headers, link_with: [commands, tool_common], dependencies: static_dep)

# deferred/entries.hpp says what the module is for. It needs dlopen.
has_module = host_machine.system() == 'linux' and '-static' not in get_option('cpp_link_args') and get_option('b_staticpic')
module = []
stand_ins = []
if has_module
  module_name = 'gammalut-' + meson.project_version()
  module_dir = get_option('prefix') / get_option('libdir') / 'libcolor'
  module = shared_module(
    module_name,
    'deferred/module.cpp',
    name_prefix: '',
    include_directories: private_headers,
    dependencies: [commands_dep, fmt_dep],
    link_args: '-Wl,--exclude-libs,ALL',  # so that no call inside it comes back to a stand-in
    override_options: language,
    install: true,
    install_dir: module_dir,
  )
  # Binding the shared C++ runtime takes as long as a conversion. The sanitizers need it, though.
  own_runtime = cpp.get_id() == 'gcc' and get_option('b_sanitize') == 'none' and cpp.has_link_argument('-static-libstdc++')
  stand_ins = declare_dependency(
    sources: files('deferred/load.cpp', 'deferred/stand_ins.cpp') + (own_runtime ? files('deferred/static_fmt.cpp') : []),
    link_args: own_runtime ? ['-static-libstdc++'] : [],
    include_directories: private_headers,
    compile_args: [
      '-DCOLOR_MODULE="@0@.so"'.format(module_name),
      '-DCOLOR_MODULE_DIR="@0@"'.format(module_dir),
      '-DCOLOR_BIN_DIR="@0@"'.format(get_option('prefix') / get_option('bindir')),
    ],
    dependencies: [fmt_dep, dependency('dl')],
  )
endif

gammalut = executable(
  'gammalut',
  'main.cpp',
  dependencies: [commands_dep, start_dep, stand_ins],
  link_depends: module,
  override_options: apart,
  install: true,
)
meson.override_find_program('gammalut', gammalut)
