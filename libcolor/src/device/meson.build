# The decisions, which are the same on every system.
loader_sources = files('installed.cpp', 'keep.cpp', 'loader.cpp', 'read_back.cpp')
full_sources += files('x11.cpp')
core_stand_ins += windows ? [] : files('desktop_absent.cpp')

if windows
  core_sources += loader_sources
  core_sources += files(
    'windows_adapter.cpp',
    'windows_game.cpp',
    'windows_monitor.cpp',
    'windows_profile.cpp',
    'windows_store.cpp',
    'windows_system.cpp',
  )
  full_sources += files('windows_connected.cpp')
  foreach name : ['gdi32', 'mscms', 'user32']
    windows_libraries += cpp.find_library(name)
  endforeach
elif not core_only
  full_sources += loader_sources + files('connected_posix.cpp', 'desktop.cpp', 'kde.cpp')
  foreach option, system : {
    'dbus': [['dbus-1'], files('bus.cpp', 'colord.cpp', 'mutter.cpp')],
    'drm': [['libdrm'], files('drm.cpp')],
    'wayland': [['wayland-client'], files('wayland.cpp')],
    'x11': [['xcb-randr', 'xcb'], files('randr.cpp')],
  }
    libraries = []
    foreach name : system[0]
      libraries += dependency(name, required: features[option], include_type: 'system')
    endforeach
    library_deps += libraries
    full_sources += libraries[0].found() ? system[1] : files(option + '_absent.cpp')
  endforeach
endif
