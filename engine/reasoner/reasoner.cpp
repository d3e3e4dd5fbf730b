#include "engine/reasoner/reasoner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/reasoner/fact_base.hpp"
#include "engine/reasoner/firing_log.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {
namespace {

// Rules can also run away by matching ever more, or by building ever larger terms. Those bounds
// follow the two limits that users set.
constexpr std::uint64_t steps_a_firing = 250;
constexpr std::uint64_t bytes_a_fact = 256;

std::uint64_t saturated_product(std::uint64_t a, std::uint64_t b) {
  return a > UINT64_MAX / b ? UINT64_MAX : a * b;
}

class Reasoner {
 public:
  Reasoner(const Program& program, KnowledgeBase& facts, const ReasonerLimits& limits,
           const ExecutionHandler& execute, FiringLog* log)
      : program_(&program),
        facts_(&facts),
        limits_(limits),
        execute_(&execute),
        log_(log),
        max_instances_(saturated_product(std::max(limits.firings, limits.facts), 2)),
        fact_base_(facts),
        evaluator_(facts.terms()),
        matcher_(
            evaluator_,
            std::max<std::uint64_t>(saturated_product(limits.firings, steps_a_firing), 10'000'000),
            max_instances_),
        conflicts_(program.rules, facts.terms()),
        network_(program, facts, matcher_, conflicts_),
        firings_(program.rules.size()) {}

  void load(const std::vector<Fact>& facts) {
    auto position = program_->fact_positions.begin();
    program_->for_each_fact([&](std::size_t relation, std::span<const Term> terms) {
      insert(relation, terms.data(), LoggedFact::Origin::stated, *position++);
    });
    for (const Fact& fact : facts) {
      operands_.clear();
      for (const Value& argument : fact.arguments)
        operands_.push_back(facts_->terms().intern(argument));
      insert(facts_->relation_of(fact.predicate), operands_.data(), LoggedFact::Origin::given, {});
    }
  }

  void run() {
    const std::size_t initial_weight = facts_->terms().weight();
    try {
      network_.start();
      while (const std::optional<ConflictSet::Instance> instance = pick()) {
        ++firings_[instance->rule];
        if (all_firings_ % 256 == 0) stop_if_cancelled();
        if (++all_firings_ > limits_.firings)
          throw runaway(fmt::format("the limit of {} firings", limits_.firings), "--max-firings");
        const bool goes_on = fire(*instance);
        if (log_ != nullptr) log_->end_firing(facts_->terms());
        if (!goes_on) return;
        if (std::cmp_greater(new_facts_, limits_.facts))
          throw runaway(fmt::format("the limit of {} derived facts", limits_.facts), "--max-facts");
        if ((facts_->terms().weight() - initial_weight) / bytes_a_fact > limits_.facts + 100'000) {
          throw runaway("the limit on the size of the terms that they build", "--max-facts");
        }
        if (conflicts_.size() > max_instances_) throw MatchingLimit();
      }
    } catch (const MatchingLimit&) {
      throw runaway("the limit on the work of matching", "--max-firings");
    }
  }

 private:
  std::span<const FactRow> insert(std::size_t relation, const Term* terms,
                                  LoggedFact::Origin origin, const Position& position) {
    const std::span<const FactRow> added = fact_base_.insert(relation, terms);
    if (log_ != nullptr) log_->added(added, origin, position, *facts_);
    return added;
  }

  std::optional<ConflictSet::Instance> pick() {
    if (log_ != nullptr) log_->note_conflicts(conflicts_);
    return conflicts_.pick();
  }

  /// Blames the rule that fired most, or the one being matched if nothing has fired often.
  [[nodiscard]] Error runaway(const std::string& limit, std::string_view flag) const {
    const auto busiest =
        static_cast<std::size_t>(std::ranges::max_element(firings_) - firings_.begin());
    const std::size_t rule =
        firings_[busiest] > 1 || flag == "--max-facts" || all_firings_ > limits_.firings
            ? busiest
            : network_.current_rule();
    const RuleSource& source = *program_->rules[rule].source;
    return {source.position,
            fmt::format("the rules reached {}: {} fired {} times", limit, source.describe(),
                        firings_[rule]),
            fmt::format("if the rule does not loop, raise the limit with {}", flag)};
  }

  bool fire(const ConflictSet::Instance& instance) {
    const Rule& rule = program_->rules[instance.rule];
    slots_ = rule.source->slots;
    for (std::size_t i = 0; i < rule.variables.size(); ++i)
      slots_[rule.variables[i]] = instance.values[i];
    if (log_ != nullptr)
      log_->begin_firing(rule, network_.witnesses(instance.rule, instance.values), *facts_);
    const std::optional<Value> filter = network_.filter_of(instance.rule, instance.values);
    try {
      return std::ranges::all_of(rule.source->actions, [&](const AtomicAction& action) {
        if (action.kind == AtomicAction::Kind::execution) return execute(action, rule, filter);
        if (filter) {
          throw Error(action.position,
                      "this rule tests the values of rows, so it cannot change facts",
                      "the reasoner never sees rows; conclude ex:triple with Execute, and match "
                      "ex:triple in other rules");
        }
        change(action);
        return true;
      });
    } catch (const Error& error) {
      const Diagnostic placed = error.at(rule.source->position).diagnostic();
      throw Error(placed.position, rule.source->about(placed.message), placed.hint);
    }
  }

  bool execute(const AtomicAction& action, const Rule& rule, const std::optional<Value>& filter) {
    Execution execution{action.builtin, {}, filter, rule.source, action.position, all_firings_};
    execution.arguments.reserve(action.operands.size());
    for (const Operand& operand : action.operands) {
      execution.arguments.push_back(facts_->terms()[evaluator_.required(operand, slots_.data())]);
    }
    for (const Slot slot : action.has_aggregate ? std::span(rule.variables) : std::span<Slot>())
      execution.solution.emplace(slot, facts_->terms()[slots_[slot]]);
    if (log_ != nullptr) log_->executed(execution);
    return (*execute_)(std::move(execution));
  }

  void change(const AtomicAction& action) {
    using Kind = AtomicAction::Kind;
    operands_.clear();
    for (const Operand& operand : action.operands)
      operands_.push_back(evaluator_.required(operand, slots_.data()));
    if (action.kind == Kind::create) {
      slots_[action.operands[0].slot] =
          facts_->terms().intern(Value::local(fmt::format("new{}", ++objects_), "New()"));
    } else if (action.kind == Kind::look_up) {
      slots_[action.operands[2].slot] = look_up(action);
    } else if (action.kind == Kind::assertion) {
      const std::span<const FactRow> added =
          insert(action.relation, operands_.data(), LoggedFact::Origin::asserted, action.position);
      new_facts_ += std::ssize(added);
      network_.added(added);
    } else {
      const std::span<const FactRow> removed = fact_base_.select(action, operands_.data());
      new_facts_ -= std::ssize(removed);
      if (log_ != nullptr) log_->removed(removed);
      network_.remove(removed);
    }
  }

  /// Of several values, the least is taken.
  Term look_up(const AtomicAction& action) {
    std::optional<Term> least;
    for (const FactRow fact : fact_base_.select(action, operands_.data())) {
      const Term value = facts_->relation(fact.relation)[fact.row][2];
      if (!least || facts_->terms().precedes(value, *least)) least = value;
    }
    if (least) return *least;
    throw Error(action.position, fmt::format("the action variable gets no value: {} has no slot {}",
                                             paper_notation(facts_->terms()[operands_[0]]),
                                             paper_notation(facts_->terms()[operands_[1]])));
  }

  const Program* program_;
  KnowledgeBase* facts_;
  ReasonerLimits limits_;
  const ExecutionHandler* execute_;
  FiringLog* log_;
  std::size_t max_instances_;
  FactBase fact_base_;
  Evaluator evaluator_;
  Matcher matcher_;
  ConflictSet conflicts_;
  Network network_;
  std::vector<std::uint64_t> firings_;
  std::uint64_t all_firings_ = 0;
  std::int64_t new_facts_ = 0;
  std::uint64_t objects_ = 0;
  std::vector<Term> slots_;
  std::vector<Term> operands_;
};

}  // namespace

std::string paper_notation(const Execution& execution) {
  const std::string action = paper_notation(Fact::atom(execution.action->iri, execution.arguments));
  return execution.filter ? fmt::format("{} where {}", action, paper_notation(*execution.filter))
                          : action;
}

KnowledgeBase reason(const Program& program, const std::vector<Fact>& given,
                     const ReasonerLimits& limits, const ExecutionHandler& execute,
                     FiringLog* log) {
  KnowledgeBase facts(program.terms, program.predicates);
  {
    Reasoner reasoner(program, facts, limits, execute, log);
    reasoner.load(given);
    reasoner.run();
  }
  return facts;
}

}  // namespace rifd2rme
