# Finds the libraries that Mandelreel links, and lists them in MANDELREEL_LIBRARIES.
# The installed package includes this too, because the library is static.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
pkg_check_modules(MandelreelLinked REQUIRED QUIET IMPORTED_TARGET GLOBAL
  gmp mpfr libhwy yaml-cpp tomlplusplus libpng libjpeg libwebp libwebpdemux libwebpmux libzstd libxxhash imagequant
  libass cairo fontconfig gumbo uchardet OpenEXR lcms2
  libavcodec>=59 libavformat libavutil libswscale libswresample)
set(MANDELREEL_LIBRARIES PkgConfig::MandelreelLinked TBB::tbb fmt::fmt Threads::Threads)
if(NOT WIN32)
  find_package(Iconv REQUIRED)
  list(APPEND MANDELREEL_LIBRARIES Iconv::Iconv)
endif()
