// The rule that a statement comes from, and errors that point at it.
#pragma once

#include "engine/reasoner/reasoner.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// An `ex:triple` or `rm:error` action whose terms wait for rows.
struct ExecutableRule : Execution {
  std::vector<Position> term_positions;  ///< Where each term is written, if rm:cite has said so.
  /// Whether it stands for a part of a mapping in another language than RIF.
  bool is_cited = false;
  bool is_for_queries = false;  ///< A rule over the data that an export does not apply.

  [[nodiscard]] const Position& position_of(std::size_t term) const {
    return term < term_positions.size() ? term_positions[term] : position;
  }
};

/// An error about the rule, at the place where `text` is written if it is.
Error rule_error(const ExecutableRule& rule, std::string_view message, std::string hint = "",
                 std::string_view text = "");

/// For a fault of the database, which the text of a built-in rule would not help to find.
Error error_at_users_rule(const ExecutableRule& rule, std::string message, std::string hint,
                          std::string_view text);

}  // namespace rifd2rme
