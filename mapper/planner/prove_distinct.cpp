// A statement comes once if its terms tell which rows it came from, and no other rule can make it.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <unordered_map>

#include "kb/support/text.hpp"
#include "mapper/planner/passes.hpp"
#include "mapper/planner/term_shape.hpp"

namespace rifd2rme {
namespace {

struct Candidate {
  Statement* statement = nullptr;
  std::array<TermShape, 4> terms;
};

/// Works out which rows of a scan a statement pins down.
class RowProof {
 public:
  RowProof(Database& database, bool in_any_state)
      : database_(&database), in_any_state_(in_any_state) {}

  bool comes_once(const Candidate& candidate, const Scan& scan) {
    for (const Expression& term : candidate.statement->terms) {
      if (contains(term, Expression::Kind::each)) return false;
    }
    std::set<CellRef> known;
    for (const TermShape& term : candidate.terms)
      std::ranges::copy(term.revealed_cells(), std::inserter(known, known.end()));
    std::vector<bool> pinned(scan.rows.size());
    std::set<CellRef> equated;
    for (bool progress = true; progress;) {
      progress = false;
      for (std::size_t row = 0; row < scan.rows.size(); ++row) {
        if (pinned[row] || !is_pinned(scan, row, pinned, known, equated)) continue;
        pinned[row] = progress = true;
        // A row that is known by its own key is there, so it tells the columns that led to it.
        const Row& joined = scan.rows[row];
        if (row == 0 || pinned[joined.from] || !scan.joins_exactly(row)) continue;
        for (const std::size_t column : joined.from_columns) equated.insert({joined.from, column});
      }
    }
    return std::ranges::count(pinned, false) == 0;
  }

 private:
  /// `known` are cells whose lexical form is known, and `equated` those whose value is.
  bool is_pinned(const Scan& scan, std::size_t row, const std::vector<bool>& pinned,
                 const std::set<CellRef>& known, const std::set<CellRef>& equated) {
    const Row& joined = scan.rows[row];
    const bool follows = row != 0 && pinned[joined.from];
    if (follows && scan.is_to_one(row)) return true;
    const auto is_settled = [&](std::size_t column) {
      return equated.contains({row, column}) ||
             (follows && std::ranges::count(joined.columns, column) != 0 &&
              scan.joins_exactly(row));
    };
    // The data is asked only about the columns of a key that is otherwise complete.
    const auto identifies = [&](const Key& key) {
      return !key.empty() && std::ranges::all_of(key, [&](std::size_t column) {
        return is_settled(column) || known.contains({row, column});
      }) && std::ranges::all_of(key, [&](std::size_t column) {
        return is_settled(column) || joined.access == Row::Access::key_test ||
               is_spelled_apart(*joined.table, column);
      });
    };
    return identifies(joined.table->primary_key) || identifies(joined.table->row_id) ||
           std::ranges::any_of(joined.table->unique_keys, identifies);
  }

  bool is_spelled_apart(const Table& table, std::size_t column) {
    const auto [entry, is_new] = spelled_apart_.try_emplace({&table, column});
    if (is_new) entry->second = database_->has_distinct_lexical_forms(table, column, in_any_state_);
    return entry->second;
  }

  Database* database_;
  bool in_any_state_;
  std::map<std::pair<const Table*, std::size_t>, bool> spelled_apart_;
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
void mark_overlaps(const std::vector<Candidate*>& candidates, std::span<const std::size_t> places,
                   std::size_t& budget) {
  if (candidates.size() < 2) return;
  std::unordered_map<Value, std::vector<Candidate*>, ValueHash> by_constant;
  std::vector<Candidate*> open;
  for (Candidate* candidate : candidates) {
    const bool is_constant = !places.empty() && candidate->terms.at(places.front()).constant();
    (is_constant ? by_constant[candidate->terms.at(places.front()).constant().value()] : open)
        .push_back(candidate);
  }
  if (places.empty()) {
    compare_groups(open, open, budget);
    return;
  }
  mark_overlaps(open, places.subspan(1), budget);
  std::vector<Candidate*> fixed;
  for (const auto& [constant, group] : by_constant) {
    mark_overlaps(group, places.subspan(1), budget);
    fixed.insert(fixed.end(), group.begin(), group.end());
  }
  compare_groups(open, fixed, budget);
}

}  // namespace

void prove_distinct(Plan& plan, Database& database, bool in_any_state) {
  RowProof proof(database, in_any_state);
  std::deque<Candidate> candidates;
  std::vector<Candidate*> all;
  for (Scan& scan : plan.scans) {
    for (Statement& statement : scan.statements) {
      statement.may_repeat = false;
      if (statement.is_error) continue;
      Candidate& candidate = *all.emplace_back(&candidates.emplace_back(Candidate{&statement, {}}));
      for (std::size_t i = 0; i < statement.terms.size(); ++i)
        candidate.terms.at(i) = TermShape(statement.terms[i], scan);
      statement.may_repeat = !proof.comes_once(candidate, scan);
    }
  }
  constexpr std::array places{Statement::predicate, Statement::object, Statement::subject,
                              Statement::graph};
  std::size_t budget = 10'000'000 + (100 * all.size());
  mark_overlaps(all, places, budget);

  for (Scan& scan : plan.scans) {
    const auto repeating =
        static_cast<std::size_t>(std::ranges::count_if(scan.statements, &Statement::may_repeat));
    scan.notes.push_back(repeating == 0
                             ? "prove-distinct: no statement can repeat"
                             : fmt::format("prove-distinct: duplicates are removed for {} of {}",
                                           repeating, count_of(scan.statements.size(), "rule")));
  }
}

}  // namespace rifd2rme
