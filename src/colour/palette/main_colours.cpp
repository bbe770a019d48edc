#include "colour/palette/main_colours.h"

#include <algorithm>
#include <cmath>

namespace mandelreel {
namespace {

/// A difference of hue or chroma counts this many times as much as one of lightness. Otherwise a photo's main colours
/// are mostly the shades of one.
constexpr double chroma_emphasis = 2.5;
/// A pixel counts once more for each step of this size in its chroma, so that a small vivid thing is not outvoted.
constexpr double chroma_for_a_vote = 0.04;
/// A cluster with less than this share of the votes is left out. JPEG's fringes and thin edges make such clusters.
constexpr double least_share = 0.01;
/// Clusters nearer than this are taken for one colour.
constexpr double least_distance = 0.04;
constexpr std::size_t seed_candidates = 256;
constexpr int refining_rounds = 12;

/// A pixel, or a cluster of pixels.
struct Vote {
  Oklab colour;
  double weight = 0;
};

double squared_distance(Oklab a, Oklab b) {
  const Oklab apart = a + b * -1;
  return apart.x * apart.x + chroma_emphasis * chroma_emphasis * (apart.y * apart.y + apart.z * apart.z);
}

double distance_between(Oklab a, Oklab b) { return std::sqrt(squared_distance(a, b)); }

/// Chooses the clusters' first centres among the pixels. Each is the one that lowers the summed squared error most.
std::vector<Vote> seed_clusters(const std::vector<Vote>& votes, std::size_t count) {
  constexpr double beyond_any = 100;
  std::vector<double> errors(votes.size(), beyond_any);
  std::vector<Vote> clusters;
  while (clusters.size() < count) {
    std::pair<double, std::size_t> best{0, 0};
    // The stride is odd, so that the candidates do not line up in a few of the picture's columns.
    for (std::size_t i = 0; i < votes.size(); i += (votes.size() / seed_candidates) | 1U) {
      double gain = 0;
      for (std::size_t k = 0; k < votes.size(); ++k)
        gain += votes[k].weight * std::max(0.0, errors[k] - squared_distance(votes[k].colour, votes[i].colour));
      best = std::max(best, {gain, i});
    }
    if (best.first <= 0) break;
    clusters.push_back(votes[best.second]);
    for (std::size_t k = 0; k < votes.size(); ++k)
      errors[k] = std::min(errors[k], squared_distance(votes[k].colour, clusters.back().colour));
  }
  return clusters;
}

/// One round of Lloyd's algorithm: moves each cluster to the mean of the pixels that are nearest to it.
void refine_clusters(std::vector<Vote>& clusters, const std::vector<Vote>& votes) {
  std::vector<Vote> sums(clusters.size());
  for (const Vote& vote : votes) {
    const auto nearest = std::ranges::min_element(
        clusters, {}, [&](const Vote& cluster) { return squared_distance(cluster.colour, vote.colour); });
    Vote& sum = sums[static_cast<std::size_t>(nearest - clusters.begin())];
    sum = {sum.colour + vote.colour * vote.weight, sum.weight + vote.weight};
  }
  std::erase_if(sums, [](const Vote& sum) { return sum.weight <= 0; });
  for (Vote& sum : sums) sum.colour = sum.colour * (1 / sum.weight);
  clusters = std::move(sums);
}

/// The colours of the clusters that are neither rare nor like a larger one.
std::vector<Oklab> distinct_colours(std::vector<Vote> clusters) {
  std::ranges::stable_sort(clusters, std::greater(), &Vote::weight);
  double total = 0;
  for (const Vote& cluster : clusters) total += cluster.weight;
  std::vector<Oklab> kept;
  for (const Vote& cluster : clusters) {
    const auto is_near = [&](Oklab other) { return distance_between(other, cluster.colour) < least_distance; };
    if (cluster.weight >= least_share * total && std::ranges::none_of(kept, is_near)) kept.push_back(cluster.colour);
  }
  return kept;
}

/// A short closed tour of the colours from the darkest. Each, by rising lightness, goes where it lengthens the tour
/// least.
std::vector<Oklab> in_a_short_loop(std::vector<Oklab> colours) {
  std::ranges::stable_sort(colours, {}, &Oklab::x);
  std::vector<Oklab> tour;
  for (const Oklab colour : colours) {
    std::pair<double, std::size_t> best{HUGE_VAL, 0};
    for (std::size_t i = 0; i < tour.size(); ++i) {
      const Oklab next = tour[(i + 1) % tour.size()];
      const double detour =
          distance_between(tour[i], colour) + distance_between(colour, next) - distance_between(tour[i], next);
      // The margin settles ties, such as the two ways round a pair, alike on every machine.
      if (detour < best.first + 1e-9) best = {detour, i + 1};
    }
    tour.insert(tour.begin() + static_cast<std::ptrdiff_t>(best.second), colour);
  }
  return tour;
}

}  // namespace

std::vector<Srgb> main_colours(std::span<const PixelColour> pixels, std::size_t most) {
  std::vector<Vote> votes;
  for (const PixelColour& pixel : pixels) {
    const Oklab colour = to_oklab(pixel.colour);
    if (pixel.alpha > 0)
      votes.push_back({colour, pixel.alpha * (1 + std::hypot(colour.y, colour.z) / chroma_for_a_vote)});
  }
  std::vector<Vote> clusters = seed_clusters(votes, most);
  for (int round = 0; round < refining_rounds && !clusters.empty(); ++round) refine_clusters(clusters, votes);
  std::vector<Srgb> colours;
  for (const Oklab colour : in_a_short_loop(distinct_colours(std::move(clusters)))) {
    const Srgb bytes = to_srgb(to_linear(colour)) * 255;
    colours.push_back(srgb_bytes(std::round(bytes.x), std::round(bytes.y), std::round(bytes.z)));
  }
  return colours;
}

}  // namespace mandelreel
