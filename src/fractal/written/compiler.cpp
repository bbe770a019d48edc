// A result's offset from the reference orbit is its linear part plus its *rest*. The linear part has the reference's
// own derivatives as coefficients, which come from multiprecision. Summed operation by operation, its terms would
// cancel near a critical point. The terms of the rest do not.
#include "fractal/written/compiler.h"

#include <algorithm>
#include <cmath>

#include "fractal/written/derivatives.h"
#include "fractal/written/exact_program.h"
#include "fractal/written/operations.h"

namespace mandelreel {
namespace {

class ProgramCompiler {
 public:
  ProgramCompiler(Program& program, bool analytic)
      : program_(program), graph_(program.graph), derivatives_(graph_, program.results), analytic_(analytic) {
    inputs_ = program.variables;
    inputs_.push_back(program.c);
    for (const NodeId variable : program.variables) program.shared.coefficients.push_back(graph_.reference(variable));
    std::vector<NodeId> outputs = program.results;
    outputs.insert(outputs.end(), program.margins.begin(), program.margins.end());
    program.varying = graph_.closure(outputs, Varies::by_sample);
    for (std::size_t i = 0; i < inputs_.size(); ++i) addresses_[inputs_[i]] = address_of(i, ValuePart::value);
  }

  void run() {
    add_slopes();
    const Moves along = moves_in(ValuePart::along);
    const Moves down = moves_in(ValuePart::down);
    add_plain_routines(along, down);
    add_perturbed_routines(along, down);
    const ExactProgram exact(graph_, program_.shared.constants, 128);
    for (const NodeId id : program_.shared.constants) {
      const PartsExp value = program_.wide_constants.emplace_back(exact[id].parts());
      program_.constants.push_back({exact[id].is_finite() ? value.re.narrow() : std::nan(""), value.im.narrow()});
    }
  }

 private:
  using Moves = std::map<NodeId, NodeId>;
  using Outputs = std::vector<std::pair<NodeId, Address>>;

  /// The register of a part of input number `i`.
  [[nodiscard]] Address address_of(std::size_t i, ValuePart part) const {
    return inputs_[i] == program_.c ? Address{Bank::given, register_of(0, part)}
                                    : Address{Bank::now, register_of(i, part)};
  }

  /// A new input for this part of each of the formula's inputs. c has no register for its error.
  Moves moves_in(ValuePart part) {
    Moves moves;
    for (std::size_t i = 0; i < inputs_.size() - (part == ValuePart::error ? 1 : 0); ++i)
      addresses_[moves[inputs_[i]] = graph_.input()] = address_of(i, part);
    return moves;
  }

  static void put(Outputs& outputs, std::span<const NodeId> nodes, Bank bank, ValuePart part) {
    for (std::size_t i = 0; i < nodes.size(); ++i) outputs.emplace_back(nodes[i], Address{bank, register_of(i, part)});
  }

  Routine routine(const Outputs& outputs) { return {graph_, addresses_, outputs, program_.shared}; }

  void add_slopes() {
    program_.slopes.resize(program_.results.size() * inputs_.size());
    for (std::size_t column = 0; column < inputs_.size(); ++column) {
      for (std::size_t axis = 0; axis < (analytic_ ? 1 : 2); ++axis) {
        const NodeId move = axis == 0 ? Graph::one : graph_.constant(0, 1);
        const std::vector<NodeId> moved = derivatives_.along({{{inputs_[column], move}}}, program_.results);
        for (std::size_t row = 0; row < moved.size(); ++row)
          program_.slopes[row * inputs_.size() + column][axis] = moved[row];
      }
    }
  }

  /// The operands of some operations, on the way to the results.
  [[nodiscard]] std::vector<NodeId> operands_of(std::initializer_list<Op> ops) const {
    std::vector<NodeId> operands;
    for (const NodeId id : program_.varying) {
      if (std::ranges::count(ops, graph_[id].op) > 0 && std::ranges::count(operands, graph_[id].x) == 0)
        operands.push_back(graph_[id].x);
    }
    return operands;
  }

  void add_plain_routines(const Moves& along, const Moves& down) {
    Outputs plain;
    put(plain, program_.results, Bank::next, ValuePart::value);
    put(plain, derivatives_.along({along}, program_.results), Bank::next, ValuePart::along);
    if (!analytic_) put(plain, derivatives_.along({down}, program_.results), Bank::next, ValuePart::down);
    program_.plain = routine(plain);

    Outputs watched = plain;
    Moves errors = moves_in(ValuePart::error);
    const NodeId rounding = errors[Derivatives::sums] = graph_.constant(step_rounding.re, step_rounding.im);
    errors[program_.c] = graph_.multiply(rounding, program_.c);
    std::vector<NodeId> moved = derivatives_.along({errors}, program_.results);
    for (std::size_t i = 0; i < moved.size(); ++i)
      moved[i] = graph_.add(moved[i], graph_.multiply(rounding, program_.results[i]));
    put(watched, moved, Bank::next, ValuePart::error);
    program_.watched = routine(watched);

    if (!analytic_) return;
    std::vector<NodeId> singular = operands_of({Op::reciprocal, Op::log, Op::sqrt});
    std::erase_if(singular, [&](NodeId id) { return graph_[id].op == Op::exp; });
    put(plain, singular, Bank::notes, ValuePart::value);
    put(plain, derivatives_.along({along}, singular), Bank::notes, ValuePart::along);
    program_.probing = routine(plain);
    program_.singular_values = singular.size();
  }

  [[nodiscard]] Perturbed perturbation_of(NodeId id) const {
    const Symbol itself{&graph_, id};
    return graph_[id].varies == Varies::by_sample
               ? perturbed_.at(id)
               : Perturbed{itself, {&graph_, Graph::zero}, {&graph_, Graph::zero}, itself};
  }

  /// Works out the perturbation of the `wanted` nodes and all before them.
  void perturb(std::span<const NodeId> wanted) {
    const Moves offsets = moves_in(ValuePart::value);
    const auto on_reference = [&](NodeId id) { return graph_.reference(id); };
    const std::vector<NodeId> order = graph_.closure(wanted, Varies::by_sample);
    const std::vector<NodeId> linear = derivatives_.along({offsets, on_reference, on_reference}, program_.results);
    for (const NodeId id : order) {
      const Graph::Node node = graph_[id];
      Perturbed made{{&graph_, graph_.reference(id)}, {&graph_, Graph::zero}, {&graph_, Graph::zero}, {}};
      if (node.op == Op::input) {
        made.offset.id = offsets.at(id);
      } else {
        rules_of(node.op).perturb(perturbation_of(node.x), perturbation_of(node.y), made);
      }
      if (const auto result = std::ranges::find(program_.results, id); result != program_.results.end())
        made.offset = made.rest + made.rest.other(linear[static_cast<std::size_t>(result - program_.results.begin())]);
      if (made.whole.graph == nullptr) made.whole = made.reference + made.offset;
      perturbed_[id] = made;
    }
  }

  void add_perturbed_routines(const Moves& along, const Moves& down) {
    std::vector<NodeId> on_cuts = operands_of({Op::log, Op::sqrt});
    std::erase_if(on_cuts, [&](NodeId id) { return graph_[id].is_real; });
    std::vector<NodeId> wanted = derivatives_.coefficients();
    wanted.insert(wanted.end(), program_.varying.begin(), program_.varying.end());
    for (const NodeId id : on_cuts) wanted.push_back(imaginary_part({&graph_, id}).id);
    perturb(wanted);

    const auto whole = [&](NodeId id) { return perturbation_of(id).whole.id; };
    const auto signs = [&](NodeId id) {
      return graph_.binary(Op::beside, perturbation_of(id).reference.id, perturbation_of(id).offset.id);
    };
    std::vector<NodeId> offsets;
    for (const NodeId result : program_.results) offsets.push_back(perturbation_of(result).offset.id);
    Outputs outputs;
    put(outputs, offsets, Bank::next, ValuePart::value);
    put(outputs, derivatives_.along({along, whole, signs}, program_.results), Bank::next, ValuePart::along);
    if (!analytic_)
      put(outputs, derivatives_.along({down, whole, signs}, program_.results), Bank::next, ValuePart::down);
    program_.perturbed = routine(outputs);

    std::vector<NodeId> notes{whole(program_.margins[0]), whole(program_.margins[1])};
    for (const NodeId id : on_cuts) {
      const NodeId side = graph_.unary(Op::cut_side, graph_.reference(id));
      notes.push_back(graph_.multiply(side, whole(imaginary_part({&graph_, id}).id)));
    }
    put(outputs, notes, Bank::notes, ValuePart::value);
    program_.judged = routine(outputs);
    program_.cuts = on_cuts.size();
  }

  Program& program_;
  Graph& graph_;
  Derivatives derivatives_;
  bool analytic_;
  std::vector<NodeId> inputs_;  ///< The variables, and then c.
  std::map<NodeId, Address> addresses_;
  std::map<NodeId, Perturbed> perturbed_;
};

}  // namespace

void compile(Program& program, bool analytic) { ProgramCompiler(program, analytic).run(); }

}  // namespace mandelreel
