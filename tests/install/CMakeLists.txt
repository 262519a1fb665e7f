# A user's project, which the tests copy out of the checkout.
cmake_minimum_required(VERSION 3.16)
project(user C CXX)
find_package(libcolor 0.3 REQUIRED)

add_executable(table table.c)
target_link_libraries(table libcolor::c)
set_target_properties(table PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF COMPILE_OPTIONS "-pedantic;-Wall;-Wextra;-Werror")

# Windows gets the core alone.
if(WIN32)
  add_executable(game game.cpp)
  target_link_libraries(game libcolor::core d3d11)
  target_compile_features(game PRIVATE cxx_std_20)
else()
  add_executable(user user.cpp)
  target_link_libraries(user libcolor::libcolor)
  add_executable(library library.cpp)
  target_link_libraries(library libcolor::libcolor)
  find_package(SDL2 REQUIRED)
  find_package(OpenGL REQUIRED)
  add_executable(slider slider.c)
  target_link_libraries(slider libcolor::core SDL2::SDL2 OpenGL::GL)
endif()
