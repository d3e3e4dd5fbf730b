// Parses the select-project-join queries that the planner can see through.
//
// It takes only what means the same in a view as when it is written out in a larger query, in all
// three dialects. An expression stays the user's own text, with its columns picked out.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "database/sql/name.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// Says why a view stays opaque. That is no fault of the view's.
struct ViewObstacle : Error {
  using Error::Error;
};

/// `schema.table` or `alias.column`
using SqlPath = std::vector<SqlName>;

/// `upper(code) || 'x'` is the pieces `upper(` and `) || 'x'`, with the column `code` between them.
struct ParsedExpression {
  std::vector<std::string> pieces;
  std::vector<SqlPath> columns;

  [[nodiscard]] bool is_column() const {
    return columns.size() == 1 && pieces[0].empty() && pieces[1].empty();
  }
};

/// One of the conditions that AND joins: both sides of an `=` between columns, or else the whole.
using ParsedCondition = std::vector<ParsedExpression>;

struct ParsedItem {
  std::optional<ParsedExpression> value;  ///< Nothing for `*`.
  SqlPath qualifier;                      ///< What stands before `.*`.
  std::string bare_alias;                 ///< One with no AS, which may yet be a keyword.
};

struct ParsedSource {
  SqlPath table;
  std::string subquery;  ///< The text, if `table` is empty.
  std::optional<SqlName> alias;
  bool is_left_joined = false;
  std::vector<ParsedCondition> on;
  std::vector<SqlName> using_columns;
};

struct ParsedSelect {
  std::string text;
  bool is_distinct = false;
  std::vector<ParsedItem> items;
  std::vector<ParsedSource> from;
  std::vector<ParsedCondition> where;
};

/// The branches of UNION ALL, or the one SELECT. Throws `ViewObstacle` for any other query.
std::vector<ParsedSelect> parse_view(std::string_view sql);

}  // namespace rifd2rme
