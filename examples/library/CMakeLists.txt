cmake_minimum_required(VERSION 3.22)
project(RenderScene LANGUAGES CXX)

# With -DMANDELREEL_REPOSITORY=URL it builds Mandelreel from source. Otherwise it uses an installed one.
if(MANDELREEL_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(Mandelreel GIT_REPOSITORY ${MANDELREEL_REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(Mandelreel)
else()
  find_package(Mandelreel 1 REQUIRED)
endif()

add_executable(render_scene render_scene.cpp)
target_link_libraries(render_scene PRIVATE Mandelreel::mandelreel)
