include(packaging/dependencies.cmake)
# These are only headers, so programs that use the library do not need them.
find_package(Boost 1.74 REQUIRED CONFIG)
find_package(nlohmann_json REQUIRED)

add_library(mandelreel STATIC)
# A folder includes only itself and those before it, here and in the front ends below. .ci/includes checks that.
mandelreel_add_folders(mandelreel
  base/platform base base/threads base/numeric base/expression
  fractal/formula fractal/samples fractal/written fractal/reference fractal/interior
  fractal/kernel/common fractal/kernel/series fractal/kernel/analytic fractal/kernel/folded fractal/kernel/written
  fractal/kernel fractal/search fractal/buddhabrot
  colour/palette colour/material colour/shading colour/terrain
  io/ffmpeg io/image io/image_file io/text io/sound io/import io/video
  scene/yaml scene/music scene/model scene/format scene/edit
  compat
  render/image render/cache render/tiles render/resample render/camera render/terrain render/source render/plan render/post render/film render/output render/view
  director/common director/dive director/route director/timing director/compose director/revise
  jobs/checkpoint jobs/export jobs/sheets jobs/info jobs/cluster
  api)
add_library(Mandelreel::mandelreel ALIAS mandelreel)

# Each system compiles its own files of base/platform. They stay apart, since the systems' headers have many macros.
file(GLOB platform_sources base/platform/*.cpp)
set_source_files_properties(${platform_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
set(own_system linux|posix)
if(WIN32)
  set(own_system windows[a-z_]*)
elseif(APPLE)
  set(own_system macos|posix)
endif()
list(FILTER platform_sources EXCLUDE REGEX "/(${own_system}|flush_to_zero).cpp$")
set_source_files_properties(${platform_sources} PROPERTIES HEADER_FILE_ONLY ON)

# The files that use Highway, or whose loops the compiler should vectorise. Each is compiled by itself, also in a unity build.
set(vector_sources
  base/processor.cpp
  base/numeric/digit_orbit.cpp base/numeric/fourier_orbit.cpp base/numeric/fourier_square.cpp
  colour/material/blend_mode.cpp colour/material/colour_map.cpp colour/material/colour_program.cpp
  colour/material/material.cpp colour/material/palette_lookup.cpp colour/material/placement.cpp
  colour/material/rank_placement.cpp
  colour/material/transfer_search.cpp colour/material/written_placement.cpp colour/shading/albedo_tile.cpp
  colour/shading/light_map.cpp colour/shading/lit_samples.cpp colour/terrain/ground_light.cpp
  colour/terrain/ground_shape.cpp colour/terrain/shadow_tile.cpp fractal/buddhabrot/importance_map.cpp
  fractal/buddhabrot/orbits.cpp fractal/interior/cycle_finder.cpp fractal/interior/interior.cpp
  fractal/kernel/folded_kernel.cpp fractal/kernel/kernel.cpp fractal/kernel/written_kernel.cpp fractal/reference/bla.cpp
  fractal/reference/compressed_orbit.cpp fractal/reference/orbit.cpp fractal/reference/reference_orbit.cpp
  fractal/reference/return_series.cpp fractal/reference/symmetry.cpp fractal/reference/taylor_series.cpp
  fractal/samples/grain.cpp fractal/samples/samples.cpp render/camera/cross_fade.cpp render/camera/sphere_filter.cpp
  render/output/quantise.cpp render/post/fade.cpp render/post/glow.cpp render/post/motion_blur.cpp
  render/resample/resample_turned.cpp render/resample/resample_upright.cpp render/terrain/sky.cpp
  render/terrain/slices.cpp)
# They are a target of their own, because GCC optimises Highway's code at the level of the precompiled header, whatever
# the file's own options say.
add_library(mandelreel_vector OBJECT ${vector_sources})
set_target_properties(mandelreel_vector PROPERTIES UNITY_BUILD OFF)
get_target_property(other_sources mandelreel SOURCES)
list(TRANSFORM vector_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
list(REMOVE_ITEM other_sources ${vector_sources})
set_target_properties(mandelreel PROPERTIES SOURCES "${other_sources};$<TARGET_OBJECTS:mandelreel_vector>")

foreach(target mandelreel mandelreel_vector)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/api/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${target} PRIVATE
    ${MANDELREEL_LIBRARIES} $<BUILD_INTERFACE:Boost::headers> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
  target_compile_definitions(${target} PRIVATE
    MANDELREEL_VERSION="${PROJECT_VERSION}"
    # Without fused multiply-add a target is hardly faster than the portable one, sizeless vectors cannot be members
    # of a struct, and the later extensions of these add nothing that the kernels use.
    "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR))")
  # Fusing only where the code says so makes every target that has the instruction round alike.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno)
  target_precompile_headers(${target} PRIVATE <algorithm> <array> <atomic> <chrono> <cmath> <deque> <filesystem> <functional>
    <list> <map> <memory> <memory_resource> <mutex> <numeric> <optional> <set> <span> <string> <unordered_map> <unordered_set>
    <variant> <vector> <fmt/format.h> <fmt/ranges.h>)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    target_precompile_headers(${target} PRIVATE <immintrin.h>)
  endif()
endforeach()

# Without Xbyak, which is only headers and only for x86-64, written formulas are interpreted.
find_path(XBYAK_INCLUDE_DIR xbyak/xbyak.h)
if(XBYAK_INCLUDE_DIR AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_include_directories(mandelreel SYSTEM PRIVATE ${XBYAK_INCLUDE_DIR})
  set_source_files_properties(fractal/written/native_routine.cpp PROPERTIES
    COMPILE_DEFINITIONS MANDELREEL_HAS_XBYAK SKIP_PRECOMPILE_HEADERS ON)
endif()

# The vector code counts on small loops being unrolled.
set(vector_options $<$<CONFIG:Release>:-O3>)
if(MANDELREEL_FUZZ)
  set(vector_options -O0 -fno-sanitize=all) # No fuzz target runs it, and instrumenting it takes ten minutes.
endif()
if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64 AND NOT CMAKE_CXX_FLAGS MATCHES "-m(arch|cpu)=")
  # Highway's NEON asks for this, and GCC would not inline its vectors into std::array. No such instruction is used.
  list(APPEND vector_options -march=armv8-a+crypto)
endif()
target_compile_options(mandelreel_vector PRIVATE ${vector_options})
if(MANDELREEL_NATIVE)
  include(packaging/native_target.cmake)
endif()
if(MANDELREEL_SANITIZE MATCHES thread)
  # These are mostly oneTBB's own templates, whose order lies in a library that is not instrumented. They state it instead.
  set_source_files_properties(base/threads/parallel.cpp base/threads/pipeline.cpp PROPERTIES
    COMPILE_OPTIONS -fno-sanitize=thread COMPILE_DEFINITIONS MANDELREEL_THREAD_SANITIZER SKIP_PRECOMPILE_HEADERS ON)
endif()

# For the front ends and the tests, which see the internal headers.
add_library(mandelreel_internal INTERFACE)
target_include_directories(mandelreel_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mandelreel_internal INTERFACE mandelreel ${MANDELREEL_LIBRARIES} nlohmann_json::nlohmann_json)
target_compile_definitions(mandelreel_internal INTERFACE $<TARGET_PROPERTY:mandelreel,COMPILE_DEFINITIONS>)
# The headers' inline functions must round there as they do in the library.
target_compile_options(mandelreel_internal INTERFACE -ffp-contract=off)

if(WIN32)
  include(packaging/windows/linking.cmake)
endif()

add_subdirectory(apps)
add_subdirectory(python)

