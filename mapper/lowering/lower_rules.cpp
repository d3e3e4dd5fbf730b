#include "mapper/lowering/lower_rules.hpp"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "algebra/functions/names.hpp"
#include "algebra/rules/folding.hpp"
#include "engine/rule_bases.hpp"
#include "kb/support/text.hpp"
#include "mapper/lowering/data_rules.hpp"
#include "mapper/lowering/list_objects.hpp"
#include "mapper/lowering/lowering.hpp"
#include "mapper/lowering/validation.hpp"

namespace rifd2rme {

namespace {

class PlanLowering {
 public:
  PlanLowering(const Program& program, const std::string& base, NameResolver& names,
               Diagnostics& diagnostics)
      : program_(&program),
        base_(&base),
        names_(&names),
        diagnostics_(&diagnostics),
        lowering_(base, names),
        data_rules_(program, lowering_, names,
                    [this](const ExecutableRule& rule, const ExecutableRule& origin) {
                      add_row_rule(rule, origin);
                    }) {}

  void add(const ExecutableRule& rule) {
    if (!DataRuleLowering::aggregates(rule)) {
      reporting(rule, [&] { data_rules_.add(rule); });
      return;
    }
    const auto [entry, is_new] =
        aggregate_numbers_.try_emplace({rule.rule.get(), rule.position.offset}, aggregates_.size());
    if (is_new) aggregates_.emplace_back();
    aggregates_[entry->second].push_back(&rule);
  }

  RulePlan finish(const Ontology& ontology) && {
    for (const std::vector<const ExecutableRule*>& firings : aggregates_)
      reporting(*firings.front(), [&] { data_rules_.add_aggregate(firings); });
    plan_.program.rules = std::move(data_rules_.rules);
    expand_list_objects(plan_);
    for (const DataRule& rule : plan_.program.rules)
      reporting(*rule.head.origin, [&] { validate_head(rule.head); });
    std::erase_if(plan_.program.rules, [](const DataRule& rule) {
      return rule.head.origin->action->iri == vocabulary::check;
    });
    plan_.program.background = background_of(ontology);
    return std::move(plan_);
  }

 private:
  template <typename Work>
  void reporting(const ExecutableRule& rule, const Work& work) {
    names_->enter(rule);
    try {
      work();
    } catch (const Error& error) {
      diagnostics_->add(
          (is_built_in(rule.position) ? error : error.at(rule.position)).diagnostic());
    }
  }

  void add_row_rule(const ExecutableRule& rule, const ExecutableRule& origin) {
    for (RowPaths& paths : imply_joins(rule, *base_, *names_)) {
      Construct construct = lowering_.lower(rule, std::move(paths));
      Statement& statement = construct.statements.front();
      statement.origin = &origin;
      if (!statement.is_triple() || kind_of(statement.terms[Statement::object]) != TermKind::list) {
        keep(std::move(construct));
        continue;
      }
      for (Statement& part : list_statements(statement))
        keep({construct.input, {std::move(part)}, construct.pivot});
    }
  }

  /// OWL writes the inverse of a property as a blank node, whose triples other rules then match.
  void validate_head(Statement head) const {
    if (head.is_triple() && head.terms[Statement::predicate].constant().is_local())
      head.terms[Statement::predicate] = Expression::of(rdf_type());
    validate({{}, {std::move(head)}}, *names_);
  }

  void keep(Construct construct) {
    validate(construct, *names_);
    if (construct.statements.front().origin->action->iri != vocabulary::check)
      plan_.constructs.push_back(std::move(construct));
  }

  std::shared_ptr<const Background> background_of(const Ontology& ontology) {
    std::vector<Fact> facts;
    for (const Fact& fact : ontology.closure) {
      const auto predicate = program_->data_predicates.find(fact.predicate.name);
      const bool is_triple = fact.predicate == Predicate::frame();
      if (!is_triple && predicate == program_->data_predicates.end()) continue;
      std::vector<Value> terms;
      terms.reserve(fact.arguments.size());
      for (const Value& term : fact.arguments) terms.push_back(lowering_.in_output(term));
      facts.push_back(data_fact(is_triple ? "" : predicate->second->iri, std::move(terms)));
    }
    return std::make_shared<const Background>(std::move(facts));
  }

  const Program* program_;
  const std::string* base_;
  NameResolver* names_;
  Diagnostics* diagnostics_;
  Lowering lowering_;
  DataRuleLowering data_rules_;
  RulePlan plan_;
  std::vector<std::vector<const ExecutableRule*>> aggregates_;
  std::map<std::pair<const RuleSource*, std::size_t>, std::size_t> aggregate_numbers_;
};

TrivialTriples trivial_triples_in(const KnowledgeBase& facts) {
  TrivialTriples trivial;
  for (const std::vector<Value>& terms : facts.arguments_of(ns::rm("trivialObject"), 2))
    trivial.with_object.emplace(terms[0], terms[1]);
  for (const std::vector<Value>& terms : facts.arguments_of(ns::rm("trivialLoop"), 1))
    trivial.loops.insert(terms[0]);
  return trivial;
}

void warn_of_mapped_axioms(const RulePlan& plan, const Ontology& ontology,
                           Diagnostics& diagnostics) {
  std::set<Value> unsaid = ontology.axiom_predicates;
  for (const Construct& construct : plan.constructs) {
    const Statement& statement = construct.statements.front();
    if (!statement.is_triple()) continue;
    const Value& predicate = statement.terms[Statement::predicate].constant();
    if (unsaid.erase(predicate) == 0) continue;
    diagnostics.warn(statement.origin->position,
                     fmt::format("the mapping gives triples of {}, but only those of the ontology "
                                 "count as axioms",
                                 paper_notation(predicate)),
                     "export them, and give that file with --ontology too");
  }
}

}  // namespace

void warn_of_caveats(const std::vector<const Table*>& tables, Diagnostics& diagnostics) {
  std::set<std::string_view> read;
  for (const Table* table : tables) read.insert(table->name);
  for (const Table* table : tables) {
    for (const std::string& caveat : table->caveats)
      diagnostics.warn({}, fmt::format("{}: {}", table->describe(), caveat));
    const auto unread = std::ranges::find_if(
        table->child_tables, [&](const std::string& child) { return !read.contains(child); });
    if (unread == table->child_tables.end()) continue;
    diagnostics.warn({},
                     fmt::format("{} gives only its own rows, and not those of its child table {}",
                                 table->describe(), quote(*unread)),
                     "map the child tables too, or read the parent through rm:query or R2RML");
  }
}

RulePlan lower_rules(const Mapping& mapping, const Derivation& derivation, const Schema& schema,
                     Views& views, const LoweringOptions& options, Diagnostics& diagnostics) {
  NameResolver names(schema, views, options.strict, diagnostics);
  PlanLowering lowering(mapping.program, options.base, names, diagnostics);
  for (const ExecutableRule& rule : derivation.rules) lowering.add(rule);
  RulePlan plan = std::move(lowering).finish(mapping.ontology);
  plan.program.trivial = trivial_triples_in(derivation.facts);
  warn_of_mapped_axioms(plan, mapping.ontology, diagnostics);
  return plan;
}

}  // namespace rifd2rme
