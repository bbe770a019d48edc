# What every program for Windows links beside the library.
enable_language(RC)
add_library(mandelreel_manifest OBJECT ${CMAKE_CURRENT_LIST_DIR}/manifest.rc)
target_include_directories(mandelreel_manifest PRIVATE ${CMAKE_CURRENT_LIST_DIR})
set_target_properties(mandelreel_manifest PROPERTIES COMPILE_OPTIONS "")
target_link_libraries(mandelreel_internal INTERFACE $<TARGET_OBJECTS:mandelreel_manifest> ntdll ws2_32 ole32 shell32 uuid)
# What cairo needs, and its package does not declare.
target_link_libraries(PkgConfig::MandelreelLinked INTERFACE ssp gdi32 msimg32)
add_dependencies(mandelreel mandelreel_manifest)
# Threads get as much stack as on Linux, and base/platform/windows_runtime.cpp replaces what is wrapped.
target_link_options(mandelreel_internal INTERFACE LINKER:--stack,8388608 LINKER:--wrap,__cxa_thread_atexit
  LINKER:--wrap,_wopendir,--wrap,_wreaddir,--wrap,_wclosedir
  LINKER:--whole-archive,$ENV{WINDOWS_PREFIX}/lib/libucrt_math.a,--no-whole-archive)
