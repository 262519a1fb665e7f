# The named outputs are compiled in, so that they work wherever the program is.
named_capabilities = []
foreach name : [
  'amdgpu',
  'dxvk',
  'dxvk-d3d9',
  'gdi',
  'i915',
  'i915-icelake',
  'i915-tigerlake',
  'lg-tv',
  'mesa',
  'microsoft-example',
  'nvidia-drm',
  'wine',
  'xvfb',
]
  text = fs.read('caps' / name + '.json').replace('\n', ' ')
  named_capabilities += 'Named{"@0@", R"json(@1@)json"},'.format(name, text)
endforeach

if not get_option('python_only')
  install_subdir('shaders', install_dir: get_option('datadir') / 'libcolor')
endif
if not get_option('core_only') and not get_option('python_only')
  install_subdir('caps', install_dir: get_option('datadir') / 'libcolor')
endif
