#include "io/video/parameter_sets.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/errors.h"

namespace mandelreel {
namespace {

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  [[nodiscard]] std::string_view rest() const { return rest_; }

  std::string_view bytes(std::size_t count) {
    if (count > rest_.size()) throw WorkError("a piece of the video has a damaged header; render it again");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  /// Reads a big-endian number of `length` bytes.
  std::size_t number(std::size_t length) {
    std::size_t value = 0;
    for (const char byte : bytes(length)) value = value << 8U | static_cast<std::uint8_t>(byte);
    return value;
  }

 private:
  std::string_view rest_;
};

/// Whether a NAL unit is a sequence or picture parameter set, or H.265's video parameter set.
bool is_parameter_set(AVCodecID codec, std::string_view unit) {
  const unsigned first = unit.empty() ? 0 : static_cast<std::uint8_t>(unit.front());
  const unsigned type = codec == AV_CODEC_ID_H264 ? first & 31U : first >> 1U & 63U;
  return codec == AV_CODEC_ID_H264 ? type == 7 || type == 8 : type >= 32 && type <= 34;
}

std::string with_length(std::string_view unit, unsigned length_bytes) {
  std::string bytes;
  for (unsigned i = length_bytes; i-- > 0;) bytes += static_cast<char>(unit.size() >> (8 * i) & 255U);
  return bytes.append(unit);
}

/// The header, which is a decoder configuration record of ISO/IEC 14496-15, with each parameter set
/// replaced by what `change` makes of it.
std::string with_each_set(const AVCodecParameters& codec,
                          const std::function<std::string_view(std::string_view)>& change) {
  ByteReader header(av::header_of(codec));
  std::string changed;
  const auto copy_number = [&](std::size_t length) {
    changed += ByteReader(header).bytes(length);
    return header.number(length);
  };
  const auto copy_units = [&](std::size_t count) {
    while (count-- > 0) {
      const std::string_view unit = header.bytes(header.number(2));
      changed += with_length(is_parameter_set(codec.codec_id, unit) ? change(unit) : unit, 2);
    }
  };
  const bool h264 = codec.codec_id == AV_CODEC_ID_H264;
  changed += header.bytes(h264 ? 5 : 22);
  if (h264) {
    copy_units(copy_number(1) & 31U);
    copy_units(copy_number(1));
  }
  for (std::size_t arrays = h264 ? 0 : copy_number(1); arrays > 0; --arrays) {
    copy_number(1);
    copy_units(copy_number(2));
  }
  return changed.append(header.rest());
}

}  // namespace

std::string parameter_sets_of(const AVCodecParameters& codec) {
  std::string sets;
  with_each_set(codec, [&](std::string_view unit) {
    sets += with_length(unit, 4);
    return unit;
  });
  return sets;
}

void replace_parameter_sets(AVCodecParameters& codec, std::string_view stream) {
  constexpr std::string_view start_code("\0\0\1", 3);
  const std::string header = with_each_set(codec, [&](std::string_view old) {
    for (std::size_t at = stream.find(start_code); at != std::string_view::npos; at = stream.find(start_code)) {
      stream.remove_prefix(at + start_code.size());
      const std::string_view padded = stream.substr(0, stream.find(start_code));
      if (is_parameter_set(codec.codec_id, padded)) return padded.substr(0, padded.find_last_not_of('\0') + 1);
    }
    return old;
  });
  auto* bytes = static_cast<std::uint8_t*>(av_mallocz(header.size() + AV_INPUT_BUFFER_PADDING_SIZE));
  if (bytes == nullptr) throw std::bad_alloc();
  std::ranges::copy(header, bytes);
  const std::unique_ptr<std::uint8_t, decltype(&av_free)> replaced(std::exchange(codec.extradata, bytes), av_free);
  codec.extradata_size = static_cast<int>(header.size());
}

std::vector<std::string_view> parameter_sets_in(AVCodecID codec, std::string_view units) {
  std::vector<std::string_view> sets;
  for (ByteReader reader(units); !reader.rest().empty();) {
    const std::string_view unit = reader.bytes(reader.number(4));
    if (is_parameter_set(codec, unit)) sets.push_back(unit.substr(0, unit.find_last_not_of('\0') + 1));
  }
  return sets;
}

void remove_parameter_sets(AVCodecID codec, AVPacket& packet) {
  std::string kept;
  for (ByteReader reader(av::bytes_of(packet)); !reader.rest().empty();) {
    const std::string_view unit = reader.bytes(reader.number(4));
    if (!is_parameter_set(codec, unit)) kept += with_length(unit, 4);
  }
  av::check(av_packet_make_writable(&packet), "make room for a frame");
  std::ranges::copy(kept, packet.data);
  av_shrink_packet(&packet, static_cast<int>(kept.size()));
}

void prepend(const std::string& sets, AVPacket& packet) {
  const auto own = static_cast<std::size_t>(packet.size);
  av::check(av_packet_make_writable(&packet), "make room for a frame");
  av::check(av_grow_packet(&packet, static_cast<int>(sets.size())), "make room for a frame");
  std::memmove(packet.data + sets.size(), packet.data, own);
  std::memcpy(packet.data, sets.data(), sets.size());
}

}  // namespace mandelreel
