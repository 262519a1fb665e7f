exr_dep = dependency('OpenEXR', required: features['openexr'], include_type: 'system')
png_dep = dependency('libpng', required: features['openexr'], include_type: 'system')
if exr_dep.found() and png_dep.found()
  library_deps += [exr_dep, png_dep]
  full_sources += files('chart.cpp', 'exr_io.cpp', 'png.cpp', 'preview.cpp', 'primaries.cpp', 'strips.cpp', 'texture.cpp')
else
  full_sources += files('absent.cpp')
endif
