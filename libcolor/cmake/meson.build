# CMake's package. On Windows it stands for the core, which is what a game links, unless there is a DLL.
to_prefix = []
foreach part : get_option('libdir').split('/')
  to_prefix += '..'
endforeach
is_static = core_only or get_option('default_library') == 'static'
is_core = core_only or (windows and is_static)
runtime = cpp.get_argument_syntax() == 'gcc' ? ['stdc++', 'm'] : []
link = is_static ? runtime : []
if is_core
  library_file = 'libcolor-core.a'
  link += windows ? ['gdi32', 'mscms', 'user32'] : []
elif is_static
  library_file = 'libcolor.a'
else
  library_file = windows ? 'libcolor.dll.a' : 'libcolor.so'
endif
core_link = []
if is_core_static
  core_link = runtime + (windows ? ['gdi32', 'mscms', 'user32'] : []) + (core_only or header_dir != '' ? [] : ['fmt'])
endif
foreach name : ['libcolorConfig.cmake', 'libcolorConfigVersion.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    format: 'cmake@',
    configuration: {
      'VERSION': meson.project_version(),
      'INCLUDE': '/'.join(to_prefix) / get_option('includedir'),
      'FILE': library_file,
      'LINK': ';'.join(link),
      'CORE_FILE': is_core_static ? 'libcolor-core.a' : 'libcolor-core.so',
      'CORE_LINK': ';'.join(core_link),
      'NEEDS_OTHERS': is_static and not is_core ? 'TRUE' : 'FALSE',
    },
    install_dir: get_option('libdir') / 'cmake/libcolor',
  )
endforeach
