// A formula's names are of three kinds. One that no step changes stands for its expression in c. One that each step
// sets before it reads it is only a name for a node. The rest are the *variables* that last from step to step.
#include "fractal/written/translation.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "base/text.h"

namespace mandelreel {
namespace {

/// The name of what the condition measures, where that has to be a variable. No formula can have this name.
constexpr const char* gauge_name = "#gauge";

using NamedTraits = std::vector<std::pair<std::string, Graph::InputTraits>>;

/// A step or the start, run on a graph of its own.
struct Pass {
  Program program;
  NamedOperands first;                   ///< The names after the start.
  NamedOperands last;                    ///< The names after the step.
  std::map<std::string, NodeId> inputs;  ///< The nodes of the names that change.
  std::vector<Clause> clauses;           ///< All hold while the orbit goes on.
  std::map<NodeId, std::string> unknowns;

  /// `step` is null for the start. The first of `changing` is the one whose degree is counted.
  Pass(const Written& written, const Expression* step, const NamedTraits& changing) {
    Graph& graph = program.graph;
    const WrittenFormula& formula = *written.formula;
    program.c = graph.input({.is_steady = true});
    for (const auto& [name, traits] : changing) inputs[name] = graph.input(traits);
    first = {{"c", {{&graph, program.c}}},
             {"i", Operand::literal(graph, {{}, Decimal(FloatExp(1))})},
             {"pi", {{&graph, graph.pi()}, 0, false, {std::numbers::pi, 0}}}};
    for (std::size_t i = 0; i < written.parameters.size(); ++i)
      first[formula.parameter_names[i]] = Operand::literal(graph, written.parameters[i]);
    for (const std::string_view name : words(formula.fractint ? FractintSource::unavailable : "")) {
      const NodeId unknown = graph.input();
      first['#' + (unknowns[unknown] = name)] = {{&graph, unknown}, -1};
    }
    const auto run = [&](const Expression& expression, NamedOperands& scope) {
      const Operand value = run_statements(expression, scope, graph, formula.has_statements());
      if (!expression.has_statements() && !expression.terms.empty()) scope["z"] = value;
    };
    if (formula.fractint) run(*formula.fractint->initial, first);
    if (formula.start) run(*formula.start, first);
    last = first;
    if (step == nullptr) return;
    for (const auto& [name, input] : inputs) last[name] = {{&graph, input}, name == changing.front().first ? 1 : -1};
    const Operand before = value_in(last, "z");
    run(*step, last);
    if (formula.condition) clauses = as_condition(run_statements(*formula.condition, last, graph, true)).clauses;
    std::erase_if(clauses, [](const Clause& clause) { return clause.holds == Graph::one; });
    last["previous"] = before;
  }
  Pass(const Pass&) = delete;
  Pass& operator=(const Pass&) = delete;
  ~Pass() = default;

  Operand value_in(const NamedOperands& scope, const std::string& name) {
    return scope.contains(name) ? scope.at(name) : Operand::literal(program.graph, {});
  }
  NodeId result(const std::string& name) { return value_in(last, name).symbol.id; }

  /// The changing names among some nodes.
  [[nodiscard]] std::set<std::string> names_among(const std::vector<NodeId>& nodes) const {
    std::set<std::string> names;
    for (const auto& [name, input] : inputs)
      std::ranges::binary_search(nodes, input) ? void(names.insert(name)) : void();
    return names;
  }
};

class Translator {
 public:
  Translator(const Written& written, bool is_julia, WrittenMap& map)
      : written_(written), formula_(*written.formula), map_(map) {
    for (std::size_t phase = 0; phase < formula_.steps.size(); ++phase) {
      if (phase == 0 || formula_.steps[phase] != formula_.steps[phase - 1])
        steps_.push_back(formula_.steps[phase].get());
      map.of_phase.push_back(steps_.size() - 1);
    }
    z_leads_ = is_julia || !formula_.condition || formula_.given_bailout || formula_.converge > 0;
    if (z_leads_) changing_.emplace_back("z", Graph::InputTraits{});
  }

  void run() {
    do run_steps();
    while (learn_from_steps());
    std::vector<NodeId> tested;
    for (const auto& pass : passes_) {
      tested.clear();
      for (const Clause& clause : pass->clauses) tested.push_back(clause.holds);
      keep(pass->names_among(pass->program.graph.closure(tested)));
    }
    const std::string lead = chosen_lead();
    keep({lead});
    const auto place = [&](const auto& each) { return each.first == lead ? 0 : each.second.is_discrete ? 2 : 1; };
    if (!traits_of(lead)) changing_.emplace_back(lead, Graph::InputTraits{});
    traits_of(lead)->is_discrete = false;
    std::ranges::stable_sort(changing_, {}, place);
    run_steps();
    take_bailout(lead);
    const std::string shown = variable_like("z").value_or(lead);
    const std::optional<std::string> gauged = take_gauge();
    std::ranges::stable_sort(changing_, {}, place);
    std::erase_if(changing_, [&](const auto& each) { return !kept_.contains(each.first); });
    if (changing_.size() > max_variables)
      throw ValueError(fmt::format("this formula keeps {} variables from step to step, and the limit is {}; keep fewer",
                                   changing_.size(), max_variables));
    map_.variables = changing_.size();
    map_.continuous =
        static_cast<std::size_t>(std::ranges::count_if(changing_, [&](const auto& each) { return place(each) < 2; }));
    map_.shown = number_of(shown);
    if (gauged) map_.gauge->variable = number_of(*gauged);
    for (const auto& pass : passes_) map_.programs.push_back(finished(*pass));
    Pass start(written_, nullptr, changing_);
    // A gauge that shrinks starts far above its limit.
    if (gauged)
      start.last[gauge_name] = {{&start.program.graph, start.program.graph.constant(map_.gauge->shrinks ? 1e6 : 0)}};
    map_.start = finished(start);
  }

 private:
  Graph::InputTraits* traits_of(const std::string& name) {
    const auto found = std::ranges::find(changing_, name, &NamedTraits::value_type::first);
    return found != changing_.end() ? &found->second : nullptr;
  }

  [[nodiscard]] std::size_t number_of(const std::string& name) const {
    return static_cast<std::size_t>(std::ranges::find(changing_, name, &NamedTraits::value_type::first) -
                                    changing_.begin());
  }

  void run_steps() {
    passes_.clear();
    for (const Expression* step : steps_) passes_.push_back(std::make_unique<Pass>(written_, step, changing_));
  }

  /// Every name is at first taken not to change, and one that does to be real and discrete, until a step shows
  /// otherwise. Returns whether one did.
  bool learn_from_steps() {
    const NamedTraits before = changing_;
    for (const auto& pass : passes_) {
      for (const auto& [name, value] : pass->last) {
        const Symbol first = pass->value_in(pass->first, name).symbol;
        if (traits_of(name) == nullptr && first.id == value.symbol.id) continue;
        if (traits_of(name) == nullptr) changing_.emplace_back(name, Graph::InputTraits{true, true, false});
        Graph::InputTraits& traits = *traits_of(name);
        traits.is_real &= first.node().is_real && value.symbol.node().is_real;
        traits.is_discrete &= first.node().is_discrete && value.symbol.node().is_discrete;
      }
    }
    return changing_ != before;
  }

  /// The names, and all that they are computed from in earlier steps. `is_continuous` leaves out the names that act
  /// only through conditions.
  std::set<std::string> sources_of(std::set<std::string> names, bool is_continuous) {
    for (std::size_t known = 0; std::exchange(known, names.size()) != names.size();) {
      for (const auto& pass : passes_) {
        std::vector<NodeId> results;
        results.reserve(names.size());
        for (const std::string& name : names) results.push_back(pass->result(name));
        const Graph& graph = pass->program.graph;
        names.merge(pass->names_among(is_continuous ? graph.continuous_closure(results) : graph.closure(results)));
      }
    }
    return names;
  }

  void keep(const std::set<std::string>& names) { kept_.merge(sources_of(names, false)); }

  /// The variable whose derivative tells how far apart the samples' orbits are: z if it will serve, and otherwise the
  /// one that moves the most others.
  std::string chosen_lead() {
    if (z_leads_) return "z";
    std::map<std::string, std::set<std::string>> sources;
    for (const auto& [name, traits] : changing_) {
      if (traits.is_discrete || (!kept_.contains(name) && name != "z")) continue;
      std::set<std::string> read;
      for (const auto& pass : passes_) {
        const NodeId result = pass->result(name);
        read.merge(pass->names_among(pass->program.graph.continuous_closure(std::span(&result, 1))));
      }
      sources[name] = sources_of(read, true);
    }
    const auto merit = [&](const auto& each) {
      const auto moved =
          std::ranges::count_if(sources, [&](const auto& other) { return other.second.contains(each.first); });
      return std::tuple(each.second.contains(each.first), moved, !traits_of(each.first)->is_real, each.first == "z");
    };
    if (sources.empty()) return "z";
    const std::string best = std::ranges::max_element(sources, {}, merit)->first;
    // Where z is put together afresh from real parts, only its derivative has both directions.
    const bool z_serves = sources.contains("z") && sources["z"].contains(best) && !sources["z"].contains("z") &&
                          traits_of(best)->is_real && !traits_of("z")->is_real;
    return z_serves ? "z" : best;
  }

  /// A kept variable that equals a changing name after every step. The name itself is kept if no other does.
  std::optional<std::string> variable_like(const std::string& name) {
    const Graph::InputTraits* traits = traits_of(name);
    if (traits == nullptr) return std::nullopt;
    const auto is_equal = [&](const std::string& other) {
      return std::ranges::all_of(passes_, [&](const auto& pass) { return pass->result(other) == pass->result(name); });
    };
    if (const auto found = std::ranges::find_if(kept_, is_equal); found != kept_.end() && !kept_.contains(name))
      return *found;
    keep({name});
    return name;
  }

  /// A clause that limits the leading variable's modulus becomes the bailout, which is quicker to test.
  void take_bailout(const std::string& lead) {
    Pass& pass = *passes_.front();
    const auto found = std::ranges::find_if(pass.clauses, [&](const Clause& clause) {
      const std::optional<Limit>& limit = clause.limit;
      return limit && limit->is_upper && limit->measure.part == Measure::Part::modulus &&
             limit->measured == pass.result(lead) && limit->radius() > 1e-3 &&
             limit->radius() < WrittenFormula::max_bailout;
    });
    if (found == pass.clauses.end() || passes_.size() > 1 || formula_.given_bailout) return;
    const Limit limit = found->limit.value();
    pass.clauses.erase(found);
    const Symbol bound{&pass.program.graph, limit.bound};
    pass.program.margins[0] =
        ((limit.is_squared ? bound : bound * bound) - squared_modulus(bound.other(limit.measured))).id;
    map_.bailout = limit.radius();
    map_.bailout_norm = limit.is_squared ? limit.bound_value : limit.bound_value * limit.bound_value;
    if (!limit.holds_at_bound) map_.bailout_norm = std::nextafter(map_.bailout_norm, 0);
  }

  /// Makes a gauge of the first limit that is left. Returns the name of its variable.
  std::optional<std::string> take_gauge() {
    const auto has_limit = [](const Clause& clause) { return clause.limit.has_value(); };
    for (const auto& pass : passes_) {
      const auto found = std::ranges::find_if(pass->clauses, has_limit);
      if (found == pass->clauses.end()) return map_.gauge = std::nullopt, std::nullopt;
      const Limit limit = found->limit.value();
      map_.gauge = Gauge{0, limit.measure, limit.radius(), !limit.is_upper};
      pass->last[gauge_name] = {{&pass->program.graph, limit.measured}};
      pass->inputs[gauge_name] = pass->program.graph.input();
    }
    changing_.emplace_back(gauge_name, Graph::InputTraits{});
    return variable_like(gauge_name);
  }

  Program finished(Pass& pass) {
    Program& program = pass.program;
    Graph& graph = program.graph;
    for (const auto& [name, traits] : changing_) {
      program.variables.push_back(pass.inputs.at(name));
      program.results.push_back(pass.result(name));
    }
    program.degree = pass.value_in(pass.last, changing_.front().first).degree;
    NodeId goes_on = Graph::one;
    for (const Clause& clause : pass.clauses) goes_on = graph.multiply(goes_on, clause.holds);
    if (goes_on != Graph::one) program.margins[2] = graph.subtract(goes_on, Graph::one);
    map_.has_condition |= goes_on != Graph::one;
    std::vector<NodeId> outputs = program.results;
    outputs.push_back(goes_on);
    const std::vector<NodeId> needed = graph.closure(outputs);
    if (needed.size() > max_operations)
      throw ValueError(
          fmt::format("this formula takes over {} operations a step; write it more simply", max_operations));
    for (const auto& [input, name] : pass.unknowns) {
      if (std::ranges::binary_search(needed, input))
        throw ValueError(fmt::format("this formula reads {}, {}, so it has no picture in the plane; choose another",
                                     name,
                                     name == "rand" ? "a random number" : "which depends on the screen's pixels"));
    }
    return std::move(program);
  }

  const Written& written_;
  const WrittenFormula& formula_;
  WrittenMap& map_;
  std::vector<const Expression*> steps_;
  bool z_leads_ = false;
  NamedTraits changing_;
  std::set<std::string> kept_;  ///< The changing names that are variables.
  std::vector<std::unique_ptr<Pass>> passes_;
};

}  // namespace

void translate(const Written& written, bool is_julia, WrittenMap& map) { Translator(written, is_julia, map).run(); }

}  // namespace mandelreel
