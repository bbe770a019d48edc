#include "io/sound/sound_decoder.h"

#include <algorithm>
#include <utility>

#include "base/errors.h"
#include "base/text.h"

namespace mandelreel {

namespace {

/// This many failed reads in a row mean that the rest of the file is lost.
constexpr int most_failed_reads = 10'000;
/// In seconds. A longer gap is a damaged timestamp, or the start of another recording.
constexpr double longest_gap = 300;
/// The shortest gaps, in seconds, that count as lost sound. Timestamps that count audio samples are exact. Others
/// wander by up to a few frames in an undamaged file.
constexpr double least_exact_gap = 0.005;
constexpr double least_rough_gap = 0.1;

}  // namespace

SoundDecoder::SoundDecoder(const Path& path) : input_(path), stream_(input_.stream(AVMEDIA_TYPE_AUDIO)) {
  if (stream_ == nullptr) throw WorkError("'" + path.string() + "' has no audio");
  codec_ = av::open_decoder(*stream_, "decode '" + path.string() + "'");
}

av::Packet SoundDecoder::next_packet() {
  for (int failures = 0; failures < most_failed_reads; ++failures) {
    try {
      av::Packet packet = input_.next(*stream_);
      if (packet) keep_time_by_position(*packet);
      return packet;
    } catch (const WorkError&) {
      damaged_ = read_failed_ = true;
      if (input_.format_name() == "wv") input_.skip_to(MKBETAG('w', 'v', 'p', 'k'));
    }
  }
  return nullptr;
}

// FFmpeg times a raw stream by counting its packets, and returns damaged ones as the tail of one long packet. If the
// bit rate is constant, that packet's size says how many there were.
void SoundDecoder::keep_time_by_position(AVPacket& packet) {
  constexpr int enough_to_be_constant = 8;
  if (!has_word("ac3 eac3 mp3 dts", input_.format_name()) || packet.pts == AV_NOPTS_VALUE) return;
  time_shift_ += std::exchange(packets_lost_, 0) * packet.duration;
  packet.pts += time_shift_;
  if (std::abs(packet.size - usual_size_) <= 2) {
    ++packets_of_usual_size_;
  } else if (packets_of_usual_size_ < enough_to_be_constant) {
    usual_size_ = packet.size;
    packets_of_usual_size_ = 1;
  } else if (packet.size > 1.9 * usual_size_ && std::abs(std::remainder(1.0 * packet.size / usual_size_, 1.0)) < 0.1 &&
             av::bytes_of(packet).find("ID3") == std::string_view::npos) {
    packets_lost_ = std::lround(1.0 * packet.size / usual_size_) - 1;
  } else {
    packets_of_usual_size_ = 0;
  }
}

double SoundDecoder::seconds_before(const AVFrame& frame) {
  const double length = static_cast<double>(frame.nb_samples) / frame.sample_rate;
  const bool damaged = std::exchange(damaged_, false);
  if (frame.pts == AV_NOPTS_VALUE) {
    if (expected_) *expected_ += length;
    return 0;
  }
  const double start = static_cast<double>(frame.pts) * av_q2d(stream_->time_base);
  if (!expected_ && damaged && stream_->start_time != AV_NOPTS_VALUE)
    expected_ = static_cast<double>(stream_->start_time) * av_q2d(stream_->time_base);
  const double gap = start - expected_.value_or(start);
  expected_ = start + length;
  const bool exact = stream_->time_base.den >= frame.sample_rate && codec_->codec_id != AV_CODEC_ID_VORBIS;
  return gap > (exact || damaged ? least_exact_gap : least_rough_gap) && gap < longest_gap ? gap : 0;
}

double SoundDecoder::seconds_lost_at_end() {
  // A tag after the last packet fails to be read too, and loses nothing.
  if (!std::exchange(read_failed_, false) || stream_->duration == AV_NOPTS_VALUE) return 0;
  const double lost = static_cast<double>(stream_->duration) * av_q2d(stream_->time_base) - expected_.value_or(0);
  return lost > least_rough_gap ? std::min(lost, longest_gap) : 0;
}

SoundDecoder::Decoded SoundDecoder::next() {
  while (true) {
    int status = avcodec_receive_frame(codec_.get(), frame_.get());
    if (status >= 0 && frame_->sample_rate > 0) return {frame_.get(), seconds_before(*frame_)};
    if (status == AVERROR_EOF || (status < 0 && flushed_)) return {nullptr, seconds_lost_at_end()};
    if (status == AVERROR(EAGAIN)) {
      const av::Packet packet = next_packet();
      flushed_ = !packet;
      status = avcodec_send_packet(codec_.get(), packet.get());
    }
    if (status == AVERROR(ENOMEM)) throw std::bad_alloc();
    damaged_ |= status < 0;
  }
}

}  // namespace mandelreel
