// SQL as a tree. `write_query` makes it text, and is the only thing that does.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "database/schema.hpp"

namespace rifd2rme {

/// A value that is bound to a query, and is no part of its text.
using Parameter = std::variant<std::int64_t, std::string, std::vector<char>, double>;
using Parameters = std::vector<Parameter>;

namespace sql {

struct Select;

/// `t0."name"`
struct ColumnName {
  std::string source;
  std::string name;
};
/// SQL text with an argument between each two pieces, such as `CAST(`, ` AS CHAR)`.
struct Form {
  std::vector<std::string> pieces;
};
/// `a AND b`, of any number of arguments.
struct And {};
/// `a OR b`
struct Or {};
/// `(SELECT ...)`
using Subquery = std::shared_ptr<const Select>;

struct Expression {
  std::variant<Form, ColumnName, Parameter, And, Or, Subquery> head;
  std::vector<Expression> arguments;
};
using Expressions = std::vector<Expression>;

/// One column of a result.
struct Item {
  Expression value;
  std::string name;                     ///< Empty for none.
  const Column* description = nullptr;  ///< How to read it. Needed only in the outermost query.
};

/// What stands after FROM or JOIN.
struct Source {
  std::variant<std::string, Subquery> rows;  ///< The text is a table's `sql`.
  std::string alias;
  bool is_left_joined = false;
  Expressions on;
  bool is_joined_in_order = false;  ///< SQLite then reads it after those before it.
};

struct Select {
  std::vector<Item> items;  ///< With none, it selects 1.
  bool is_distinct = false;
  std::vector<Source> from;
  Expressions where;
  Expressions group_by;
  Expressions order_by;
  std::optional<std::uint64_t> limit;
  std::uint64_t offset = 0;
  /// As a subquery, it is to be computed once, and not merged into the query around it.
  bool is_materialised = false;
  bool has_many_groups = false;   ///< There may be nearly one for each row.
  std::vector<Select> union_all;  ///< Those that follow it.

  /// If set, those that follow read the rows so far under this name, until they give no new ones.
  std::string recursive_name;
};

/// The text must be SQL already: no value of a user's goes in without being quoted.
Expression verbatim(std::string text);
Expression column(std::string source, std::string name);
Expression parameter(Parameter value);
Expression all_of(Expressions conditions);
Expression any_of(Expressions conditions);
/// `a, b, c`
Expression list_of(Expressions values);
Expression subquery(Select select);
/// The subquery under an alias.
Source source_of(Select select, std::string alias);

/// `pattern` has `{0}`, `{1}` and so on for the arguments, and no other brace. Gives the arguments
/// in the order of their use, and adds the text around them to `pieces`.
template <typename Argument>
std::vector<Argument> split_pattern(std::string_view pattern,
                                    const std::vector<Argument>& arguments,
                                    std::vector<std::string>& pieces) {
  std::vector<Argument> used;
  for (std::size_t brace = 0; (brace = pattern.find('{')) != std::string_view::npos;
       pattern.remove_prefix(brace + 3)) {
    pieces.emplace_back(pattern.substr(0, brace));
    used.push_back(arguments.at(static_cast<std::size_t>(pattern[brace + 1] - '0')));
  }
  pieces.emplace_back(pattern);
  return used;
}

/// The expression of such a pattern.
Expression fill(std::string_view pattern, const Expressions& arguments);

/// As `fill`. An argument that is no expression stands verbatim.
template <typename... Arguments>
Expression form(std::string_view pattern, const Arguments&... arguments) {
  [[maybe_unused]] const auto as_expression = []<typename Argument>(const Argument& argument) {
    if constexpr (std::is_same_v<Argument, Expression>) {
      return argument;
    } else {
      return verbatim(fmt::format("{}", argument));
    }
  };
  return fill(pattern, {as_expression(arguments)...});
}

}  // namespace sql

}  // namespace rifd2rme
