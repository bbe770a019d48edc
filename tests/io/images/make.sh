#!/usr/bin/env bash
# Saves one small picture in the ways that people's programs do, for image_file_test.cpp. It needs Debian's imagemagick,
# libimage-exiftool-perl, webp, ffmpeg, libavif-bin, libjxl-tools and liblcms2-dev, and a C compiler.
set -euo pipefail
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Two profiles of our own with Adobe RGB's primaries: one of curves and a matrix, and one that is a table.
cc -x c - -o "$work/profiles" -llcms2 <<'END'
#include <lcms2.h>
int main(int count, char** names) {
  cmsToneCurve* curve = cmsBuildGamma(0, 1.8);
  cmsHPROFILE wide = cmsCreateRGBProfile(&(cmsCIExyY){0.3127, 0.329, 1},
      &(cmsCIExyYTRIPLE){{0.64, 0.33, 1}, {0.21, 0.71, 1}, {0.15, 0.06, 1}}, (cmsToneCurve*[]){curve, curve, curve});
  cmsSaveProfileToFile(wide, names[1]);
  cmsSaveProfileToFile(cmsCreate_sRGBProfile(), names[2]);
  cmsHTRANSFORM to_xyz = cmsCreateTransform(wide, TYPE_RGB_16, cmsCreateXYZProfile(), TYPE_XYZ_16, 1, cmsFLAGS_NOOPTIMIZE);
  cmsHPROFILE table = cmsTransform2DeviceLink(to_xyz, 4.3, cmsFLAGS_GUESSDEVICECLASS | cmsFLAGS_GRIDPOINTS(17));
  return !cmsSaveProfileToFile(table, names[3]);
}
END
"$work/profiles" "$work/wide.icc" "$work/srgb.icc" "$work/table.icc"

plain=$work/plain.png wide=$work/wide.png side=$work/side.png clear=$work/clear.png
convert -size 32x24 'xc:rgb(70,200,60)' 'xc:rgb(60,80,180)' -append -strip "PNG24:$plain"
convert "$plain" -profile "$work/srgb.icc" -profile "$work/wide.icc" "PNG24:$wide"
convert "$plain" -rotate -90 -strip "PNG24:$side"
convert "$plain" -alpha set -channel A -evaluate set 50.2% -strip "PNG32:$clear"
tag() { exiftool -q -overwrite_original -n "$@"; }

convert "$plain" -interlace PNG -strip interlaced.png
convert "$plain" -compress RLE -type palette BMP3:plain.bmp
convert "$plain" plain.gif
ffmpeg -v error -y -i "$plain" -pix_fmt bgr24 plain.tga
convert "$plain" -quality 95 -interlace JPEG progressive.jpg
convert "$plain" -colorspace CMYK -quality 100 inks.jpg
convert "$side" -quality 95 turned.jpg && tag -Orientation=6 turned.jpg
convert "$side" -compress zip turned.tif && tag -Orientation=6 turned.tif
cwebp -quiet -lossless "$side" -o turned.webp && tag -Orientation=6 turned.webp
convert "$wide" -quality 100 profile.jpg
convert "$wide" -depth 16 -compress zip profile.tif
convert "$wide" -strip "PNG24:$work/bare.png" && cwebp -quiet -lossless "$work/bare.png" -o table-profile-lossy.webp
webpmux -set icc "$work/table.icc" table-profile-lossy.webp -o table-profile-lossy.webp
cwebp -quiet -q 100 "$plain" -o lossy.webp
img2webp -lossless "$plain" "$clear" -o animated.webp
cwebp -quiet -lossless "$clear" -o half-clear.webp
convert "$clear" -define tiff:alpha=associated -depth 16 -compress zip half-clear-premultiplied.tif
avifenc --min 0 --max 0 --irot 3 "$side" turned-lossy.avif
avifenc --min 0 --max 0 "$wide" profile-lossy.avif
convert -size 4x4 xc:red "$plain" sizes.ico
convert -delay 10 "$plain" "$clear" -define webp:lossless=true animated-by-magick.webp
cjxl -d 0 "$plain" plain.jxl
cat >half-clear.svg <<'END'
<svg xmlns="http://www.w3.org/2000/svg" width="32" height="48">
<g opacity="0.502"><rect width="32" height="24" fill="#46c83c"/><rect y="24" width="32" height="24" fill="#3c50b4"/></g>
</svg>
END
ffmpeg -v error -y -i "$plain" -vf zscale=tin=iec61966-2-1:t=linear,format=gbrpf32le -compression zip16 -format half linear.exr
ffmpeg -v error -y -i "$side" -vf scale=out_color_matrix=bt709,format=yuv420p -colorspace bt709 -qp 0 "$work/side.mp4"
ffmpeg -v error -y -i "$work/side.mp4" -c copy -metadata:s:v rotate=270 turned-lossy.mp4
