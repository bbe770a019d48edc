# Writes the files of FOLDER into the C++ source OUTPUT, so that the studio needs nothing on disk.
file(GLOB names RELATIVE "${FOLDER}" "${FOLDER}/*")
list(LENGTH names count)
foreach(name IN LISTS names)
  file(READ "${FOLDER}/${name}" text)
  string(APPEND entries "    {\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include <array>

#include \"studio/assets.h\"

std::span<const mandelreel::Asset> mandelreel::studio_assets() {
  static constexpr std::array<Asset, ${count}> assets{{
${entries}  }};
  return assets;
}
")
