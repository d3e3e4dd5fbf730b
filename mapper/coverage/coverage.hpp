// Which rules map each table, column and foreign key, and whether it can be recovered from the
// graph. The literature calls the latter information preservation. It is judged from the rules and
// the schema, and so holds for any rows.
#pragma once

#include "algebra/plan.hpp"

namespace rifd2rme {

struct Coverage {
  enum class Kind : std::uint8_t { table, column, foreign_key };
  /// From the worst to the best.
  enum class Recovery : std::uint8_t { unmapped, unknown, none, partial, whole };

  Kind kind = Kind::table;
  std::string name;  ///< `book`, `book.genre` or `book.genre -> genre.code`
  std::vector<std::string> rules;
  Recovery recovery = Recovery::unmapped;
  std::string reason;  ///< Why no more can be recovered.
};

/// `unfolded` is `rules`, with the tables behind their views and queries.
std::vector<Coverage> coverage_of(const Schema& schema, const RulePlan& rules,
                                  const UnfoldedPlan& unfolded);

std::string_view word_for(Coverage::Kind kind);
std::string_view word_for(Coverage::Recovery recovery);
/// A line for each, and one that sums them up.
std::string write_coverage(const std::vector<Coverage>& coverage);

}  // namespace rifd2rme
