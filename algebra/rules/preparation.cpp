#include "algebra/rules/preparation.hpp"

#include <algorithm>

#include "algebra/rules/folding.hpp"
#include "algebra/rules/strata.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t max_specialised_rules = 100'000;

/// False if the body cannot hold.
bool fold_tests(Body& body) {
  for (Expression& test : std::exchange(body.tests, {})) {
    const std::optional<bool> answer = fold_test(test);
    if (answer == false) return false;
    if (!answer) body.tests.push_back(std::move(test));
  }
  std::erase_if(body.negations, [](Body& negation) { return !fold_tests(negation); });
  return true;
}

void exclude_trivial_conclusions(DataRule& rule, const TrivialTriples& trivial) {
  if (!rule.head.is_triple() || !rule.aggregations.empty()) return;
  const Expressions& terms = rule.head.terms;
  const auto exclude = [&](const Value& predicate, const Expression& object) {
    const Expression& own = terms[Statement::predicate];
    if (own.is_constant() && own.constant() != predicate) return;
    rule.body.tests.push_back({Operator::negation,
                               {{Operator::all,
                                 {{Operator::equal, {own, Expression::of(predicate)}},
                                  {Operator::equal, {terms[Statement::object], object}}}}}});
  };
  for (const auto& [predicate, object] : trivial.with_object)
    exclude(predicate, Expression::of(object));
  for (const Value& predicate : trivial.loops) exclude(predicate, terms[Statement::subject]);
}

/// The topics that have facts, or may have.
class Supply {
 public:
  Supply(const DataProgram& program, const Constructs& mapped) {
    for (const Construct& construct : mapped) {
      if (!construct.statements.front().is_error) add(Topic::of(construct.statements.front()));
    }
    for (const Fact& fact : program.background->all()) {
      if (!program.trivial.contains(fact)) add(Topic::of(fact));
    }
  }

  /// False if it was there.
  bool add(const Topic& topic) {
    const bool is_new = topics_.insert(topic).second;
    if (is_new) index_.add(topic, 0);
    return is_new;
  }
  [[nodiscard]] bool feeds(const DataRule& rule) const {
    return std::ranges::all_of(rule.body.atoms,
                               [&](const Atom& atom) { return index_.has_overlap(atom.topic()); });
  }
  [[nodiscard]] const std::set<Topic>& topics() const { return topics_; }

 private:
  std::set<Topic> topics_;
  TopicIndex<int> index_;
};

void set_aside_idle_rules(DataProgram& program, Supply supply) {
  std::vector<DataRule> rules = std::exchange(program.rules, {});
  TopicIndex<std::size_t> readers;
  std::vector<std::size_t> pending;
  for (const DataRule& rule : rules) {
    for (const Atom& atom : rule.body.atoms) readers.add(atom.topic(), pending.size());
    pending.push_back(pending.size());
  }
  std::vector<bool> is_live(rules.size());
  while (!pending.empty()) {
    const std::size_t number = pending.back();
    pending.pop_back();
    if (is_live[number] || !supply.feeds(rules[number])) continue;
    is_live[number] = true;
    if (rules[number].head.is_error) continue;
    if (const Topic topic = Topic::of(rules[number].head); supply.add(topic))
      readers.for_each_overlap(topic, [&](std::size_t reader) { pending.push_back(reader); });
  }
  for (std::size_t number = 0; number < rules.size(); ++number)
    (is_live[number] ? program.rules : program.idle_rules).push_back(std::move(rules[number]));
}

/// A rule that copies triples of any predicate would tie all topics together, and every negation
/// into a cycle. Where all predicates are known, it becomes a rule for each. The same goes for
/// classes.
class Specialiser {
 public:
  /// `position` is that of the predicate or of the class.
  explicit Specialiser(std::size_t position) : position_(position) {}

  void apply(std::vector<DataRule>& rules, Supply supply) const {
    std::size_t copying = 0;
    for (const DataRule& rule : rules) {
      if (copies(rule)) {
        ++copying;
      } else if (rule.head.is_triple()) {
        supply.add(Topic::of(rule.head));
      }
    }
    const std::optional<std::set<Value>> values = values_in(supply);
    if (copying == 0 || !values || copying * values->size() > max_specialised_rules) return;
    for (DataRule& rule : std::exchange(rules, {})) {
      if (!copies(rule)) {
        rules.push_back(std::move(rule));
        continue;
      }
      for (const Value& value : *values) {
        if (DataRule own = with_value(rule, value); fold_tests(own.body))
          rules.push_back(std::move(own));
      }
    }
  }

 private:
  [[nodiscard]] bool has_place(const Expressions& triple) const {
    return position_ == Statement::predicate ||
           triple[Statement::predicate].constant() == rdf_type();
  }

  [[nodiscard]] bool copies(const DataRule& rule) const {
    const Expressions& head = rule.head.terms;
    return rule.head.is_triple() && has_place(head) && head[position_].variable() != nullptr &&
           std::ranges::any_of(rule.body.atoms, [&](const Atom& atom) {
             return atom.relation.empty() && has_place(atom.terms) &&
                    atom.terms[position_] == head[position_];
           });
  }

  /// Nothing if they are not all known.
  [[nodiscard]] std::optional<std::set<Value>> values_in(const Supply& supply) const {
    std::set<Value> values;
    for (const Topic& topic : supply.topics()) {
      if (!topic.is_of_triples) continue;
      if (!topic.predicate) return std::nullopt;
      if (position_ != Statement::predicate && topic.predicate != rdf_type()) continue;
      const std::optional<Value>& value =
          position_ == Statement::predicate ? topic.predicate : topic.detail;
      if (!value) return std::nullopt;
      values.insert(*value);
    }
    return values;
  }

  [[nodiscard]] DataRule with_value(DataRule rule, const Value& value) const {
    const std::size_t variable = rule.head.terms[position_].variable()->number;
    const Expression constant = Expression::of(value);
    const auto fill = [&](Expression& expression) {
      substitute_variables(
          expression, [&](std::size_t number) { return number == variable ? &constant : nullptr; });
    };
    for_each_expression(rule.head, fill);
    for_each_body_expression(rule.body, fill);
    return rule;
  }

  std::size_t position_;
};

}  // namespace

void prepare_program(DataProgram& program, const Constructs& mapped) {
  if (program.rules.empty()) return;
  for (DataRule& rule : program.rules) exclude_trivial_conclusions(rule, program.trivial);
  std::erase_if(program.rules, [](DataRule& rule) { return !fold_tests(rule.body); });
  const Supply supply(program, mapped);
  set_aside_idle_rules(program, supply);
  for (const std::size_t position : {Statement::predicate, Statement::object})
    Specialiser(position).apply(program.rules, supply);
  stratify(program.rules);
}

}  // namespace rifd2rme
