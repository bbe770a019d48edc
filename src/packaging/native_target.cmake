# For MANDELREEL_NATIVE: finds the best of Highway's targets that this processor runs, and compiles the vector code for
# that one alone. Other code stays portable, so that `check_processor` can refuse another processor.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_CROSSCOMPILING)
  include(CheckCXXSourceRuns)
  set(CMAKE_REQUIRED_LIBRARIES PkgConfig::MandelreelLinked)
  set(CMAKE_REQUIRED_QUIET ON)
  foreach(target AVX3 AVX2)
    check_cxx_source_runs("#include <hwy/targets.h>\nint main() { return (hwy::SupportedTargets() & HWY_${target}) == 0; }"
                          MANDELREEL_RUNS_${target})
    if(MANDELREEL_RUNS_${target})
      set(native_definitions HWY_COMPILE_ONLY_STATIC HWY_BASELINE_TARGETS=HWY_${target})
      set_source_files_properties(${vector_sources} PROPERTIES COMPILE_DEFINITIONS "${native_definitions}")
      set(native_definitions ${native_definitions} PARENT_SCOPE)
      break()
    endif()
  endforeach()
endif()
