#include "director/timing/music_fit.h"

#include "director/common/rounding.h"

namespace mandelreel {

MusicFit::MusicFit(std::string named, std::shared_ptr<const Song> song, double start)
    : file(std::move(named)), music{std::move(song), start} {
  const bool pulses = music.song->tempo() > 0;
  for (int tenths = 10; tenths >= 0; --tenths) {
    music.drives = {{pulses ? Signal::bass : Signal::loudness, DriveTarget::speed, 1.5},
                    {pulses ? Signal::beat : Signal::loudness, DriveTarget::brightness, to_digits(tenths * 0.018, 4)},
                    {Signal::treble, DriveTarget::flow, to_digits(tenths * 0.012, 4)}};
    if (likely_flashing(music, music.song->seconds()).empty()) break;
  }
}

FloatExp MusicFit::depth_for(double seconds, const Formula& formula) {
  // A dive with landmarks hurries between them.
  const double doublings_per_second = formula.capabilities().routes ? 1.5 : 0.9;
  // A longer mix goes more slowly, or its last frames would take far longer than its first.
  constexpr double most_doublings = 1000;
  return floatexp_exp2(std::clamp(seconds * doublings_per_second, 10.0, most_doublings));
}

}  // namespace mandelreel
