include(packaging/dependencies.cmake)
# These are only headers, so programs that use the library do not need them.
find_package(Boost 1.74 REQUIRED CONFIG)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)

file(GLOB assets CONFIGURE_DEPENDS studio/web/* ../scenes/*.yaml)
add_custom_command(OUTPUT studio_assets.cpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUTPUT=studio_assets.cpp
          -P ${CMAKE_CURRENT_SOURCE_DIR}/packaging/embed_assets.cmake
  DEPENDS ${assets} packaging/embed_assets.cmake VERBATIM)

add_library(mandelreel STATIC ${CMAKE_CURRENT_BINARY_DIR}/studio_assets.cpp)
# In pipeline order: a folder includes only those before it.
mandelreel_add_folders(mandelreel base numeric fractal buddhabrot colour image media music imports scene cache plan tiles projection stages pixels encoder film saved jobs explore studio api)
add_library(Mandelreel::mandelreel ALIAS mandelreel)
set_target_properties(mandelreel PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_compile_features(mandelreel PUBLIC cxx_std_20)
target_include_directories(mandelreel
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/api/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mandelreel PRIVATE
  ${MANDELREEL_LIBRARIES} $<BUILD_INTERFACE:Boost::headers> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
target_compile_definitions(mandelreel PRIVATE
  MANDELREEL_VERSION="${PROJECT_VERSION}"
  # Without fused multiply-add a target is hardly faster than the portable one, sizeless vectors cannot be members
  # of a struct, and the later extensions of these add nothing that the kernels use.
  "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR))")
# Fusing only where the code says so makes every target that has the instruction round alike.
target_compile_options(mandelreel PRIVATE -ffp-contract=off -fno-math-errno)
# The vector code counts on small loops being unrolled.
set(vector_options $<$<CONFIG:Release>:-O3>)
if(MANDELREEL_FUZZ)
  set(vector_options -O0 -fno-sanitize=all) # No fuzz target runs it, and instrumenting it takes ten minutes.
elseif(MANDELREEL_SANITIZE)
  set(vector_options -O1)
endif()
if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64 AND NOT CMAKE_CXX_FLAGS MATCHES "-m(arch|cpu)=")
  # Highway's NEON asks for this, and GCC would not inline its vectors into std::array. No such instruction is used.
  list(APPEND vector_options -march=armv8-a+crypto)
endif()
set_source_files_properties(
  numeric/digit_orbit.cpp fractal/kernel.cpp fractal/folded_kernel.cpp fractal/orbit.cpp fractal/samples.cpp fractal/reference_orbit.cpp
  fractal/bla.cpp fractal/cycle_finder.cpp fractal/interior.cpp fractal/grain.cpp fractal/compressed_orbit.cpp
  buddhabrot/prospect.cpp buddhabrot/orbits.cpp
  colour/lit_samples.cpp colour/palette_lookup.cpp colour/pigment.cpp colour/placement.cpp colour/shade.cpp
  colour/transfer_search.cpp colour/blend_mode.cpp colour/dye.cpp colour/paint.cpp
  projection/cross_fade.cpp projection/sphere.cpp projection/resample_turned.cpp projection/resample_upright.cpp
  stages/fade.cpp stages/glow.cpp stages/motion_blur.cpp pixels/quantise.cpp
  PROPERTIES COMPILE_OPTIONS "${vector_options}")

# For the command line and the tests, which see the internal headers.
add_library(mandelreel_internal INTERFACE)
target_include_directories(mandelreel_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mandelreel_internal INTERFACE mandelreel ${MANDELREEL_LIBRARIES} nlohmann_json::nlohmann_json)
target_compile_definitions(mandelreel_internal INTERFACE $<TARGET_PROPERTY:mandelreel,COMPILE_DEFINITIONS>)
# The headers' inline functions must round there as they do in the library.
target_compile_options(mandelreel_internal INTERFACE -ffp-contract=off)

add_executable(mandelreel_cli)
mandelreel_add_folders(mandelreel_cli cli)
target_link_libraries(mandelreel_cli PRIVATE mandelreel_internal CLI11::CLI11)
set_target_properties(mandelreel_cli PROPERTIES OUTPUT_NAME mandelreel)
