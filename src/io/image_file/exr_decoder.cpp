#include <IexBaseExc.h>
#include <ImfIO.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>

#include <cstring>

#include "colour/material/texture.h"
#include "io/image_file/image_decoder.h"

namespace mandelreel {
namespace {

class ExrBytes final : public Imf::IStream {
 public:
  explicit ExrBytes(std::string_view bytes) : Imf::IStream("the picture"), bytes_(bytes) {}

  bool read(char* to, int count) override {
    const auto length = static_cast<std::size_t>(count);
    if (place_ > bytes_.size() || length > bytes_.size() - place_) throw Iex::InputExc("it ends early");
    std::memcpy(to, bytes_.data() + place_, length);
    place_ += length;
    return place_ < bytes_.size();
  }
  std::uint64_t tellg() override { return place_; }
  void seekg(std::uint64_t place) override { place_ = place; }

 private:
  std::string_view bytes_;
  std::uint64_t place_ = 0;
};

/// OpenEXR allocates whatever length an attribute claims, so this makes sure that the header lies within the file, and
/// that the picture is within the limits.
void check_exr_header(std::string_view bytes) {
  const auto name_at = [&](std::size_t at) {
    if (at >= bytes.size()) throw ValueError("it ends early");
    return bytes.substr(at, bytes.find('\0', at) - at);
  };
  for (std::size_t at = 8; !name_at(at).empty();) {
    const std::string_view name = name_at(at);
    at += name.size() + 1;
    at += name_at(at).size() + 1;
    const auto number = [&](std::size_t index) -> std::int64_t {
      return static_cast<std::int32_t>(number_at(bytes, at + 4 * index, 4, false));
    };
    if (name == "dataWindow" || name == "displayWindow")
      checked_image_size(number(3) - number(1) + 1, number(4) - number(2) + 1);
    at += std::size_t{4} + number_at(bytes, at, 4, false);
  }
}

template <class Work>
void reading_exr(const Work& work) {
  try {
    work();
  } catch (const Iex::BaseExc& error) {
    throw ValueError(error.what());
  }
}

/// The picture is the file's display window, which is transparent wherever the file has no data.
class ExrDecoder final : public ImageDecoder {
 public:
  explicit ExrDecoder(std::string_view bytes) : stream_(bytes) {
    check_exr_header(bytes);
    reading_exr([&] { file_ = std::make_unique<Imf::RgbaInputFile>(stream_, 0); });
    if ((file_->channels() & (Imf::WRITE_RGB | Imf::WRITE_Y)) == 0) throw ValueError("it has no channel R, G, B or Y");
    const Imath::V2i sides = file_->displayWindow().size();
    header = {.size = {sides.x + 1, sides.y + 1}, .space = {ColourSpace::Curve::power, 1}, .premultiplied = true};
    if (Imf::hasChromaticities(file_->header())) {
      const Imf::Chromaticities& xy = Imf::chromaticities(file_->header());
      header.space.chromaticities = {xy.white.x, xy.white.y, xy.red.x,  xy.red.y,
                                     xy.green.x, xy.green.y, xy.blue.x, xy.blue.y};
    }
    line_.resize(static_cast<std::size_t>(file_->dataWindow().size().x) + 1);
    // With a row stride of 0, every row is written to the same place.
    reading_exr([&] {
      file_->setFrameBuffer(Imf::ComputeBasePointer(line_.data(), {file_->dataWindow().min.x, 0}, 0), 1, 0);
    });
  }

  void read_row(int y, std::span<StoredPixel> row) override {
    const Imath::Box2i& data = file_->dataWindow();
    const Imath::V2i start = file_->displayWindow().min + Imath::V2i(0, y);
    if (start.y >= data.min.y && start.y <= data.max.y) reading_exr([&] { file_->readPixels(start.y); });
    const auto level = [](half value) { return value.isNan() ? 0 : static_cast<float>(value); };
    for (int x = start.x; StoredPixel & pixel : row) {
      const Imf::Rgba light = data.intersects(Imath::V2i(x, start.y)) ? line_[x - data.min.x] : Imf::Rgba(0, 0, 0, 0);
      pixel = Texture::packed({level(light.r), level(light.g), level(light.b), level(light.a)});
      ++x;
    }
  }

 private:
  ExrBytes stream_;
  std::unique_ptr<Imf::RgbaInputFile> file_;
  std::vector<Imf::Rgba> line_;
};

}  // namespace

std::unique_ptr<ImageDecoder> exr_decoder(std::string_view bytes) { return std::make_unique<ExrDecoder>(bytes); }

}  // namespace mandelreel
