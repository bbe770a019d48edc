#include "fractal/written/native_routine.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "fractal/written/real_code.h"

#ifdef MANDELREEL_HAS_XBYAK
#include <xbyak/xbyak.h>
#endif

namespace mandelreel {

#ifdef MANDELREEL_HAS_XBYAK

// A loop's arguments are in rdi, rsi, rdx and rcx: the banks, the coefficients, the memory for values that do not fit
// the registers, and the width. Under this convention no vector register need be kept, on any system.
using LoopFunction = __attribute__((sysv_abi)) void (*)(const void*, const Complex*, void*, std::size_t);

class NativeRoutine::Assembler : private Xbyak::CodeGenerator {
 public:
  /// `operations` bounds the total of the loops that will be added.
  Assembler(std::size_t operations, std::size_t lanes)
      : CodeGenerator(in_whole_pages(most_bytes_of_an_operation * operations), Xbyak::DontSetProtectRWE),
        lanes_(lanes) {}

  /// Returns the loop's entry.
  const void* add_loop(std::span<const RealOperation> code) {
    align(32);
    const void* entry = getCurr();
    begin(code);
    std::array<bool, 5> is_used{};
    for (const RealOperation& each : code) {
      if ((each.kind == Kind::load || each.kind == Kind::store) && each.address.is_register())
        is_used[static_cast<std::size_t>(each.address.bank)] = true;
    }
    for (std::size_t bank = 0; bank < is_used.size(); ++bank)
      mov(bank_pointers_[bank], ptr[rdi + bank * sizeof(void*)]);
    Xbyak::Label again;
    L(again);
    for (at_ = 0; at_ < code.size(); ++at_) assemble(code[at_]);
    for (std::size_t bank = 0; bank < is_used.size(); ++bank) {
      if (is_used[bank]) add(bank_pointers_[bank], static_cast<std::uint32_t>(lanes_ * sizeof(double)));
    }
    sub(rcx, static_cast<std::uint32_t>(lanes_));
    jg(again, T_NEAR);
    vzeroupper();
    ret();
    align(sizeof(double));
    for (auto& [bits, label] : literals_) L(label), dq(bits);
    return entry;
  }

  /// Makes the code executable, and no longer writable. Returns false if the system forbids that.
  bool finish() { return setProtectModeRE(false); }

  [[nodiscard]] void* spill_memory() { return spilled_.data(); }

 private:
  using Kind = RealOperation::Kind;
  static constexpr std::size_t most_bytes_of_an_operation = 128;
  static constexpr std::uint8_t round_down = 9;  ///< The rounding instructions' code for that, with no exception.
  static constexpr std::size_t nothing = SIZE_MAX;

  struct alignas(64) Spilled {
    std::array<double, 8> lanes;
  };

  /// On Windows the code lies in the heap, whose next block must not share a page that is made read-only.
  static std::size_t in_whole_pages(std::size_t bytes) {
    constexpr std::size_t page = 4096;
    return (bytes + page - 1) / page * page;
  }

  void begin(std::span<const RealOperation> code) {
    code_ = code;
    uses_.assign(code.size(), {});
    for (std::size_t i = code.size(); i-- > 0;) {
      for (const std::size_t operand : code[i].operands) uses_[operand].push_back(i);
    }
    slots_.assign(code.size(), nothing);
    slots_used_ = 0;
    held_.assign(lanes_ == 8 ? 32 : 16, nothing);
    literals_.clear();
    // Values may be stored to scratch registers that others are loaded from.
    first_scratch_store_ = static_cast<std::size_t>(std::ranges::find_if(code,
                                                                         [](const RealOperation& each) {
                                                                           return each.kind == Kind::store &&
                                                                                  each.address.bank == Bank::scratch;
                                                                         }) -
                                                    code.begin());
  }

  [[nodiscard]] Xbyak::Ymm vector(std::size_t number) const {
    const auto index = static_cast<int>(number);
    return lanes_ == 8 ? Xbyak::Ymm(index, Xbyak::Operand::ZMM, 512) : Xbyak::Ymm(index);
  }

  [[nodiscard]] Xbyak::Address memory_of(const RealOperation& access) const {
    const std::size_t part = 2 * access.address.index + (access.is_imaginary ? 1 : 0);
    if (!access.address.is_register()) return ptr[rsi + part * sizeof(double)];
    return ptr[bank_pointers_[static_cast<std::size_t>(access.address.bank)] + part * register_lanes * sizeof(double)];
  }

  [[nodiscard]] Xbyak::Address slot_of(std::size_t value) const { return ptr[rdx + slots_[value] * sizeof(Spilled)]; }
  [[nodiscard]] std::size_t next_use(std::size_t value) const {
    return value == nothing || uses_[value].empty() ? nothing : uses_[value].back();
  }

  /// Whether a value can be read again from where it came from, at every later use.
  [[nodiscard]] bool can_reload(std::size_t value) const {
    const RealOperation& source = code_[value];
    return source.kind == Kind::bits || (source.kind == Kind::load && (source.address.bank != Bank::scratch ||
                                                                       uses_[value].front() < first_scratch_store_));
  }

  /// Frees the register whose value is needed latest (Belady's rule), apart from those of the present operation.
  std::size_t free_register() {
    const auto chosen = std::ranges::max_element(held_, {}, [&](std::size_t value) { return next_use(value); });
    const auto number = static_cast<std::size_t>(chosen - held_.begin());
    if (const std::size_t value = *chosen;
        next_use(value) != nothing && slots_[value] == nothing && !can_reload(value)) {
      slots_[value] = slots_used_++;
      spilled_.resize(std::max(spilled_.size(), slots_used_));
      vmovupd(slot_of(value), vector(number));
    }
    return number;
  }

  /// The register that holds a value, which is loaded if none does.
  std::size_t register_with(std::size_t value) {
    if (const auto found = std::ranges::find(held_, value); found != held_.end())
      return static_cast<std::size_t>(found - held_.begin());
    const std::size_t number = free_register();
    const RealOperation& source = code_[value];
    const Xbyak::Ymm to = vector(number);
    if (slots_[value] != nothing) {
      vmovupd(to, slot_of(value));
    } else if (source.kind == Kind::bits) {
      vbroadcastsd(to, ptr[rip + literals_[source.bits]]);
    } else {
      source.address.is_register() ? vmovupd(to, memory_of(source)) : vbroadcastsd(to, memory_of(source));
    }
    held_[number] = value;
    return number;
  }

  void assemble(const RealOperation& operation) {
    // A value is loaded when it is first used, unless it might be overwritten by then.
    if (operation.operands.empty()) return can_reload(at_) ? void() : void(register_with(at_));
    std::vector<std::size_t> from;
    for (const std::size_t operand : operation.operands) from.push_back(register_with(operand));
    const auto is_last_use = [&](std::size_t i) { return uses_[operation.operands[i]].front() == at_; };
    std::optional<std::size_t> reused;
    for (std::size_t i = 0; i < from.size(); ++i) reused = is_last_use(i) ? i : reused;
    if (operation.kind == Kind::store) {
      vmovupd(memory_of(operation), vector(from[0]));
    } else {
      const std::size_t to = reused ? from[*reused] : free_register();
      from.size() == 3 ? fuse(operation.kind == Kind::multiply_add, to, from)
                       : combine(operation.kind, vector(to), vector(from[0]), vector(from[1]));
      held_[to] = at_;
    }
    for (const std::size_t operand : operation.operands) uses_[operand].pop_back();
  }

  void combine(Kind kind, const Xbyak::Xmm& to, const Xbyak::Xmm& x, const Xbyak::Xmm& y) {
    switch (kind) {
      case Kind::add: return vaddpd(to, x, y);
      case Kind::subtract: return vsubpd(to, x, y);
      case Kind::multiply: return vmulpd(to, x, y);
      case Kind::divide: return vdivpd(to, x, y);
      case Kind::floor: return lanes_ == 8 ? vrndscalepd(to, x, round_down) : vroundpd(to, x, round_down);
      case Kind::less: return compare(to, x, y, 0x11);
      case Kind::at_most: return compare(to, x, y, 0x12);
      case Kind::equal: return compare(to, x, y, 0);
      case Kind::bit_and_not: return vandnpd(to, x, y);
      case Kind::bit_and: return vandpd(to, x, y);
      case Kind::bit_xor: return vxorpd(to, x, y);
      default: return vpsubq(to, x, y);
    }
  }

  /// `predicate` is the instruction's code for a relation. Each of those used is false for NaN.
  void compare(const Xbyak::Xmm& to, const Xbyak::Xmm& x, const Xbyak::Xmm& y, std::uint8_t predicate) {
    if (lanes_ != 8) return vcmppd(to, x, y, predicate);
    vcmppd(k1, x, y, predicate);
    vpmovm2q(to, k1);
  }

  /// A fused operation overwrites one of its operands.
  void fuse(bool adds, std::size_t to, std::span<const std::size_t> from) {
    if (to != from[2] && (to == from[0] || to == from[1])) {
      const Xbyak::Ymm other = vector(to == from[0] ? from[1] : from[0]);
      return adds ? vfmadd213pd(vector(to), other, vector(from[2])) : vfnmadd213pd(vector(to), other, vector(from[2]));
    }
    if (to != from[2]) vmovapd(vector(to), vector(from[2]));
    adds ? vfmadd231pd(vector(to), vector(from[0]), vector(from[1]))
         : vfnmadd231pd(vector(to), vector(from[0]), vector(from[1]));
  }

  std::size_t lanes_;
  std::array<Xbyak::Reg64, 5> bank_pointers_{rax, r8, r9, r10, r11};
  std::vector<Spilled> spilled_;

  // Of the loop being assembled. A value is named by the index of its operation.
  std::span<const RealOperation> code_;
  std::size_t at_ = 0;
  std::size_t first_scratch_store_ = 0;
  std::vector<std::vector<std::size_t>>
      uses_;                        ///< For each value, the operations that are yet to use it, the latest first.
  std::vector<std::size_t> held_;   ///< The value in each vector register.
  std::vector<std::size_t> slots_;  ///< Where in `spilled_` each value has been saved.
  std::size_t slots_used_ = 0;
  std::map<std::uint64_t, Xbyak::Label> literals_;
};

NativeRoutine::NativeRoutine(const Routine& routine, std::span<const Complex> constants, std::size_t lanes) {
  if (lanes != 4 && lanes != 8) return;
  std::vector<Loop> loops;
  std::vector<std::vector<RealOperation>> codes;
  std::size_t operations = 1;
  for (std::size_t first = 0, end = 0; first < routine.instructions.size(); first = end) {
    const std::size_t last = first < routine.prologue ? routine.prologue : routine.instructions.size();
    while (end < last && is_arithmetic(routine.instructions[end].op)) ++end;
    if (end == first) {
      ++end;
      continue;
    }
    loops.push_back({first, end});
    operations += codes.emplace_back(real_code(routine, first, end, constants)).size() + 2;
  }
  assembler_ = std::make_unique<Assembler>(operations, lanes);
  for (std::size_t i = 0; i < loops.size(); ++i) loops[i].entry = assembler_->add_loop(codes[i]);
  if (assembler_->finish()) loops_ = std::move(loops);
}

// Clang's check of a function's type would read before the code's first byte.
#if defined(__clang__)
__attribute__((no_sanitize("function")))
#endif
void NativeRoutine::run(const Loop& loop, const void* banks, const Complex* coefficients, std::size_t width) const {
  reinterpret_cast<LoopFunction>(const_cast<void*>(loop.entry))(banks, coefficients, assembler_->spill_memory(), width);
}

#else

class NativeRoutine::Assembler {};

NativeRoutine::NativeRoutine(const Routine& /*routine*/, std::span<const Complex> /*constants*/,
                             std::size_t /*lanes*/) {}

void NativeRoutine::run(const Loop& /*loop*/, const void* /*banks*/, const Complex* /*coefficients*/,
                        std::size_t /*width*/) const {}

#endif

NativeRoutine::~NativeRoutine() = default;

}  // namespace mandelreel
