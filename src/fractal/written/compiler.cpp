// A result's offset from the reference orbit is its linear part plus its *rest*. The linear part has the reference's
// own derivatives as coefficients, which come from multiprecision. Summed operation by operation, its terms would
// cancel near a critical point. The terms of the rest do not.
#include "fractal/written/compiler.h"

#include <algorithm>
#include <cmath>

#include "fractal/written/derivatives.h"
#include "fractal/written/exact_program.h"
#include "fractal/written/operations.h"
#include "fractal/written/seams.h"

namespace mandelreel {
namespace {

class ProgramCompiler {
 public:
  ProgramCompiler(Program& program, const WrittenMap& map)
      : program_(program),
        graph_(program.graph),
        derivatives_(graph_, program.results),
        map_(map),
        analytic_(map.analytic) {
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
      addresses_[moves[inputs_[i]] = graph_.input({.is_steady = inputs_[i] == program_.c})] = address_of(i, part);
    return moves;
  }

  static void put(Outputs& outputs, std::span<const NodeId> nodes, Bank bank, ValuePart part) {
    for (std::size_t i = 0; i < nodes.size(); ++i) outputs.emplace_back(nodes[i], Address{bank, register_of(i, part)});
  }

  Routine routine(const Outputs& outputs) { return {graph_, addresses_, outputs, program_.shared}; }

  void add_slopes() {
    const std::size_t rows = map_.continuous;
    program_.slopes.resize(rows * (rows + 1));
    for (std::size_t column = 0; column <= rows; ++column) {
      const NodeId input = column < rows ? inputs_[column] : program_.c;
      for (std::size_t axis = 0; axis < (analytic_ ? 1 : 2); ++axis) {
        const NodeId move = axis == 0 ? Graph::one : graph_.constant(0, 1);
        const std::vector<NodeId> moved = derivatives_.along({{{input, move}}}, program_.results);
        for (std::size_t row = 0; row < rows; ++row) program_.slopes[row * (rows + 1) + column][axis] = moved[row];
      }
    }
  }

  /// The operands of some operations, on the way to the results.
  [[nodiscard]] std::vector<NodeId> operands_of(std::initializer_list<Op> ops) const {
    std::vector<NodeId> operands;
    for (const NodeId id : program_.varying) {
      if (std::ranges::count(ops, graph_[id].op) > 0 && !graph_[id].is_discrete &&
          std::ranges::count(operands, graph_[id].x) == 0)
        operands.push_back(graph_[id].x);
    }
    return operands;
  }

  void add_plain_routines(const Moves& along, const Moves& down) {
    Outputs plain;
    put(plain, program_.results, Bank::next, ValuePart::value);
    put(plain, derivatives_.along({along}, program_.results), Bank::next, ValuePart::along);
    if (!analytic_) put(plain, derivatives_.along({down}, program_.results), Bank::next, ValuePart::down);
    if (map_.has_condition) put(plain, std::span(program_.margins).last(1), Bank::notes, ValuePart::value);
    program_.plain = routine(plain);

    Outputs watched = plain;
    Moves errors = moves_in(ValuePart::error);
    const NodeId rounding = errors[Derivatives::sums] = graph_.constant(step_rounding.re, step_rounding.im);
    errors[program_.c] = graph_.multiply(rounding, program_.c);
    std::vector<NodeId> moved = derivatives_.along({errors}, program_.results);
    for (std::size_t i = 0; i < moved.size(); ++i)
      moved[i] =
          i < map_.continuous ? graph_.add(moved[i], graph_.multiply(rounding, program_.results[i])) : Graph::zero;
    put(watched, moved, Bank::next, ValuePart::error);
    program_.watched = routine(watched);

    if (!map_.has_series()) return;
    std::vector<NodeId> singular = operands_of({Op::reciprocal, Op::log, Op::sqrt});
    std::erase_if(singular, [&](NodeId id) { return graph_[id].op == Op::exp; });
    put(plain, singular, Bank::notes, ValuePart::value);
    put(plain, derivatives_.along({along}, singular), Bank::notes, ValuePart::along);
    program_.probing = routine(plain);
    program_.singular_values = singular.size();
  }

  [[nodiscard]] Perturbed perturbation_of(NodeId id) const {
    const Symbol itself{&graph_, id};
    if (!graph_[id].is_discrete) return perturbed_.at(id);
    return {itself.on_reference(), {&graph_, Graph::zero}, {&graph_, Graph::zero}, itself.on_reference()};
  }

  /// Works out the perturbation of the `wanted` nodes and all before them.
  void perturb(std::span<const NodeId> wanted) {
    const Moves offsets = moves_in(ValuePart::value);
    const auto on_reference = [&](NodeId id) { return graph_.reference(id); };
    const std::vector<NodeId> order = graph_.closure(wanted, Varies::by_sample);
    const std::vector<NodeId> linear = derivatives_.along({offsets, on_reference, on_reference}, program_.results);
    for (const NodeId id : order) {
      const Graph::Node node = graph_[id];
      if (node.is_discrete) continue;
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

  /// A node whose parts have the signs of a sample's own value.
  [[nodiscard]] NodeId signs_of(NodeId id) const {
    const Perturbed value = perturbation_of(id);
    if (value.offset.node().varies != Varies::by_sample) return value.reference.id;
    return graph_.binary(Op::beside, value.reference.id, value.offset.id);
  }

  /// The last margin as each sample has it, and not as the reference does.
  [[nodiscard]] NodeId own_margin(const Seams& seams) const {
    std::map<NodeId, NodeId> own;
    const auto value = [&](NodeId id) { return own.contains(id) ? own[id] : graph_.reference(id); };
    for (const NodeId id : seams.ending) {
      const Graph::Node node = graph_[id];
      own[id] = !graph_[node.x].is_discrete ? graph_.unary(node.op, signs_of(node.x))
                : node.op == Op::add        ? graph_.add(value(node.x), value(node.y))
                : node.op == Op::subtract   ? graph_.subtract(value(node.x), value(node.y))
                : node.op == Op::multiply   ? graph_.multiply(value(node.x), value(node.y))
                                            : graph_.binary(node.op, value(node.x), value(node.y));
    }
    return value(program_.margins[2]);
  }

  void add_perturbed_routines(const Moves& along, const Moves& down) {
    const Seams seams(program_);
    std::vector<NodeId> wanted = derivatives_.coefficients();
    wanted.insert(wanted.end(), program_.varying.begin(), program_.varying.end());
    for (const Seams::Seam& seam : seams.all) wanted.push_back(seam.test);
    for (const Seams::Seam& cut : seams.cuts) wanted.push_back(imaginary_part({&graph_, cut.test}).id);
    perturb(wanted);

    const auto whole = [&](NodeId id) { return perturbation_of(id).whole.id; };
    const auto signs = [&](NodeId id) { return signs_of(id); };
    std::vector<NodeId> offsets;
    for (const NodeId result : program_.results) offsets.push_back(perturbation_of(result).offset.id);
    Outputs outputs;
    put(outputs, offsets, Bank::next, ValuePart::value);
    put(outputs, derivatives_.along({along, whole, signs}, program_.results), Bank::next, ValuePart::along);
    if (!analytic_)
      put(outputs, derivatives_.along({down, whole, signs}, program_.results), Bank::next, ValuePart::down);
    program_.perturbed = routine(outputs);

    std::vector<NodeId> notes{whole(program_.margins[0]), whole(program_.margins[1]), own_margin(seams)};
    const auto note = [&](Symbol value, NodeId guard) {
      notes.push_back(graph_.binary(Op::masked, value.id, graph_.reference(guard)));
    };
    for (const auto& [operand, guard] : seams.cuts) {
      const Symbol x{&graph_, operand};
      note(applied(Op::cut_side, x.on_reference()) * x.other(whole(imaginary_part(x).id)), guard);
    }
    for (const auto& [id, guard] : seams.all) {
      const Symbol test{&graph_, id};
      const Graph::Node node = test.node();
      note(negated(applied(node.op, test.other(signs_of(node.x))) - test.on_reference()) - test.constant(1), guard);
    }
    put(outputs, notes, Bank::notes, ValuePart::value);
    program_.judged = routine(outputs);
    program_.cuts = notes.size() - program_.margins.size();
  }

  Program& program_;
  Graph& graph_;
  Derivatives derivatives_;
  const WrittenMap& map_;
  bool analytic_;
  std::vector<NodeId> inputs_;  ///< The variables, and then c.
  std::map<NodeId, Address> addresses_;
  std::map<NodeId, Perturbed> perturbed_;
};

}  // namespace

void compile(Program& program, const WrittenMap& map) { ProgramCompiler(program, map).run(); }

}  // namespace mandelreel
