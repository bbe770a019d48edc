include(${PROJECT_SOURCE_DIR}/src/packaging/dependencies.cmake)

# In pipeline order: a folder includes only those before it.
set(folders base numeric fractal colour image imports scene media render jobs explore studio api)
list(TRANSFORM folders APPEND /*.cpp OUTPUT_VARIABLE patterns)
file(GLOB sources CONFIGURE_DEPENDS ${patterns})

add_library(mandelreel STATIC ${sources})
target_include_directories(mandelreel PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mandelreel PRIVATE ${MANDELREEL_LIBRARIES})
target_compile_definitions(mandelreel PRIVATE
  MANDELREEL_VERSION="${PROJECT_VERSION}"
  # Without fused multiply-add a target is hardly faster than the portable one, and sizeless
  # vectors cannot be members of a struct.
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
# Fusing only where the code says so makes every target that has the instruction round alike.
target_compile_options(mandelreel PRIVATE -ffp-contract=off -fno-math-errno)

# For the command line and the tests, which see the internal headers.
add_library(mandelreel_internal INTERFACE)
target_include_directories(mandelreel_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mandelreel_internal INTERFACE mandelreel ${MANDELREEL_LIBRARIES})
target_compile_definitions(mandelreel_internal INTERFACE $<TARGET_PROPERTY:mandelreel,COMPILE_DEFINITIONS>)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(mandelreel_cli ${cli_sources})
target_link_libraries(mandelreel_cli PRIVATE mandelreel_internal)
set_target_properties(mandelreel_cli PROPERTIES OUTPUT_NAME mandelreel)
