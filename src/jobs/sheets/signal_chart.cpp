#include "jobs/sheets/signal_chart.h"

#include <fmt/format.h>

#include "base/text.h"
#include "io/text/draw_text.h"

namespace mandelreel {

std::vector<double> signal_means(const Film& film, Signal signal, int parts) {
  const Music& music = film.music;
  const double each = std::max(film.duration(), 1e-3) / parts;
  const auto sum = [&](int part) { return music.song->sum(signal, music.start + part * each); };
  std::vector<double> means(static_cast<std::size_t>(parts));
  for (int i = 0; i < parts; ++i) means[i] = std::clamp((sum(i + 1) - sum(i)) / each, 0.0, 1.0);
  return means;
}

std::string signal_lines(const Film& film) {
  constexpr int columns = 60;
  const std::array<std::string_view, 9> bars{" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
  const double tempo = film.music.song->tempo();
  std::string text = fmt::format("music       {}, from 0:00.0 to {}\n",
                                 tempo > 0 ? fmt::format("about {:.0f} beats a minute", tempo) : "no beat",
                                 describe_clock(film.duration()));
  for (std::size_t i = 0; i < signal_count; ++i) {
    text += fmt::format("  {:10}", words(signal_names)[i]);
    for (const double mean : signal_means(film, static_cast<Signal>(i), columns))
      text += bars[static_cast<std::size_t>(std::lround(mean * 8))];
    text += '\n';
  }
  return text;
}

Picture signal_chart(const Film& film, int width, std::span<const double> marked) {
  constexpr int row = 30;
  constexpr int gap = 4;
  constexpr std::array<Srgb, signal_count> colours{
      {{0.8, 0.8, 0.84}, {0.93, 0.45, 0.3}, {0.95, 0.78, 0.35}, {0.4, 0.7, 0.95}, {0.55, 0.85, 0.6}, {0.8, 0.55, 0.9}}};
  const int left = std::min(80, width / 4);
  const int columns = width - left;
  Picture chart({width, row * static_cast<int>(signal_count)}, 8);
  chart.fill(all_of(chart.size), {0.08, 0.08, 0.09});
  for (const double time : marked)
    chart.fill(
        {left + static_cast<int>(time / std::max(film.duration(), 1e-3) * (columns - 1)), 0, 1, chart.size.height},
        {0.3, 0.3, 0.33});
  for (std::size_t i = 0; i < signal_count; ++i) {
    const int bottom = static_cast<int>(i + 1) * row;
    draw_text(chart, words(signal_names)[i], 2, bottom - 8, {9, colours[i]});
    const std::vector<double> means = signal_means(film, static_cast<Signal>(i), columns);
    for (int x = 0; x < columns; ++x) {
      const auto height = static_cast<int>(std::lround(means[x] * (row - gap)));
      chart.fill({left + x, bottom - height, 1, height}, colours[i]);
    }
  }
  return chart;
}

}  // namespace mandelreel
