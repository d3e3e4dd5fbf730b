#include "mapper/lowering/deferred_joins.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "algebra/functions/names.hpp"
#include "algebra/term_shape.hpp"
#include "engine/rule_bases.hpp"
#include "mapper/lowering/lowering.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
namespace {

/// Beyond this many pairs of facts for two patterns, the rest is not looked at.
constexpr std::size_t max_pairs = 2'000'000;

/// What can be told of a term without rows.
struct Analysed {
  TermShape shape;
  bool reads_rows = false;
  bool identifies_its_row = false;
};

class TermAnalyser {
 public:
  TermAnalyser(const TermTable& terms, const std::string& base, NameResolver& names)
      : terms_(&terms), base_(&base), names_(&names) {}

  /// Null for a row, a list, and a term with a fault, which is reported where it is used.
  const Analysed* operator()(Term term) {
    const auto [entry, is_new] = known_.try_emplace(term.identity);
    if (is_new) entry->second = analyse((*terms_)[term]);
    return entry->second ? &*entry->second : nullptr;
  }

 private:
  std::optional<Analysed> analyse(const Value& value) try {
    if (value.is_list() || is_row(value)) return std::nullopt;
    rule_.arguments = {value};
    names_->enter(rule_);
    const Construct construct =
        Lowering(*base_, *names_).lower(rule_, imply_joins(rule_, *base_, *names_).front());
    Analysed result{TermShape(construct.statements.front().terms.front()),
                    construct.pivot != nullptr};
    if (!result.shape.constant() && !result.shape.form()) return std::nullopt;
    if (!result.reads_rows || !result.shape.form()) return result;
    Key columns;
    for (const TermTemplate::Hole& hole : result.shape.form()->holes) {
      if (hole.cell.column()->alias == 0) columns.push_back(hole.cell.column()->number);
    }
    // A view's keys are not known, so the author is trusted to have made its nodes from one.
    const Table& table = *construct.pivot;
    result.identifies_its_row =
        table.is_unique(columns) ||
        (table.primary_key.empty() && !result.shape.form()->shape.is_literal());
    return result;
  } catch (const Error&) {
    return std::nullopt;
  }

  const TermTable* terms_;
  const std::string* base_;
  NameResolver* names_;
  /// Holds the term that is being lowered.
  ExecutableRule rule_{{.action = mapping_vocabulary().library->find(vocabulary::check),
                        .rule = std::make_shared<RuleSource>()}};
  std::map<std::uint32_t, std::optional<Analysed>> known_;
};

using Tuple = std::span<const Term>;
/// A column of one tuple and a column of another, which a match needs to be equal.
using ColumnPair = std::pair<std::size_t, std::size_t>;

bool has_deferred_term(Tuple tuple, const TermTable& terms) {
  return std::ranges::any_of(tuple, [&](Term term) { return terms[term].is_deferred(); });
}

class JoinChecker {
 public:
  JoinChecker(const Rule& rule, KnowledgeBase& facts, TermAnalyser& analyse)
      : source_(rule.source.get()), facts_(&facts), analyse_(&analyse) {
    for_each_pattern(rule.condition,
                     [&](const Pattern& pattern, std::size_t) { patterns_.push_back(&pattern); });
  }

  void check() {
    std::vector<std::vector<Tuple>> matches;
    matches.reserve(patterns_.size());
    for (const Pattern* pattern : patterns_) matches.push_back(match_constants(*pattern));
    for (std::size_t i = 0; i < patterns_.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const std::vector<ColumnPair> shared = shared_variables(*patterns_[j], *patterns_[i]);
        if (shared.empty()) continue;
        check_missed_matches(matches[j], matches[i], shared, *patterns_[i]);
        if (patterns_[i]->relation == patterns_[j]->relation)
          check_self_join(*patterns_[j], *patterns_[i], shared, matches[i]);
      }
    }
  }

 private:
  [[nodiscard]] const Value& value(Term term) const { return facts_->terms()[term]; }

  /// The facts that have the pattern's constants.
  std::vector<Tuple> match_constants(const Pattern& pattern) {
    std::vector<Term> wanted;
    std::vector<ColumnPair> constants;
    for (const Slot slot : pattern.slots) {
      if (source_->is_constant[slot]) constants.emplace_back(wanted.size(), wanted.size());
      wanted.push_back(source_->slots[slot]);
    }
    const Relation& relation = facts_->relation(pattern.relation);
    std::vector<Tuple> all;
    for (const Relation::Row row : relation.rows()) all.push_back(relation[row]);
    check_missed_matches({wanted}, all, constants, pattern);
    std::erase_if(all, [&](Tuple fact) {
      return std::ranges::any_of(
          constants, [&](ColumnPair pair) { return fact[pair.first] != wanted[pair.first]; });
    });
    return all;
  }

  [[nodiscard]] std::vector<ColumnPair> shared_variables(const Pattern& a, const Pattern& b) const {
    std::vector<ColumnPair> shared;
    for (std::size_t i = 0; i < a.slots.size(); ++i) {
      for (std::size_t j = 0; j < b.slots.size(); ++j) {
        if (a.slots[i] == b.slots[j] && !source_->is_constant[a.slots[i]])
          shared.emplace_back(i, j);
      }
    }
    return shared;
  }

  bool may_be_equal(Term a, Term b) {
    if (a == b) return true;
    if (!value(a).is_deferred() && !value(b).is_deferred()) return false;
    const Analysed* first = (*analyse_)(a);
    const Analysed* second = (*analyse_)(b);
    return first != nullptr && second != nullptr && first->shape.may_equal(second->shape);
  }

  /// The tuples that match none of `others` as they are written.
  static std::vector<Tuple> unmatched(const std::vector<Tuple>& tuples,
                                      const std::vector<Tuple>& others,
                                      const std::vector<ColumnPair>& columns,
                                      std::size_t ColumnPair::* own,
                                      std::size_t ColumnPair::* other) {
    const auto key_of = [&](Tuple tuple, std::size_t ColumnPair::* side) {
      std::vector<std::uint32_t> key;
      key.reserve(columns.size());
      for (const ColumnPair& pair : columns) key.push_back(tuple[pair.*side].identity);
      return key;
    };
    std::set<std::vector<std::uint32_t>> keys;
    for (const Tuple tuple : others) keys.insert(key_of(tuple, other));
    std::vector<Tuple> found;
    std::ranges::copy_if(tuples, std::back_inserter(found),
                         [&](Tuple tuple) { return !keys.contains(key_of(tuple, own)); });
    return found;
  }

  // Rules may use a deferred term as a name, to look up what other rules have said of it. So a fact
  // that matches another as it is written is left alone.
  void check_missed_matches(const std::vector<Tuple>& left, const std::vector<Tuple>& right,
                            const std::vector<ColumnPair>& columns, const Pattern& at) {
    const auto has_deferred = [&](Tuple tuple) {
      return has_deferred_term(tuple, facts_->terms());
    };
    if (std::ranges::none_of(left, has_deferred) && std::ranges::none_of(right, has_deferred))
      return;
    const std::vector<Tuple> others =
        unmatched(right, left, columns, &ColumnPair::second, &ColumnPair::first);
    std::size_t pairs = 0;
    for (const Tuple a : unmatched(left, right, columns, &ColumnPair::first, &ColumnPair::second)) {
      for (const Tuple b : others) {
        if (++pairs > max_pairs) return;
        if (!std::ranges::all_of(columns, [&](ColumnPair pair) {
              return may_be_equal(a[pair.first], b[pair.second]);
            }))
          continue;
        const ColumnPair differing = *std::ranges::find_if(
            columns, [&](ColumnPair pair) { return a[pair.first] != b[pair.second]; });
        throw missed_match(a[differing.first], b[differing.second], at);
      }
    }
  }

  Error missed_match(Term a, Term b, const Pattern& at) {
    const bool joins_rows = (*analyse_)(a)->reads_rows && (*analyse_)(b)->reads_rows;
    return {at.position,
            source_->about(fmt::format("this would have to match {} with {}, which the reasoner "
                                       "cannot tell without the database",
                                       paper_notation(value(a)), paper_notation(value(b)))),
            joins_rows
                ? std::string(join_hint)
                : "match each with a variable of its own, and add the condition ?one = ?other"};
  }

  // With `my:city(?a ?c) my:city(?b ?c)`, one fact matches both patterns, and so each row would be
  // paired only with itself.
  void check_self_join(const Pattern& first, const Pattern& second,
                       const std::vector<ColumnPair>& shared, const std::vector<Tuple>& facts) {
    const auto reads_rows = [&](Term term) {
      return value(term).is_deferred() && (*analyse_)(term) != nullptr &&
             (*analyse_)(term)->reads_rows;
    };
    for (const Tuple fact : facts) {
      std::optional<Term> joined_on;
      bool is_one_row = false;
      for (const auto& [left, right] : shared) {
        is_one_row = is_one_row || fact[left] != fact[right];
        if (!reads_rows(fact[left])) continue;
        joined_on = fact[left];
        is_one_row = is_one_row || (*analyse_)(fact[left])->identifies_its_row;
      }
      bool pairs_rows = false;
      for (std::size_t i = 0; i < fact.size(); ++i) {
        const Slot slot = first.slots[i];
        is_one_row = is_one_row || (source_->is_constant[slot] && source_->slots[slot] != fact[i]);
        pairs_rows = pairs_rows || (slot != second.slots[i] && reads_rows(fact[i]));
      }
      if (!joined_on || is_one_row || !pairs_rows) continue;
      throw Error(
          second.position,
          source_->about(fmt::format(
              "this joins rows on {}, but the reasoner would pair each row only with itself",
              paper_notation(value(*joined_on)))),
          std::string(join_hint));
    }
  }

  static constexpr std::string_view join_hint =
      "conclude triples, and match them with ex:triple in the condition, where a rule may be "
      "recursive; or join the rows with rm:follow or rm:join and rm:at";

  const RuleSource* source_;
  KnowledgeBase* facts_;
  TermAnalyser* analyse_;
  std::vector<const Pattern*> patterns_;
};

std::size_t uses_of(Slot slot, const std::vector<Operand>& operands) {
  std::size_t uses = 0;
  for (const Operand& operand : operands)
    for_each_slot(operand, [&](Slot used, const Position&) { uses += used == slot ? 1 : 0; });
  return uses;
}

std::size_t uses_of(Slot slot, const Conjunction& condition) {
  std::size_t uses = 0;
  for (const Pattern& pattern : condition.patterns)
    uses += static_cast<std::size_t>(std::ranges::count(pattern.slots, slot));
  for (const Test& test : condition.tests) uses += uses_of(slot, test.arguments);
  for (const Conjunction& negation : condition.negations) uses += uses_of(slot, negation);
  return uses;
}

// `rm:node("t" ?row) Not(Exists ?other (And(rm:node("t" ?other) TEST)))` seems to range over the
// other rows, but each `ex:data("t" ...)` in the test reads the first.
void refuse_second_row(const Rule& rule, const Program& program) {
  const Predicate node{Predicate::Form::atom, Value::iri(ns::rm("node")), 2};
  std::vector<const Pattern*> nodes;
  for_each_pattern(rule.condition, [&](const Pattern& pattern, std::size_t) {
    if (program.predicates[pattern.relation] == node) nodes.push_back(&pattern);
  });
  for (const Pattern* pattern : nodes) {
    const Slot variable = pattern->slots[1];
    const bool is_second = std::ranges::any_of(nodes, [&](const Pattern* other) {
      return other->slots[0] == pattern->slots[0] && other->slots[1] != variable;
    });
    std::size_t uses = uses_of(variable, rule.condition);
    for (const AtomicAction& action : rule.source->actions)
      uses += uses_of(variable, action.operands);
    if (!is_second || uses > 1) continue;
    throw Error(
        pattern->position,
        rule.source->about(fmt::format("{} does not range over other rows: in one rule, a table's "
                                       "name always stands for the same row",
                                       rule.source->variable_names[variable])),
        "match the other rows' triples with ex:triple; or name those rows with rm:followBack or "
        "rm:join, and test for one with rm:hasValue");
  }
}

/// By the relation's number.
std::vector<bool> relations_with_deferred_terms(const Program& program, KnowledgeBase& facts) {
  std::vector<bool> found(program.predicates.size());
  for (std::size_t number = 0; number < found.size(); ++number) {
    const Relation& relation = facts.relation(number);
    found[number] = std::ranges::any_of(relation.rows(), [&](Relation::Row row) {
      return has_deferred_term(relation[row], facts.terms());
    });
  }
  return found;
}

}  // namespace

void refuse_deferred_joins(const Program& program, KnowledgeBase& facts, const std::string& base,
                           NameResolver& names, Diagnostics& diagnostics) {
  TermAnalyser analyse(facts.terms(), base, names);
  std::vector<bool> has_deferred;
  for (const Rule& rule : program.rules) {
    if (is_built_in(rule.source->position)) continue;
    if (has_deferred.empty()) has_deferred = relations_with_deferred_terms(program, facts);
    // The checker reads all facts of each pattern, which most rules can be spared.
    bool meets_deferred = false;
    for_each_pattern(rule.condition, [&](const Pattern& pattern, std::size_t) {
      meets_deferred = meets_deferred || has_deferred[pattern.relation];
    });
    diagnostics.collect([&] {
      refuse_second_row(rule, program);
      if (meets_deferred) JoinChecker(rule, facts, analyse).check();
    });
  }
}

}  // namespace rifd2rme
