#include "director/route/figure.h"

#include <functional>
#include <queue>

namespace mandelreel {

namespace {

constexpr std::size_t most_nodes = 4000;

/// Adds the images of a node that lies at `value` under every `power`th root. `finer` is how many times smaller the
/// unit of the roots is than that of the value, in doublings.
void add_roots(const Figure::Node& node, Complex value, int power, double finer,
               const std::function<void(const Figure::Node&)>& add) {
  const double length = std::pow(abs(value), 1.0 / power);
  const double shrinking = length / (power * abs(value));
  for (int i = 0; i < power; ++i) {
    add({turn((arg(value) * 180 / std::numbers::pi + 360 * i) / power) * length, node.reach * shrinking,
         node.depth + (finer - std::log2(shrinking)) * power / (power - 1)});
  }
}

}  // namespace

// The nodes are the points that the Julia set's map takes to 0. Those of greatest reach are found first.
Figure Figure::around(const Nucleus& nucleus, const Nucleus& host) {
  const Complex constant = ((nucleus.centre - host.centre) / host.size).narrow();
  const double depth = -log2(abs(nucleus.size));
  const auto is_smaller = [](const Node& a, const Node& b) {
    return std::pair(a.reach, a.at.re) < std::pair(b.reach, b.at.re);
  };
  std::priority_queue<Node, std::vector<Node>, decltype(is_smaller)> waiting(is_smaller);
  std::vector<Node> nodes;
  for (Node node{{}, 0.25, depth}; nodes.size() < most_nodes; waiting.pop()) {
    add_roots(node, node.at - constant, nucleus.formula.power, 0, [&](Node image) {
      // Near the critical point the map contracts, but no part is larger than the whole.
      image.reach = std::min(image.reach, node.reach * 0.999);
      waiting.push(image);
    });
    nodes.push_back(node = waiting.top());
  }
  return {std::move(nodes), host.size * host.slope / nucleus.slope, nucleus.formula.power};
}

Figure::Figure(std::vector<Node> nodes, const ComplexExp& unit, int power)
    : nodes_(std::move(nodes)), unit_(unit), power_(power) {
  std::ranges::stable_sort(nodes_, std::greater(), &Node::reach);
  nodes_.resize(std::min(nodes_.size(), most_nodes));
  for (const Node& node : nodes_) radius_ = std::max(radius_, abs(node.at));
}

Figure::Node Figure::tip() const {
  return std::ranges::max(
      nodes_, {}, [&](const Node& node) { return abs(node.at) / radius_ + 0.02 * std::log2(node.reach / radius_); });
}

Figure::Node Figure::neck(double nearest, double furthest) const {
  constexpr int most_tried = 200;
  const double around = 0.13 * radius_;
  std::pair<double, const Node*> best{HUGE_VAL, &nodes_.front()};
  int tried = 0;
  for (const Node& node : nodes_) {
    if (abs(node.at) < nearest * radius_ || abs(node.at) > furthest * radius_) continue;
    // Across a neck the nodes nearby lie along a line, and the node is in their middle.
    Complex sum;
    Complex squares;
    double spread = 0;
    double count = 0;
    for (const Node& other : nodes_) {
      const Complex apart = (other.at - node.at) * (1 / around);
      if (norm(apart) > 4) continue;
      sum = sum + apart;
      squares = squares + apart * apart;
      spread += norm(apart);
      ++count;
    }
    const double width = std::sqrt(std::max(0.0, spread - abs(squares)) / count) + abs(sum) / count -
                         0.02 * std::log2(node.reach / radius_);
    if (width < best.first) best = {width, &node};
    if (++tried == most_tried) break;
  }
  return *best.second;
}

Outline Figure::outline_at(const Node& picked) const {
  constexpr std::size_t most_points = 1500;
  std::vector<Complex> points;
  for (const Node& node : std::span(nodes_).first(std::min(nodes_.size(), most_points)))
    points.push_back(node.at - picked.at);
  return Outline::of_roots(points, power_);
}

Figure::Node Figure::best_for(MoveKind shape, Chance& chance) const {
  constexpr int candidates = 24;
  constexpr std::size_t prominent = 500;
  // A figure that covers more of its disc than this is a blob.
  constexpr double fullest = 0.4;
  std::pair<double, Node> best{-HUGE_VAL, tip()};
  for (int i = 0; i < candidates; ++i) {
    const Node node = i == 0 ? tip() : nodes_[chance.below(std::min(nodes_.size(), prominent))];
    if (abs(node.at) < 0.12 * radius_) continue;
    const Outline outline = outline_at(node);
    double novelty = 0.5;
    for (const Outline& earlier : outlines_) novelty = std::min(novelty, outline.distance_to(earlier));
    const auto& outer = outline.arms[Outline::bands - 2];
    const double likeness = shape == MoveKind::cross   ? outer[1] - outer[0]
                            : shape == MoveKind::curve ? outline.bend / 2
                                                       : 0;
    const double merit = likeness + novelty - 2 * std::max(0.0, outline.fill - fullest) + chance.between(0, 0.1);
    if (merit > best.first) best = {merit, node};
  }
  return best.second;
}

Figure::Node Figure::node_away_from(const ComplexExp& offset, const FloatExp& distance) const {
  const Complex from = (offset / unit_).narrow();
  const double wanted = (distance / abs(unit_)).narrow();
  return std::ranges::max(nodes_, {}, [&](const Node& node) {
    return 0.05 * std::log2(node.reach) - std::abs(abs(node.at - from) / wanted - 1);
  });
}

// A morph at the tip puts two figures end to end, which makes a thinner figure. A morph at a neck makes four arms meet
// there.
Figure::Node Figure::pick(MoveKind shape, int index, int count, Chance& chance) const {
  const int thinning = count > 4 ? 2 : count > 1 ? 1 : 0;
  if (shape > MoveKind::evolution)
    return shape == MoveKind::cross && index == 0 && count > 1 ? tip() : best_for(shape, chance);
  if (shape == MoveKind::line || (shape == MoveKind::tree ? index < thinning : index % 2 == 0)) return tip();
  const double nearest = shape == MoveKind::tree ? chance.between(0.2, 0.35) : chance.between(0.12, 0.2);
  return neck(nearest, nearest + 0.25);
}

Figure Figure::morphed(const Node& picked, const ComplexExp& size) const {
  const ComplexExp unit = root_of(raised(size, power_ - 1) * unit_, power_);
  const double finer = log2(abs(unit_) / abs(unit));
  std::vector<Node> images;
  const auto add = [&](const Node& image) { images.push_back(image); };

  for (const Node& node : nodes_) {
    if (abs(node.at - picked.at) > picked.reach / 4) add_roots(node, node.at - picked.at, power_, finer, add);
  }
  Figure doubled(std::move(images), unit, power_);
  doubled.outlines_ = outlines_;
  doubled.outlines_.push_back(outline_at(picked));
  return doubled;
}

Figure::Fit Figure::fit(double aspect) const {
  constexpr double margin = 1.22;
  Fit best{0, FloatExp()};
  double least = HUGE_VAL;
  for (int degrees = 0; degrees < 180; degrees += 5) {
    const Complex back = turn(-degrees);
    double half = 0;
    for (const Node& node : nodes_)
      half = std::max({half, std::abs((node.at * back).re) / aspect, std::abs((node.at * back).im)});
    if (half < least) best = {degrees + arg(unit_.mantissa) * 180 / std::numbers::pi, abs(unit_) * (2 * margin * half)};
    least = std::min(least, half);
  }
  return best;
}

}  // namespace mandelreel
