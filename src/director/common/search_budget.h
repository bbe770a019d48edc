#pragma once

namespace mandelreel {

/// The work that a search may still do, in steps of an orbit. It is not a time, since a seed must give the same dive on
/// every machine.
class SearchBudget {
 public:
  explicit SearchBudget(double steps) : left_(steps) {}

  void spend(double steps) { left_ -= steps; }
  [[nodiscard]] double left() const { return left_; }
  [[nodiscard]] bool is_spent() const { return left_ <= 0; }

 private:
  double left_;
};

}  // namespace mandelreel
