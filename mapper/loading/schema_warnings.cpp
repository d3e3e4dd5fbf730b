#include "mapper/loading/schema_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "database/schema.hpp"
#include "extractor/declarations/declared_facts.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// What each argument of a predicate names: a table (t), a column (c), a key (k), an SQL type (y),
/// or something else.
std::string_view roles_of(const Pattern& pattern, const Program& program) {
  static const std::map<std::string, std::string_view> all{
      {ns::ex("table"), "t"},    {ns::rm("view"), "t"},        {ns::ex("col"), "cty"},
      {ns::ex("nonFK"), "cty"},  {ns::ex("pk"), "kt"},         {ns::rm("unique"), "kt"},
      {ns::rm("notNull"), "ct"}, {ns::ex("fk"), "ktkt"},       {ns::ex("class"), "t"},
      {ns::rm("node"), "t-"},    {ns::ex("datatype_p"), "ct-"}};
  static const std::vector<Predicate> declared = declared_predicates();
  const Predicate& predicate = program.predicates[pattern.relation];
  if (std::ranges::count(declared, predicate) != 0) return predicate.arity == 2 ? "t-" : "ct-";
  const auto roles = all.find(predicate.name.text());
  return roles == all.end() || roles->second.size() != pattern.slots.size() ? "" : roles->second;
}

/// Where the rule has this text, from the pattern on.
Position position_of(const Value& name, const Pattern& pattern, const RuleSource& source) {
  for (const auto& [text, position] : source.strings) {
    if (text == name.text() && position.offset >= pattern.position.offset) return position;
  }
  return pattern.position;
}

/// RIF-DTB's tests of literals and strings are all false of a list.
void warn_of_keys_tested_as_literals(const Conjunction& condition, const std::set<Slot>& keys,
                                     const RuleSource& source, Diagnostics& diagnostics) {
  for (const Test& test : condition.tests) {
    if (test.predicate == nullptr) continue;
    const std::string name = short_name(test.predicate->iri);
    const auto key = std::ranges::find_if(test.arguments, [&](const Operand& argument) {
      return argument.function == nullptr && keys.contains(argument.slot);
    });
    if (key == test.arguments.end() || !name.starts_with("pred:") || name == "pred:list-contains" ||
        name.starts_with("pred:is-"))
      continue;
    diagnostics.warn(test.position,
                     fmt::format("{} is never true here: {} is a key, which is a list of columns",
                                 name, source.variable_names[key->slot]),
                     name == "pred:literal-not-identical"
                         ? "write Not(?one = ?other)"
                         : "take its columns one by one, with pred:list-contains");
  }
  for (const Conjunction& negation : condition.negations)
    warn_of_keys_tested_as_literals(negation, keys, source, diagnostics);
}

class NameChecker {
 public:
  NameChecker(const Program& program, const std::vector<Fact>& facts, Diagnostics& diagnostics)
      : program_(&program), diagnostics_(&diagnostics) {
    for (const Fact& fact : facts) {
      if (fact.predicate.name.text() != ns::ex("col")) continue;
      tables_.insert(fact.arguments[1].text());
      columns_[fact.arguments[1].text()].insert(fact.arguments[0].text());
      all_columns_.insert(fact.arguments[0].text());
      types_.insert(fact.arguments[2].text());
    }
  }

  void check(const Pattern& pattern, const RuleSource& source) {
    const std::string_view roles = roles_of(pattern, *program_);
    const auto constant = [&](std::size_t i) {
      return source.is_constant[pattern.slots[i]] ? &program_->terms[source.slots[pattern.slots[i]]]
                                                  : nullptr;
    };
    for (std::size_t i = 0; i < roles.size(); ++i) {
      const Value* name = constant(i);
      if (name == nullptr || roles[i] == '-') continue;
      if (roles[i] == 'y') {
        check_type(*name, pattern, source);
        continue;
      }
      if (roles[i] == 't') {
        require(*name, tables_, "table", "", pattern, source);
        continue;
      }
      const auto table =
          constant(i + 1) == nullptr ? columns_.end() : columns_.find(constant(i + 1)->text());
      const bool known = table != columns_.end();
      for (const Value& column : name->is_list() ? name->items() : std::span(name, 1)) {
        require(column, known ? table->second : all_columns_, "column",
                known ? " of table " + quote(table->first) : "", pattern, source);
      }
    }
  }

 private:
  // Rules may well provide for a type that this database does not have.
  void check_type(const Value& name, const Pattern& pattern, const RuleSource& source) {
    const std::string bare = bare_type_name(name.text());
    if (types_.contains(name.text()) || bare == name.text()) return;
    diagnostics_->warn(
        position_of(name, pattern, source),
        fmt::format("no column has the type {}: this never matches", quote(name.text())),
        fmt::format("a type is in upper case and has no size, as in {}", quote(bare)));
  }

  void require(const Value& name, const std::set<std::string>& known, std::string_view what,
               const std::string& owner, const Pattern& pattern, const RuleSource& source) {
    if (known.contains(name.text())) return;
    diagnostics_->warn(
        position_of(name, pattern, source),
        fmt::format("unknown {} {}{}: this never matches", what, quote(name.text()), owner),
        suggest(name.text(), {known.begin(), known.end()}));
  }

  const Program* program_;
  Diagnostics* diagnostics_;
  std::set<std::string> tables_;
  std::set<std::string> all_columns_;
  std::set<std::string> types_;
  std::map<std::string, std::set<std::string>> columns_;
};

}  // namespace

void warn_of_misread_keys(const Program& program, Diagnostics& diagnostics) {
  for (const Rule& rule : program.rules) {
    const RuleSource& source = *rule.source;
    std::set<Slot> keys;
    for_each_pattern(rule.condition, [&](const Pattern& pattern, std::size_t) {
      const std::string_view roles = roles_of(pattern, program);
      for (std::size_t i = 0; i < roles.size(); ++i) {
        const Slot slot = pattern.slots[i];
        if (roles[i] == 'k' && !source.is_constant[slot]) keys.insert(slot);
        if (roles[i] != 'k' || !source.is_constant[slot]) continue;
        const Value& key = program.terms[source.slots[slot]];
        if (!key.is_string()) continue;
        diagnostics.warn(position_of(key, pattern, source),
                         "a key is a list of columns: this never matches",
                         fmt::format("write List({})", quote(key.text())));
      }
    });
    warn_of_keys_tested_as_literals(rule.condition, keys, source, diagnostics);
  }
}

void check_names_in_conditions(const Program& program, const std::vector<Fact>& a_priori,
                               Diagnostics& diagnostics) {
  NameChecker checker(program, a_priori, diagnostics);
  for (const Rule& rule : program.rules) {
    for_each_pattern(rule.condition, [&](const Pattern& pattern, std::size_t) {
      checker.check(pattern, *rule.source);
    });
  }
}

}  // namespace rifd2rme
