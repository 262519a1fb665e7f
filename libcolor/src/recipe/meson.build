core_sources += files('applicability.cpp')
full_sources += files('recipe.cpp')
