#pragma once

namespace mandelreel {

/// The work that a search may still do, in steps of an orbit. It is not a time, since a seed must give the same dive on
/// every machine.
class SearchBudget {
 public:
  explicit SearchBudget(double steps) : whole_(steps), left_(steps) {}

  void spend(double steps) { left_ -= steps; }
  [[nodiscard]] double left() const { return left_; }
  /// Whether more than this share of the budget is spent.
  [[nodiscard]] bool has_spent(double share) const { return left_ < (1 - share) * whole_; }
  [[nodiscard]] bool is_spent() const { return left_ <= 0; }

 private:
  double whole_;
  double left_;
};

}  // namespace mandelreel
