#include "io/ffmpeg/av.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

#include "base/errors.h"
#include "base/platform/encodings.h"
#include "base/threads/parallel.h"

namespace mandelreel::av {
namespace {

class Dictionary {
 public:
  explicit Dictionary(const Options& options) {
    for (const auto& [key, value] : options) av_dict_set(&entries_, key.c_str(), value.c_str(), 0);
  }
  Dictionary(const Dictionary&) = delete;
  Dictionary& operator=(const Dictionary&) = delete;
  ~Dictionary() { av_dict_free(&entries_); }

  AVDictionary** raw() { return &entries_; }

 private:
  AVDictionary* entries_ = nullptr;
};

std::string url_of(const Path& path) { return "file:" + path.string(); }

}  // namespace

int check(int status, const std::string& action) {
  if (status >= 0) return status;
  std::array<char, AV_ERROR_MAX_STRING_SIZE> reason{};
  av_strerror(status, reason.data(), reason.size());
  const bool no_room = means_no_room(AVUNERROR(status));
  throw WorkError("cannot " + action + ": " + reason.data() +
                  (no_room ? "; make room, then run the same command again" : ""));
}

void silence() {
  static std::once_flag once;
  std::call_once(once, [] { av_log_set_level(AV_LOG_QUIET); });
}

Frame picture_frame(int width, int height, AVPixelFormat format) {
  Frame frame(av_frame_alloc());
  frame->width = width;
  frame->height = height;
  frame->format = format;
  check(av_frame_get_buffer(frame.get(), 0), "make room for a frame");
  return frame;
}

std::vector<std::string> open_codec(AVCodecContext& codec, const Options& options) {
  const CLocale plain_numbers;
  Dictionary left(options);
  // A failure leaves the context with no codec to name.
  const std::string action = std::string("start ") + codec.codec->name + " with this size, rate and quality";
  check(avcodec_open2(&codec, nullptr, left.raw()), action);
  std::vector<std::string> unknown;
  for (const AVDictionaryEntry* entry = nullptr;
       (entry = av_dict_get(*left.raw(), "", entry, AV_DICT_IGNORE_SUFFIX)) != nullptr;)
    unknown.emplace_back(entry->key);
  return unknown;
}

std::string_view side_data(const AVStream& stream, AVPacketSideDataType type) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 0)
  const AVPacketSideData* found =
      av_packet_side_data_get(stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data, type);
  return found != nullptr ? std::string_view(reinterpret_cast<const char*>(found->data), found->size) : "";
#else
  std::size_t size = 0;
  const std::uint8_t* bytes = av_stream_get_side_data(&stream, type, &size);
  return bytes != nullptr ? std::string_view(reinterpret_cast<const char*>(bytes), size) : "";
#endif
}

void set_side_data(AVStream& stream, AVPacketSideDataType type, std::string_view bytes) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 0)
  const AVPacketSideData* made = av_packet_side_data_new(&stream.codecpar->coded_side_data,
                                                         &stream.codecpar->nb_coded_side_data, type, bytes.size(), 0);
  std::uint8_t* room = made != nullptr ? made->data : nullptr;
#else
  std::uint8_t* room = av_stream_new_side_data(&stream, type, bytes.size());
#endif
  if (room == nullptr) throw std::bad_alloc();
  std::ranges::copy(bytes, room);
}

Input::Input(const Path& path, Scan scan) : path_(path) {
  silence();
  AVFormatContext* opened = nullptr;
  const std::string action = "read '" + path.string() + "'";
  check(avformat_open_input(&opened, url_of(path).c_str(), nullptr,
                            Dictionary(Options{{"protocol_whitelist", "file"}}).raw()),
        action);
  format_.reset(opened);
  if (scan == Scan::streams) check(avformat_find_stream_info(opened, nullptr), action);
}

struct Input::Memory {
  std::string_view bytes;
  std::size_t place = 0;
  AVIOContext* io;

  explicit Memory(std::string_view all) : bytes(all), io(open()) {}
  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;
  ~Memory() {
    av_free(io->buffer);
    avio_context_free(&io);
  }

  AVIOContext* open() {
    constexpr int buffer_bytes = 1 << 16;
    std::unique_ptr<std::uint8_t, decltype(&av_free)> buffer(static_cast<std::uint8_t*>(av_malloc(buffer_bytes)),
                                                             av_free);
    AVIOContext* made = buffer ? avio_alloc_context(buffer.get(), buffer_bytes, 0, this, read, nullptr, seek) : nullptr;
    if (made == nullptr) throw std::bad_alloc();
    static_cast<void>(buffer.release());  // NOLINT(bugprone-unused-return-value): the context has it now.
    return made;
  }

  static int read(void* self, std::uint8_t* to, int room) {
    auto& memory = *static_cast<Memory*>(self);
    const std::size_t count =
        memory.bytes.copy(reinterpret_cast<char*>(to), static_cast<std::size_t>(room), memory.place);
    memory.place += count;
    return count > 0 ? static_cast<int>(count) : AVERROR_EOF;
  }

  static std::int64_t seek(void* self, std::int64_t offset, int whence) {
    auto& memory = *static_cast<Memory*>(self);
    if (whence == AVSEEK_SIZE) return std::ssize(memory.bytes);
    if (whence != SEEK_SET || offset < 0) return AVERROR(EINVAL);
    memory.place = std::min(static_cast<std::size_t>(offset), memory.bytes.size());
    return offset;
  }
};

Input::Input(std::string_view bytes, const std::string& extension) : memory_(std::make_shared<Memory>(bytes)) {
  silence();
  AVFormatContext* opened = avformat_alloc_context();
  if (opened == nullptr) throw std::bad_alloc();
  opened->pb = memory_->io;
  // FFmpeg takes a name with a % or a bracket for a pattern that matches many files.
  const bool plain = extension.find_first_not_of(".abcdefghijklmnopqrstuvwxyz0123456789") == std::string::npos;
  check(avformat_open_input(&opened, ("picture" + (plain ? extension : "")).c_str(), nullptr,
                            Dictionary(Options{{"protocol_whitelist", "none"}}).raw()),
        "read it");
  format_.reset(opened);
  const AVStream* video = stream(AVMEDIA_TYPE_VIDEO);
  if (video == nullptr || video->codecpar->codec_id == AV_CODEC_ID_NONE)
    check(avformat_find_stream_info(opened, nullptr), "read it");
}

AVStream* Input::stream(AVMediaType type) const {
  const int index = av_find_best_stream(format_.get(), type, -1, -1, nullptr, 0);
  return index < 0 ? nullptr : format_->streams[index];
}

const AVStream* Input::largest_picture() const {
  // An icon gives a side of 256 as 0.
  const auto area = [&](const AVStream* each) {
    const double pixels = 1.0 * each->codecpar->width * each->codecpar->height;
    return pixels == 0 && format_name() == "ico" ? 256 * 256 : pixels;
  };
  const AVStream* largest = stream(AVMEDIA_TYPE_VIDEO);
  for (const AVStream* each : std::span(format_->streams, format_->nb_streams)) {
    const bool is_cover = (each->disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
    if (largest != nullptr && each->codecpar->codec_type == AVMEDIA_TYPE_VIDEO && !is_cover &&
        area(each) > area(largest))
      largest = each;
  }
  return largest;
}

std::string Input::tag(const char* name) const {
  const AVDictionaryEntry* entry = av_dict_get(format_->metadata, name, nullptr, 0);
  return entry != nullptr ? entry->value : "";
}

void Input::skip_to(std::uint32_t signature) {
  AVIOContext* file = format_->pb;
  for (std::uint32_t last = 0; avio_feof(file) == 0;) {
    last = last << 8U | static_cast<std::uint32_t>(avio_r8(file));
    if (last == signature) return static_cast<void>(avio_skip(file, -4));
  }
}

Packet Input::next(const AVStream& stream) {
  while (true) {
    Packet packet(av_packet_alloc());
    const int status = av_read_frame(format_.get(), packet.get());
    if (status == AVERROR_EOF) return nullptr;
    check(status, "read '" + path_.string() + "'");
    if (packet->stream_index == stream.index) return packet;
  }
}

Codec open_decoder(const AVStream& stream, const std::string& action, const Options& options) {
  // FFmpeg's own VP9 decoder ignores alpha.
  const bool vp9_alpha =
      stream.codecpar->codec_id == AV_CODEC_ID_VP9 && av_dict_get(stream.metadata, "alpha_mode", nullptr, 0) != nullptr;
  const AVCodec* decoder =
      vp9_alpha ? avcodec_find_decoder_by_name("libvpx-vp9") : avcodec_find_decoder(stream.codecpar->codec_id);
  if (decoder == nullptr) check(AVERROR_DECODER_NOT_FOUND, action);
  Codec codec(avcodec_alloc_context3(decoder));
  check(avcodec_parameters_to_context(codec.get(), stream.codecpar), action);
  codec->pkt_timebase = stream.time_base;
  // Each thread of a video decoder holds frames of its own. With several, an audio decoder reports errors late.
  codec->thread_count = stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO ? std::min(thread_count(), 4) : 1;
  check(avcodec_open2(codec.get(), decoder, Dictionary(options).raw()), action);
  return codec;
}

bool receive_frame(Input& input, const AVStream& stream, AVCodecContext& codec, AVFrame& frame,
                   const std::string& action) {
  while (true) {
    const int status = avcodec_receive_frame(&codec, &frame);
    if (status == AVERROR_EOF) return false;
    if (status >= 0) return true;
    check(status == AVERROR(EAGAIN) ? avcodec_send_packet(&codec, input.next(stream).get()) : status, action);
  }
}

Decoder::Decoder(const Path& path, AVMediaType type)
    : action_("decode '" + path.string() + "'"), input_(path), stream_(input_.stream(type)) {
  if (stream_ == nullptr) throw WorkError("'" + path.string() + "' has no " + av_get_media_type_string(type));
  codec_ = open_decoder(*stream_, action_);
}

const AVFrame* Decoder::next() {
  return receive_frame(input_, *stream_, *codec_, *frame_, action_) ? frame_.get() : nullptr;
}

void Output::Closer::operator()(AVFormatContext* format) const {
  avio_closep(&format->pb);
  avformat_free_context(format);
}

Output::Output(const Path& path, const std::string& muxer, const Path& shown)
    : action_("write '" + shown.string() + "'") {
  silence();
  AVFormatContext* format = nullptr;
  check(avformat_alloc_output_context2(&format, nullptr, muxer.c_str(), url_of(path).c_str()), action_);
  format_.reset(format);
  // No random identifiers, so that the same frames make the same file.
  format->flags |= AVFMT_FLAG_BITEXACT;
  // MP4's boxes for spheres are a convention of video sites, not part of its standard.
  format->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
  check(avio_open(&format->pb, url_of(path).c_str(), AVIO_FLAG_WRITE), action_);
}

Codec Output::new_encoder(const std::string& name) const {
  const AVCodec* encoder = avcodec_find_encoder_by_name(name.c_str());
  if (encoder == nullptr) check(AVERROR_ENCODER_NOT_FOUND, "start " + name);
  Codec codec(avcodec_alloc_context3(encoder));
  if ((format_->oformat->flags & AVFMT_GLOBALHEADER) != 0) codec->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  return codec;
}

AVStream& Output::add(const AVCodecContext& opened) {
  AVStream& stream = *avformat_new_stream(format_.get(), nullptr);
  check(avcodec_parameters_from_context(stream.codecpar, &opened), action_);
  stream.time_base = opened.time_base;
  return stream;
}

AVStream& Output::add(const AVStream& copied) {
  AVStream& stream = *avformat_new_stream(format_.get(), nullptr);
  check(avcodec_parameters_copy(stream.codecpar, copied.codecpar), action_);
  stream.codecpar->codec_tag = 0;
  stream.time_base = copied.time_base;
  for (const auto type :
       {AV_PKT_DATA_SPHERICAL, AV_PKT_DATA_MASTERING_DISPLAY_METADATA, AV_PKT_DATA_CONTENT_LIGHT_LEVEL}) {
    if (const std::string_view bytes = side_data(copied, type); !bytes.empty()) set_side_data(stream, type, bytes);
  }
  return stream;
}

void Output::tag(const char* name, const std::string& value) {
  av_dict_set(&format_->metadata, name, value.c_str(), 0);
}

void Output::add_chapter(const std::string& title, double from, double to) {
  constexpr int ticks = 1000;
  auto* chapter = static_cast<AVChapter*>(av_mallocz(sizeof(AVChapter)));
  auto count = static_cast<int>(format_->nb_chapters);
  if (chapter == nullptr || av_dynarray_add_nofree(&format_->chapters, &count, chapter) < 0) {
    av_free(chapter);
    throw std::bad_alloc();
  }
  format_->nb_chapters = static_cast<unsigned>(count);
  *chapter = {count, {1, ticks}, std::llround(from * ticks), std::llround(to * ticks), nullptr};
  av_dict_set(&chapter->metadata, "title", title.c_str(), 0);
}

void Output::start(const Options& options) {
  const CLocale plain_numbers;
  check(avformat_write_header(format_.get(), Dictionary(options).raw()), action_);
}

void Output::write(AVPacket& packet, AVRational time_base, const AVStream& stream) {
  av_packet_rescale_ts(&packet, time_base, stream.time_base);
  packet.stream_index = stream.index;
  packet.pos = -1;
  check(av_interleaved_write_frame(format_.get(), &packet), action_);
}

void Output::encode(AVCodecContext& codec, const AVFrame* frame) {
  // An encoder writes its settings into the stream as text, which must not depend on the locale.
  const CLocale plain_numbers;
  const std::string action = std::string("encode with ") + codec.codec->name;
  check(avcodec_send_frame(&codec, frame), action);
  const Packet packet(av_packet_alloc());
  for (int status = 0;
       (status = avcodec_receive_packet(&codec, packet.get())) != AVERROR(EAGAIN) && status != AVERROR_EOF;) {
    check(status, action);
    // Without a duration, an MP4's last frame vanishes at some lengths.
    if (packet->duration <= 0) packet->duration = 1;
    write(*packet, codec.time_base, *format_->streams[0]);
  }
}

void Output::finish() {
  const CLocale plain_numbers;
  check(av_write_trailer(format_.get()), action_);
  avio_flush(format_->pb);
  check(format_->pb->error, action_);
  check(avio_closep(&format_->pb), action_);
}

}  // namespace mandelreel::av
