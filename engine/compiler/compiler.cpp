#include "engine/compiler/compiler.hpp"

#include <algorithm>
#include <climits>
#include <utility>

#include "engine/compiler/data_predicates.hpp"
#include "engine/compiler/normal_form.hpp"
#include "engine/compiler/prefixed_names.hpp"
#include "engine/compiler/safeness.hpp"
#include "kb/iri.hpp"
#include "kb/support/limits.hpp"

namespace rifd2rme {
namespace {

using syntax::Sentence;

/// Tells whether any term of a document calls a function that is always deferred.
class DeferralSearch {
 public:
  explicit DeferralSearch(const Library& library) : library_(&library) {}

  bool operator()(const syntax::Term& term) const {
    const Builtin* called = term.kind == syntax::Term::Kind::external
                                ? library_->find(term.terms.front().value.text())
                                : nullptr;
    return (called != nullptr && called->timing == Builtin::Timing::with_rows) || any(term.terms);
  }
  bool operator()(const syntax::Formula& formula) const {
    return any(formula.terms) || any(formula.parts);
  }
  bool operator()(const syntax::Action& action) const {
    return action.target && (*this)(*action.target);
  }
  bool operator()(const Sentence& sentence) const {
    return any(sentence.formulas) || any(sentence.actions) || any(sentence.children);
  }

 private:
  template <typename Part>
  [[nodiscard]] bool any(const std::vector<Part>& parts) const {
    return std::ranges::any_of(parts, *this);
  }

  const Library* library_;
};

std::string rule_id(const Sentence& sentence) {
  if (const auto& annotation = sentence.node.annotation; annotation && annotation->id)
    return annotation->id->text();
  return sentence.kind == Sentence::Kind::forall ? rule_id(sentence.children.front()) : "";
}

/// Local constants of two documents may be written alike, but executable rules go by the name.
void declare_data_predicates(const std::set<Value>& names, Program& program) {
  std::set<std::string> taken;
  for (const Value& name : names) {
    std::string text = name.is_iri() ? name.text() : paper_notation(name);
    while (!taken.insert(text).second) text += '\'';
    program.data_predicates[name] = std::make_shared<const Builtin>(
        Builtin{.iri = text, .role = Builtin::Role::predicate, .is_data_predicate = true});
  }
}

bool reads_data(const Conjunction& condition) {
  return std::ranges::any_of(condition.tests, matches_data) ||
         std::ranges::any_of(condition.negations, reads_data);
}

/// Such a rule fires once for all its matches in the data, and before there are any.
void refuse_changes_over_data(const RuleSource& source) {
  using Kind = AtomicAction::Kind;
  for (const AtomicAction& action : source.actions) {
    if (action.kind == Kind::execution || action.kind == Kind::look_up) continue;
    if (action.kind == Kind::create) {
      throw Error(action.position, "a rule over the data cannot use New()",
                  "make the node from the terms that identify it, with rm:blankNode or rm:iri");
    }
    throw Error(action.position,
                action.kind == Kind::assertion
                    ? "a rule over the data cannot assert a frame or a membership"
                    : "rules only add to the data: a rule over it cannot Retract or Modify",
                "conclude Execute(ex:triple(...)), or a predicate of your own");
  }
}

class Compiler {
 public:
  Compiler(const Vocabulary& vocabulary, Program& program, Diagnostics& diagnostics)
      : program_(&program),
        diagnostics_(&diagnostics),
        symbols_(vocabulary, program, diagnostics) {}

  void add(const Fact& fact) {
    program_->fact_relations.push_back(symbols_.relation(fact.predicate));
    program_->fact_positions.emplace_back();
    for (const Value& argument : fact.arguments)
      program_->fact_terms.push_back(program_->terms.intern(argument));
  }

  /// A rule's priority is that of the innermost group that states one.
  void add(const Sentence& sentence, std::optional<int> priority) {
    if (sentence.kind == Sentence::Kind::group) {
      for (const Sentence& child : sentence.children)
        add(child, sentence.priority ? sentence.priority : priority);
      return;
    }
    diagnostics_->stop_on_too_many_errors();
    try {
      add_rule(sentence, priority, {});
    } catch (const LimitError& error) {
      diagnostics_->add(error.diagnostic());
      throw ErrorsReported();
    } catch (const Error& error) {
      diagnostics_->add(error.at(sentence.node.position).diagnostic());
    }
  }

  /// Where facts are never retracted and the goal has no negation, the first match settles it, even
  /// if the rules never halt. Otherwise only the final state counts.
  void add_goal(const syntax::Formula& goal) {
    const bool only_grows = program_->only_grows();
    const std::size_t first = program_->rules.size();
    const Sentence rule{.node = {goal.node.position},
                        .kind = Sentence::Kind::implication,
                        .formulas = {goal},
                        .children = {{.kind = Sentence::Kind::block}}};
    const auto source = add_rule(
        rule, INT_MIN, {{.kind = AtomicAction::Kind::execution, .builtin = &goal_action()}});
    if (only_grows &&
        std::ranges::all_of(std::span(program_->rules).subspan(first),
                            [](const Rule& one) { return one.condition.negations.empty(); })) {
      source->priority = INT_MAX;
    }
  }

 private:
  std::shared_ptr<RuleSource> add_rule(const Sentence& written, std::optional<int> priority,
                                       std::vector<AtomicAction> actions) {
    const std::size_t errors = diagnostics_->errors();
    const std::string id = rule_id(written);
    auto source = std::make_shared<RuleSource>(RuleSource{.name = std::string(last_part_of(id)),
                                                          .position = written.node.position,
                                                          .priority = priority.value_or(0),
                                                          .id = id});
    RuleScope scope(*source, symbols_, program_->terms, *diagnostics_);

    std::vector<Slot> declared;
    Disjunction condition(1);
    const Sentence* part = &written;
    for (; !part->children.empty(); part = &part->children.front()) {
      for (const syntax::Term& variable : part->variables)
        declared.push_back(scope.declare(variable));
      for (const syntax::Formula& formula : part->formulas)
        condition = conjoin(std::move(condition), formula, scope);
    }
    source->actions = actions.empty() ? atomic_actions(*part, scope) : std::move(actions);

    if (std::ranges::any_of(condition, reads_data)) refuse_changes_over_data(*source);

    std::vector<Rule> rules;
    for (Conjunction& disjunct : condition) {
      const std::vector<bool> bound = bind_variables(disjunct, declared, program_->defers, scope);
      Rule& rule = rules.emplace_back(Rule{source, std::move(disjunct)});
      std::ranges::copy_if(declared, std::back_inserter(rule.variables),
                           [&](Slot slot) { return bound[slot]; });
    }
    if (diagnostics_->errors() != errors) {
      for (const AtomicAction& action : source->actions)
        program_->asserted_by_faulty_rules.push_back(action.relation);
    } else if (written.kind != Sentence::Kind::facts || priority || !add_initial_facts(*source)) {
      std::ranges::move(rules, std::back_inserter(program_->rules));
    }
    return source;
  }

  /// False if a fact holds a call or is of a data predicate, which only a firing can deal with.
  bool add_initial_facts(const RuleSource& source) {
    for (const AtomicAction& action : source.actions) {
      if (action.kind == AtomicAction::Kind::execution ||
          std::ranges::any_of(action.operands,
                              [](const Operand& operand) { return operand.function != nullptr; }))
        return false;
    }
    for (const AtomicAction& action : source.actions) {
      program_->fact_relations.push_back(action.relation);
      program_->fact_positions.push_back(action.position);
      for (const Operand& operand : action.operands)
        program_->fact_terms.push_back(source.slots[operand.slot]);
    }
    return true;
  }

  Program* program_;
  Diagnostics* diagnostics_;
  Symbols symbols_;
};

}  // namespace

const Builtin& goal_action() {
  static const Builtin action{.iri = ns::rm("goal"), .role = Builtin::Role::action};
  return action;
}

Program compile(const RuleSet& rules, const Vocabulary& vocabulary, Diagnostics& diagnostics,
                const syntax::Formula* goal) {
  Program program;
  if (vocabulary.library->find(triple_predicate().text()) != nullptr)
    declare_data_predicates(find_data_predicates(rules.documents, *vocabulary.library), program);
  program.defers = !program.data_predicates.empty() ||
                   std::ranges::any_of(rules.documents, [&](const syntax::Document& document) {
                     return document.group && DeferralSearch(*vocabulary.library)(*document.group);
                   });
  Compiler compiler(vocabulary, program, diagnostics);
  for (const Fact& fact : rules.facts) compiler.add(fact);
  for (const syntax::Document& document : rules.documents) {
    warn_of_prefixed_names(document, diagnostics);
    if (document.group) compiler.add(*document.group, std::nullopt);
  }
  if (goal != nullptr) compiler.add_goal(*goal);
  return program;
}

}  // namespace rifd2rme
