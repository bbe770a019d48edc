#include "fractal/written/real_code.h"

#include <algorithm>
#include <bit>
#include <map>
#include <tuple>

namespace mandelreel {
namespace {

class RealCoder {
 public:
  using Kind = RealOperation::Kind;
  using Real = std::size_t;

  struct Pair {
    Real re, im;
  };

  explicit RealCoder(std::span<const Complex> constants)
      : constants_(constants), zero_(bits(0)), one_(bits(std::bit_cast<std::uint64_t>(1.0))) {}

  void add(const Instruction& instruction) {
    const Pair result = result_of(instruction);
    held_[{instruction.to.bank, instruction.to.index}] = result;
    if (instruction.to.bank != Bank::scratch) store(instruction.to);
  }

  /// Stores a register that has been computed, if it has.
  void store(Address address) {
    const auto held = held_.find({address.bank, address.index});
    if (held == held_.end()) return;
    code_.push_back({Kind::store, {held->second.re}, address, false});
    code_.push_back({Kind::store, {held->second.im}, address, true});
  }

  /// The code without the operations that no store needs.
  [[nodiscard]] std::vector<RealOperation> finished() const {
    std::vector<bool> needed(code_.size());
    for (std::size_t i = code_.size(); i-- > 0;) {
      needed[i] = needed[i] || code_[i].kind == Kind::store;
      for (const Real operand : code_[i].operands) needed[operand] = needed[operand] || needed[i];
    }
    std::vector<RealOperation> kept;
    std::vector<Real> renumbered(code_.size());
    for (std::size_t i = 0; i < code_.size(); ++i) {
      if (!needed[i]) continue;
      renumbered[i] = kept.size();
      for (Real& operand : kept.emplace_back(code_[i]).operands) operand = renumbered[operand];
    }
    return kept;
  }

 private:
  static constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63;

  Real emit(RealOperation operation) {
    const auto [entry, fresh] = emitted_.try_emplace({operation.kind, operation.operands, operation.address.bank,
                                                      operation.address.index, operation.is_imaginary, operation.bits},
                                                     code_.size());
    if (fresh) code_.push_back(std::move(operation));
    return entry->second;
  }

  Real bits(std::uint64_t pattern) { return emit({.kind = Kind::bits, .bits = pattern}); }
  Real flipped(Real x, Real signs) { return x == zero_ || signs == zero_ ? x : emit({Kind::bit_xor, {x, signs}}); }
  Real negated(Real x) { return flipped(x, bits(sign_bit)); }
  Real magnitude(Real x) { return x == zero_ ? x : emit({Kind::bit_and, {x, bits(~sign_bit)}}); }
  Real sum(Real x, Real y) { return x == zero_ ? y : y == zero_ ? x : emit({Kind::add, {x, y}}); }
  Real difference(Real x, Real y) { return y == zero_ ? x : emit({Kind::subtract, {x, y}}); }

  Real product(Real x, Real y) {
    if (x == zero_ || y == zero_) return zero_;
    return x == one_ ? y : emit({Kind::multiply, {std::min(x, y), std::max(x, y)}});
  }

  Real plus_product(Real z, Real x, Real y) {
    return z == zero_ || x == zero_ || y == zero_ || x == one_ ? sum(z, product(x, y))
                                                               : emit({Kind::multiply_add, {x, y, z}});
  }

  Real minus_product(Real z, Real x, Real y) {
    return x == zero_ || y == zero_ || x == one_ ? difference(z, product(x, y))
                                                 : emit({Kind::multiply_subtract, {x, y, z}});
  }

  /// The sign bit if x is below 0. Adding 0 first turns −0 into 0.
  Real sign_of(Real x) {
    return x == zero_ ? x : emit({Kind::bit_and, {emit({Kind::add, {x, zero_}}), bits(sign_bit)}});
  }

  Pair signed_by(Pair z, Pair by) { return {flipped(z.re, sign_of(by.re)), flipped(z.im, sign_of(by.im))}; }

  /// 1 where x has a relation to 0, and 0 elsewhere.
  Pair one_where(Kind relation, Real x) { return {emit({Kind::bit_and, {emit({relation, {x, zero_}}), one_}}), zero_}; }

  Pair value_at(Address address) {
    if (const auto held = held_.find({address.bank, address.index}); held != held_.end()) return held->second;
    const auto part = [&](bool is_imaginary) {
      if (address.bank != Bank::constants)
        return emit({.kind = Kind::load, .address = address, .is_imaginary = is_imaginary});
      const Complex value = constants_[address.index];
      return bits(std::bit_cast<std::uint64_t>((is_imaginary ? value.im : value.re) + 0.0));
    };
    return {part(false), part(true)};
  }

  /// As `reciprocal` in kernel/written/functions-inl.h.
  Pair reciprocal(Pair z) {
    const Real size = sum(magnitude(z.re), magnitude(z.im));
    const Real exponent = emit({Kind::bit_and, {size, bits(std::uint64_t{0x7ff} << 52)}});
    const Real scale = emit({Kind::subtract_bits, {bits(std::uint64_t{0x7fe} << 52), exponent}});
    const Pair unit{product(z.re, scale), product(z.im, scale)};
    const Real factor = emit({Kind::divide, {scale, plus_product(product(unit.im, unit.im), unit.re, unit.re)}});
    return {product(unit.re, factor), product(negated(unit.im), factor)};
  }

  Pair result_of(const Instruction& instruction) {
    const Pair x = value_at(instruction.x);
    const Pair y = value_at(instruction.y);
    switch (instruction.op) {
      case Op::add:
      case Op::beside: return {sum(x.re, y.re), sum(x.im, y.im)};
      case Op::subtract: return {difference(x.re, y.re), difference(x.im, y.im)};
      case Op::multiply:
        return {minus_product(product(x.re, y.re), x.im, y.im), plus_product(product(x.re, y.im), x.im, y.re)};
      case Op::multiply_add: {
        const Pair z = value_at(instruction.addend);
        return {minus_product(plus_product(z.re, x.re, y.re), x.im, y.im),
                plus_product(plus_product(z.im, x.re, y.im), x.im, y.re)};
      }
      case Op::signed_by: return signed_by(x, y);
      case Op::crossing: {
        const Pair along = signed_by(x, y);
        return {difference(magnitude(x.re), along.re), difference(magnitude(x.im), along.im)};
      }
      case Op::reciprocal: return reciprocal(x);
      case Op::conjugate: return {x.re, negated(x.im)};
      case Op::real_part: return {x.re, zero_};
      case Op::fold: return {magnitude(x.re), magnitude(x.im)};
      case Op::masked: {
        const auto part = [&](Real kept) {
          return kept == zero_ ? kept : emit({Kind::bit_and_not, {emit({Kind::equal, {y.re, zero_}}), kept}});
        };
        return {part(x.re), part(x.im)};
      }
      case Op::below: return one_where(Kind::less, x.re);
      case Op::at_most: return one_where(Kind::at_most, x.re);
      case Op::is_zero: return one_where(Kind::equal, sum(magnitude(x.re), magnitude(x.im)));
      case Op::floor: return {emit({Kind::floor, {x.re, x.re}}), zero_};
      default: return x;
    }
  }

  std::span<const Complex> constants_;
  std::vector<RealOperation> code_;
  std::map<std::tuple<Kind, std::vector<Real>, Bank, std::uint32_t, bool, std::uint64_t>, Real> emitted_;
  std::map<std::pair<Bank, std::uint32_t>, Pair> held_;  ///< The registers that have been computed.
  Real zero_;
  Real one_;
};

}  // namespace

bool is_arithmetic(Op op) {
  return (op < Op::nonzero || op > Op::sqrt) && op != Op::exp_rest && op != Op::log_offset && op != Op::log_rest;
}

std::vector<RealOperation> real_code(const Routine& routine, std::size_t first, std::size_t end,
                                     std::span<const Complex> constants) {
  RealCoder coder(constants);
  const std::span<const Instruction> instructions = routine.instructions;
  for (const Instruction& instruction : instructions.subspan(first, end - first)) coder.add(instruction);
  // A scratch register is stored only if a later instruction reads it before one writes it.
  std::vector<bool> is_decided(routine.scratch_size);
  const auto decides = [&](Address address) {
    const bool is_first = address.bank == Bank::scratch && !is_decided[address.index];
    if (is_first) is_decided[address.index] = true;
    return is_first;
  };
  for (const Instruction& later : instructions.subspan(end)) {
    for (const Address operand : {later.x, later.y, later.addend}) {
      if (decides(operand)) coder.store(operand);
    }
    decides(later.to);
  }
  return coder.finished();
}

}  // namespace mandelreel
