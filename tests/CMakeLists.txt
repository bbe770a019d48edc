find_package(GTest REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Zlib REQUIRED QUIET IMPORTED_TARGET zlib)
include(GoogleTest)

# Tests are mostly straight-line code, which is slow to optimise and gains nothing by it.
add_compile_options(-O0)

add_library(test_support STATIC)
if(WIN32)
  mandelreel_add_folders(test_support support support/windows)
  # These bring the macros of the system's headers.
  set_source_files_properties(support/windows/program.cpp apps/studio/server_test.cpp windows/windows_test.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_compile_definitions(test_support PUBLIC GTEST_HAS_POSIX_RE=1)
  target_include_directories(test_support SYSTEM PUBLIC $ENV{WINDOWS_PREFIX}/include/tre)
  target_link_libraries(GTest::gtest INTERFACE $ENV{WINDOWS_PREFIX}/lib/libtre.a)
  # It watches calls of POSIX.
  set_source_files_properties(base/files_test.cpp PROPERTIES HEADER_FILE_ONLY ON)
else()
  mandelreel_add_folders(test_support support support/posix)
endif()
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC mandelreel_internal GTest::gmock PkgConfig::Zlib)
target_compile_definitions(test_support PUBLIC ${native_definitions}
  SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" PROGRAM_PATH="${PROJECT_BINARY_DIR}/mandelreel")

# A benchmark compares with this loop, so it gets what a compiler can give.
set_source_files_properties(support/plain_buddhabrot.cpp PROPERTIES COMPILE_OPTIONS -O3)

option(MANDELREEL_WHOLE_SUITES "In a unity build, compile each suite as one file: quicker once, slower after an edit" OFF)

set(test_seconds 300)
if(MANDELREEL_SANITIZE)
  set(test_seconds 900) # Tests take up to fifteen times as long.
endif()

function(add_suite name)
  add_executable(${name} main.cpp)
  mandelreel_add_folders(${name} ${ARGN})
  if(MANDELREEL_WHOLE_SUITES)
    set_target_properties(${name} PROPERTIES UNITY_BUILD_MODE BATCH UNITY_BUILD_BATCH_SIZE 0)
  endif()
  target_link_libraries(${name} PRIVATE test_support)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${name} TIMEOUT ${test_seconds})
endfunction()

add_suite(engine_tests base fractal colour io scene render)
add_suite(product_tests io/video scene/music director jobs compat api apps/studio apps/cli)
target_link_libraries(product_tests PRIVATE mandelreel_studio)
add_dependencies(product_tests mandelreel_cli)
if(WIN32)
  target_sources(product_tests PRIVATE windows/windows_test.cpp)
endif()

if(MANDELREEL_PYTHON_PROGRAM)
  foreach(file movie encode processes examples)
    add_test(NAME python_${file} COMMAND ${MANDELREEL_PYTHON_PROGRAM} -B -m pytest -q -p no:cacheprovider
                                         ${CMAKE_CURRENT_SOURCE_DIR}/python/test_${file}.py)
    set_tests_properties(python_${file} PROPERTIES LABELS python TIMEOUT 300
      ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;MANDELREEL=${PROJECT_BINARY_DIR}/mandelreel")
  endforeach()
endif()

if(NOT WIN32)
  find_package(benchmark REQUIRED)
  add_executable(mandelreel_bench)
  mandelreel_add_folders(mandelreel_bench bench)
  target_link_libraries(mandelreel_bench PRIVATE test_support benchmark::benchmark_main)
endif()

add_executable(render_scene ${PROJECT_SOURCE_DIR}/examples/library/render_scene.cpp)
target_link_libraries(render_scene PRIVATE Mandelreel::mandelreel)

# With clang and -DMANDELREEL_FUZZ=ON these are fuzzers; tests/fuzz/run builds them so. Otherwise
# they join the engine's tests, which run each briefly.
target_sources(engine_tests PRIVATE fuzz/briefly.cpp)
foreach(target scene location palette par picture image captions expression)
  if(MANDELREEL_FUZZ)
    add_executable(fuzz_${target} fuzz/${target}_fuzzer.cpp)
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzz_${target} PROPERTIES UNITY_BUILD OFF)
    target_link_libraries(fuzz_${target} PRIVATE mandelreel_internal)
  else()
    target_sources(engine_tests PRIVATE fuzz/${target}_fuzzer.cpp)
    set_source_files_properties(fuzz/${target}_fuzzer.cpp PROPERTIES COMPILE_DEFINITIONS LLVMFuzzerTestOneInput=fuzz_${target})
  endif()
endforeach()
