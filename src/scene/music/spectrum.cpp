#include "scene/music/spectrum.h"

extern "C" {
#include <libavutil/tx.h>
}

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/errors.h"
#include "io/ffmpeg/av.h"
#include "io/sound/sound_reader.h"

namespace mandelreel {
namespace {

constexpr std::size_t hop = 128;
constexpr int sample_rate = hop * ticks_per_second;
/// The transform's window, in audio samples. Its 40 ms hold two cycles of the lowest bass.
constexpr std::size_t window = 1024;
/// The bands' edges, in bins of 25 Hz. Each band is about a third of an octave.
constexpr std::array<std::size_t, 25> band_edges{1,  3,  4,  6,   8,   10,  13,  16,  20,  25,  31,  38, 46,
                                                 56, 68, 82, 100, 120, 146, 178, 218, 268, 330, 408, 512};
constexpr std::size_t band_count = band_edges.size() - 1;
constexpr std::size_t first_mid_band = 4;
constexpr std::size_t first_treble_band = 17;
/// A rise in level is measured over `rise_ticks` ticks, and shows `onset_lead` ticks before the sound starts.
constexpr std::size_t rise_ticks = 3;
constexpr std::size_t onset_lead = 1;

using Bands = std::array<float, band_count>;

/// Both channels go through one complex transform, as its real and imaginary parts. Their powers then add, even
/// where mixing them would cancel.
class Transform {
 public:
  Transform() {
    AVTXContext* made = nullptr;
    const float scale = 1;
    av::check(av_tx_init(&made, &run_, AV_TX_FLOAT_FFT, 0, window, &scale, 0), "analyse the soundtrack");
    context_.reset(made);
    for (std::size_t i = 0; i < window; ++i)
      taper_[i] =
          static_cast<float>((1 - std::cos(2 * std::numbers::pi * (static_cast<double>(i) + 0.5) / window)) / window);
  }

  Bands powers(const std::array<Stereo, window>& sound) {
    for (std::size_t i = 0; i < window; ++i) in_[i] = {sound[i].left * taper_[i], sound[i].right * taper_[i]};
    run_(context_.get(), out_.data(), in_.data(), sizeof(AVComplexFloat));
    const auto power = [&](std::size_t bin) { return out_[bin].re * out_[bin].re + out_[bin].im * out_[bin].im; };
    Bands bands{};
    for (std::size_t band = 0; band < band_count; ++band) {
      for (std::size_t bin = band_edges[band]; bin < band_edges[band + 1]; ++bin)
        bands[band] += power(bin) + power(window - bin);
    }
    return bands;
  }

 private:
  alignas(64) std::array<AVComplexFloat, window> in_{};
  alignas(64) std::array<AVComplexFloat, window> out_{};
  std::array<float, window> taper_{};
  std::unique_ptr<AVTXContext, av::Freeing<av_tx_uninit>> context_;
  av_tx_fn run_ = nullptr;
};

}  // namespace

Envelope moving_mean(const Envelope& envelope, std::size_t reach) {
  std::vector<double> sums(envelope.size() + 1);
  for (std::size_t i = 0; i < envelope.size(); ++i) sums[i + 1] = sums[i] + envelope[i];
  Envelope means(envelope.size());
  for (std::size_t i = 0; i < envelope.size(); ++i) {
    const std::size_t first = i - std::min(i, reach);
    const std::size_t end = std::min(envelope.size(), i + reach + 1);
    means[i] = static_cast<float>(std::max(0.0, sums[end] - sums[first]) / static_cast<double>(end - first));
  }
  return means;
}

Spectrum::Spectrum(const Path& file, Cancel cancel) {
  SoundReader reader(file, sample_rate);
  const auto transform = std::make_unique<Transform>();
  std::array<Stereo, window> sound{};
  std::size_t samples = 0;
  const auto read_in = [&](std::size_t count) {
    std::shift_left(sound.begin(), sound.end(), static_cast<std::ptrdiff_t>(count));
    for (std::size_t i = window - count; i < window; ++i) {
      const std::optional<Stereo> sample = reader.next();
      sound[i] = sample.value_or(Stereo{});
      samples += sample ? 1 : 0;
    }
  };
  std::array<Bands, rise_ticks> recent{};
  Envelope totals;
  onsets.assign(onset_lead, 0);
  read_in(window / 2);
  for (std::size_t tick = 0; tick * hop < samples; ++tick, read_in(hop)) {
    cancel.check();
    if (tick > std::size_t{longest_song_hours} * 3600 * ticks_per_second)
      throw ValueError(fmt::format("a song that drives the picture is at most {} hours long; cut it into parts",
                                   longest_song_hours));
    const Bands powers = transform->powers(sound);
    const auto amplitude = [&](std::size_t first, std::size_t end) {
      return std::sqrt(std::accumulate(powers.begin() + first, powers.begin() + end, 0.0F));
    };
    levels[0].push_back(amplitude(0, band_count));
    levels[1].push_back(amplitude(0, first_mid_band));
    levels[2].push_back(amplitude(first_mid_band, first_treble_band));
    levels[3].push_back(amplitude(first_treble_band, band_count));
    if (tick % ticks_per_timbre == 0) timbres.emplace_back();
    Bands& earlier = recent[tick % rise_ticks];
    float rise = 0;
    float total = 0;
    for (std::size_t band = 0; band < band_count; ++band) {
      // The fourth root of power approximates heard loudness. The bass counts for more, since that is where a beat is
      // felt.
      const float heard = std::sqrt(std::sqrt(powers[band])) * (band < first_mid_band ? 2.0F : 1.0F);
      rise += std::max(0.0F, heard - earlier[band]);
      total += earlier[band] = heard;
      timbres.back()[band * timbre_bands / band_count] += heard;
    }
    onsets.push_back(rise);
    totals.push_back(total);
  }
  seconds = static_cast<double>(samples) / sample_rate;
  onsets.resize(totals.size());
  // A generous bound on the level of 16-bit quantisation noise.
  constexpr float noise_floor = 0.1F;
  const Envelope around = moving_mean(totals, std::size_t{2} * ticks_per_second);
  for (std::size_t i = 0; i < onsets.size(); ++i) onsets[i] /= around[i] + noise_floor;
}

float quantile(Envelope values, double share) {
  if (values.empty()) return 0;
  const auto at = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

}  // namespace mandelreel
