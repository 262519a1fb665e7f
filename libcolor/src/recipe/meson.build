full_sources += files('recipe.cpp')
