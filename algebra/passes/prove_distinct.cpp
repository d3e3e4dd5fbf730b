// A statement comes once if its terms tell which rows it came from, and no other rule can make it.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <deque>
#include <map>
#include <set>
#include <unordered_map>

#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"
#include "algebra/term_shape.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

struct Candidate {
  Statement* statement = nullptr;
  const JoinChain* chain = nullptr;
  Shapes terms;
};

/// Works out whether a statement's terms determine the row of each table that it comes from. It
/// tries the schema first, then cheap facts, and last has the terms of a table's rows compared.
class RowProof {
 public:
  RowProof(const Candidate& candidate, DataFacts& facts)
      : candidate_(&candidate),
        facts_(&facts),
        known_{.has_distinct_lexical_forms = [&facts](const ColumnRef& column) {
          return facts.has_distinct_lexical_forms(column);
        }} {}

  bool comes_once() {
    if (std::ranges::any_of(candidate_->statement->terms,
                            [](const Expression& term) { return contains(term, Operator::each); }))
      return false;
    if (reveal({}) || reveal([&](const Expression& cell) {
          return may_help(cell) && facts_->has_only_digits(*cell.column());
        }))
      return true;
    for (const JoinStep& step : candidate_->chain->steps) {
      if (!known_.rows.contains(step.table().alias) && is_identified_in_the_data(step))
        known_.rows.insert(step.table().alias);
      if (are_all_determined()) return true;
    }
    return false;
  }

 private:
  bool reveal(const std::function<bool(const Expression&)>& has_only_digits) {
    for (const TermShape& term : candidate_->terms) {
      for (const Expression* cell : term.revealed_cells(has_only_digits)) {
        if (cell->column() != nullptr) known_.lexical_forms.insert(*cell->column());
      }
    }
    return are_all_determined();
  }

  bool are_all_determined() {
    known_.rows = determined_aliases(*candidate_->chain, known_);
    return known_.rows.size() == candidate_->chain->steps.size();
  }

  /// Whether the terms have a whole key of the cell's table.
  [[nodiscard]] bool may_help(const Expression& cell) const {
    if (cell.column() == nullptr) return false;
    Key columns;
    for (const Expression& term : candidate_->statement->terms) {
      for_each_column(term, [&](const ColumnRef& column) {
        if (column.alias == cell.column()->alias) columns.push_back(column.number);
      });
    }
    return cell.column()->table->is_unique(columns);
  }

  /// A subject is most often shared by other statements, so it is tried alone first.
  bool is_identified_in_the_data(const JoinStep& step) {
    if (!step.source.inputs.empty() || step.is(Join::Kind::key_test)) return false;
    const auto is_own = [&](const TermTemplate::Hole& hole) {
      const ColumnRef* column = hole.cell.column();
      return column != nullptr && column->alias == step.table().alias &&
             !column->description().is_hidden;
    };
    std::vector<const TermTemplate*> terms;
    for (const TermShape& term : candidate_->terms) {
      const std::optional<TermTemplate>& form = term.form();
      if (!form || form->may_be_converted || form->holes.empty() ||
          !std::ranges::all_of(form->holes, is_own))
        continue;
      // A term that has all the cells of an earlier one is most often another statement's subject.
      std::erase_if(terms, [&](const TermTemplate* earlier) {
        return std::ranges::all_of(earlier->holes, [&](const TermTemplate::Hole& hole) {
          return std::ranges::count(form->holes, hole.cell, &TermTemplate::Hole::cell) != 0;
        });
      });
      terms.push_back(&*form);
      if (facts_->identify_rows(*step.table().table, terms)) return true;
    }
    return false;
  }

  const Candidate* candidate_;
  DataFacts* facts_;
  RowKnowledge known_;
};

void mark_if_overlapping(Candidate& a, Candidate& b) {
  if (a.statement->may_repeat && b.statement->may_repeat) return;
  if (std::ranges::equal(a.terms, b.terms, &TermShape::may_equal))
    a.statement->may_repeat = b.statement->may_repeat = true;
}

/// Compares each of one group with each of another, or of the same. Past the `budget` of pairs it
/// assumes that they overlap, which costs only the removal of duplicates.
void compare_groups(const std::vector<Candidate*>& some, const std::vector<Candidate*>& others,
                    std::size_t& budget) {
  const std::size_t pairs = some.size() * others.size();
  if (pairs > budget) {
    for (Candidate* one : others) one->statement->may_repeat = true;
    for (Candidate* one : some) one->statement->may_repeat = true;
    return;
  }
  budget -= pairs;
  for (Candidate* one : some) {
    for (Candidate* other : others) {
      if (one == other) break;
      mark_if_overlapping(*one, *other);
    }
  }
}

/// Splits the candidates by their constants, place by place, so that few pairs are compared.
void mark_overlaps(const std::vector<Candidate*>& candidates,
                   std::span<const std::size_t> positions, std::size_t& budget) {
  if (candidates.size() < 2) return;
  std::unordered_map<Value, std::vector<Candidate*>, ValueHash> by_constant;
  std::vector<Candidate*> open;
  for (Candidate* candidate : candidates) {
    const bool is_constant =
        !positions.empty() && candidate->terms.at(positions.front()).constant();
    (is_constant ? by_constant[candidate->terms.at(positions.front()).constant().value()] : open)
        .push_back(candidate);
  }
  if (positions.empty()) {
    compare_groups(open, open, budget);
    return;
  }
  mark_overlaps(open, positions.subspan(1), budget);
  std::vector<Candidate*> fixed;
  for (const auto& [constant, group] : by_constant) {
    mark_overlaps(group, positions.subspan(1), budget);
    fixed.insert(fixed.end(), group.begin(), group.end());
  }
  compare_groups(open, fixed, budget);
}

}  // namespace

void prove_distinct(Constructs& constructs, DataFacts& facts) {
  std::deque<JoinChain> chains;
  std::deque<Candidate> candidates;
  std::vector<Candidate*> all;
  for (Construct& construct : constructs) {
    const JoinChain& chain = chains.emplace_back(JoinChain::of(construct.input));
    for (Statement& statement : construct.statements) {
      statement.may_repeat = false;
      if (!statement.is_error)
        all.push_back(
            &candidates.emplace_back(Candidate{&statement, &chain, shapes_of(statement)}));
    }
  }
  constexpr std::array positions{Statement::predicate, Statement::object, Statement::subject,
                                 Statement::graph};
  std::size_t budget = 10'000'000 + (100 * all.size());
  mark_overlaps(all, positions, budget);

  for (const Candidate& candidate : candidates) {
    bool& may_repeat = candidate.statement->may_repeat;
    may_repeat = may_repeat || !RowProof(candidate, facts).comes_once();
  }
  for (Construct& construct : constructs) {
    const auto repeating = static_cast<std::size_t>(
        std::ranges::count_if(construct.statements, &Statement::may_repeat));
    construct.note(repeating == 0
                       ? "prove-distinct: no statement can repeat"
                       : fmt::format("prove-distinct: duplicates are removed for {} of {}",
                                     repeating, count_of(construct.statements.size(), "rule")));
  }
}

}  // namespace rifd2rme
