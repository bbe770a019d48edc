# Finds the libraries that Mandelreel links, and lists them in MANDELREEL_LIBRARIES.
# The installed package includes this too, because the library is static.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
pkg_check_modules(MandelreelLinked REQUIRED QUIET IMPORTED_TARGET GLOBAL
  gmp mpfr libhwy yaml-cpp tomlplusplus libpng libjpeg libzstd libxxhash imagequant
  libass fontconfig OpenEXR
  libavcodec>=59 libavformat libavutil libswscale libswresample)
# Debian builds cpp-httplib as a library. Elsewhere it is a header with a CMake package.
pkg_check_modules(MandelreelHttp QUIET IMPORTED_TARGET GLOBAL cpp-httplib)
set(mandelreel_http PkgConfig::MandelreelHttp)
if(NOT MandelreelHttp_FOUND)
  find_package(httplib REQUIRED)
  set(mandelreel_http httplib::httplib)
elseif(MandelreelHttp_CFLAGS_OTHER MATCHES CPPHTTPLIB_OPENSSL_SUPPORT)
  # Its header's thread pool calls this, which its package does not declare.
  pkg_check_modules(MandelreelCrypto REQUIRED QUIET IMPORTED_TARGET GLOBAL libcrypto)
  list(APPEND mandelreel_http PkgConfig::MandelreelCrypto)
endif()
set(MANDELREEL_LIBRARIES PkgConfig::MandelreelLinked ${mandelreel_http} Iconv::Iconv TBB::tbb fmt::fmt Threads::Threads)
