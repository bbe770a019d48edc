# The front ends. None of this is in the installed library.
find_package(CLI11 REQUIRED)
# Debian builds cpp-httplib as a library. Elsewhere it is a header with a CMake package.
pkg_check_modules(MandelreelHttp QUIET IMPORTED_TARGET GLOBAL cpp-httplib)
set(http PkgConfig::MandelreelHttp)
if(NOT MandelreelHttp_FOUND)
  find_package(httplib REQUIRED)
  set(http httplib::httplib)
elseif(MandelreelHttp_CFLAGS_OTHER MATCHES CPPHTTPLIB_OPENSSL_SUPPORT)
  # Its header's thread pool calls this, which its package does not declare.
  pkg_check_modules(MandelreelCrypto REQUIRED QUIET IMPORTED_TARGET GLOBAL libcrypto)
  list(APPEND http PkgConfig::MandelreelCrypto)
endif()

file(GLOB assets CONFIGURE_DEPENDS studio/web/* ${PROJECT_SOURCE_DIR}/scenes/*.yaml)
set(embed ${PROJECT_SOURCE_DIR}/src/packaging/embed_assets.cmake)
add_custom_command(OUTPUT studio_assets.cpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUTPUT=studio_assets.cpp -P ${embed}
  DEPENDS ${assets} ${embed} VERBATIM)

add_library(mandelreel_studio STATIC ${CMAKE_CURRENT_BINARY_DIR}/studio_assets.cpp)
mandelreel_add_folders(mandelreel_studio studio/editing studio)
# On Windows, cpp-httplib brings the system's macros.
set_source_files_properties(studio/server.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION "${WIN32}")
target_link_libraries(mandelreel_studio PUBLIC mandelreel_internal ${http})

add_executable(mandelreel_cli)
mandelreel_add_folders(mandelreel_cli cli)
target_link_libraries(mandelreel_cli PRIVATE mandelreel_studio CLI11::CLI11)
set_target_properties(mandelreel_cli PROPERTIES OUTPUT_NAME mandelreel)
