#include <fstream>

#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfOutputFile.h>
#include <ImfStandardAttributes.h>
#include <ImfStdIO.h>
#include <fmt/format.h>
#include <half.h>

#include "base/errors.h"
#include "io/image/still_writer.h"

namespace mandelreel {
namespace {

constexpr std::array channel_names{"R", "G", "B", "A"};

/// Runs `work`, and turns OpenEXR's exceptions, which name the temporary file, into a write error that names `shown`.
template <class Work>
void writing(const Path& shown, const Work& work) {
  try {
    work();
  } catch (const Iex::BaseExc&) {
    throw_write_error(shown);
  }
}

class ExrWriter final : public StillWriter {
 public:
  ExrWriter(const StillFormat& format, const PendingFile& file)
      : shown_(file.target()),
        height_(format.size.height),
        colour_channels_(format.alpha ? 4 : 3),
        planes_(format.planes ? format.planes : std::make_shared<const NamedPlanes>()),
        stream_(file.path(), std::ios::binary),
        adaptor_(stream_, file.path().string().c_str()) {
    Imf::Header header(format.size.width, format.size.height);
    for (std::size_t i = 0; i < colour_channels_; ++i)
      header.channels().insert(channel_names[i], Imf::Channel(Imf::HALF));
    for (const auto& plane : *planes_) header.channels().insert(plane.first, Imf::Channel(Imf::FLOAT));
    Imf::addChromaticities(header, Imf::Chromaticities());
    // The text is split over numbered attributes, because FFmpeg 5 cannot read a file with one of over 255 bytes.
    constexpr std::size_t chunk_bytes = 250;
    for (std::size_t at = 0; at < format.view.size(); at += chunk_bytes)
      header.insert(fmt::format("Mandelreel{:05}", at / chunk_bytes),
                    Imf::StringAttribute(format.view.substr(at, chunk_bytes)));
    writing(shown_, [&] { file_ = std::make_unique<Imf::OutputFile>(adaptor_, header); });
  }

  void write(const Picture& strip) override {
    const auto width = static_cast<std::size_t>(strip.size.width);
    std::vector<half> row(4 * width);
    Imf::FrameBuffer buffer;
    // With a row stride of 0, every row is read from the same place.
    for (std::size_t i = 0; i < colour_channels_; ++i)
      buffer.insert(channel_names[i], Imf::Slice(Imf::HALF, reinterpret_cast<char*>(&row[i]), 4 * sizeof(half), 0));
    for (const auto& [name, values] : *planes_)
      buffer.insert(name, Imf::Slice(Imf::FLOAT, reinterpret_cast<char*>(const_cast<float*>(values.data())),
                                     sizeof(float), width * sizeof(float)));
    writing(shown_, [&] {
      file_->setFrameBuffer(buffer);
      for (int y = strip.top; y < strip.top + strip.size.height; ++y) {
        std::copy_n(reinterpret_cast<const float*>(strip.pixel(0, y)), row.size(), row.begin());
        file_->writePixels(1);
      }
    });
    if (strip.top + strip.size.height < height_) return;
    // OpenEXR writes its last bytes in a destructor, which hides any error. The stream remembers it.
    file_.reset();
    stream_.close();
    if (!stream_) throw_write_error(shown_);
  }

 private:
  Path shown_;
  int height_;
  std::size_t colour_channels_;
  std::shared_ptr<const NamedPlanes> planes_;
  std::ofstream stream_;
  Imf::StdOFStream adaptor_;
  std::unique_ptr<Imf::OutputFile> file_;
};

}  // namespace

std::unique_ptr<StillWriter> exr_writer(const StillFormat& format, const PendingFile& file) {
  return std::make_unique<ExrWriter>(format, file);
}

}  // namespace mandelreel
