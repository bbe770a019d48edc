# The kernels and their tests by themselves, which is little enough to cross-compile and emulate in CI.
cmake_minimum_required(VERSION 3.22)
project(MandelreelKernels LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)
cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH tests)
set(src ${tests}/../src)

find_package(PkgConfig REQUIRED)
pkg_check_modules(Linked REQUIRED QUIET IMPORTED_TARGET gmp mpfr libhwy fmt tbb gmock gtest_main)

file(GLOB_RECURSE engine ${src}/base/numeric/*.cpp ${src}/base/expression/*.cpp ${src}/fractal/*.cpp)
list(FILTER engine EXCLUDE REGEX /buddhabrot/)
add_executable(kernel_tests ${engine}
  ${src}/base/page_pool.cpp ${src}/base/threads/parallel.cpp ${src}/base/text.cpp
  ${src}/base/platform/flush_to_zero.cpp ${src}/base/platform/linux.cpp ${src}/base/platform/posix.cpp
  ${tests}/support/support.cpp ${tests}/support/places.cpp ${tests}/fractal/kernel_test.cpp ${tests}/fractal/folded_test.cpp)
target_include_directories(kernel_tests PRIVATE ${src} ${tests})
target_link_libraries(kernel_tests PRIVATE PkgConfig::Linked)
target_compile_definitions(kernel_tests PRIVATE HWY_COMPILE_ONLY_STATIC)
target_compile_options(kernel_tests PRIVATE -march=armv8-a+crypto -ffp-contract=off -ffunction-sections -fdata-sections)
# What the tests' support needs of the rest of the program goes with the functions that are not used.
target_link_options(kernel_tests PRIVATE -Wl,--gc-sections)
set_source_files_properties(${engine} ${tests}/support/places.cpp PROPERTIES COMPILE_OPTIONS -O1)
