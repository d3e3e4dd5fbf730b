#include "database/server/server.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "kb/lexical.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

namespace {

/// The text by which both servers know a value that has this lexical form. Empty for one that they
/// might refuse, or take for another.
std::string as_sql_text(const Column& column, std::string_view lexical) {
  constexpr std::size_t max_length = 40;
  if (lexical.size() > max_length) return "";
  if (column.type == "UUID") {
    const std::vector<std::string_view> groups = split(lexical, "-");
    const auto fits = [](std::string_view group, std::size_t length) {
      return group.size() == length && std::ranges::all_of(group, is_hex_digit);
    };
    return std::ranges::equal(groups, std::array<std::size_t, 5>{8, 4, 4, 4, 12}, fits)
               ? std::string(lexical)
               : "";
  }
  if (!is_valid_lexical(lexical, natural_datatype(column.kind))) return "";
  if (column.kind == SqlKind::decimal) return std::string(lexical);
  const bool has_usual_year = lexical.find('-') == 4 && !lexical.starts_with("0000");
  if (column.kind == SqlKind::date && has_usual_year && lexical.size() == 10)
    return std::string(lexical);
  // Sessions are in UTC, and so is a lexical form that has a zone.
  if (lexical.ends_with('Z')) lexical.remove_suffix(1);
  const bool is_plain_moment = column.kind == SqlKind::timestamp && has_usual_year &&
                               lexical.find_first_of("+-", 10) == std::string_view::npos &&
                               lexical.find("T24") == std::string_view::npos;
  return is_plain_moment ? replace_all(lexical, "T", " ") : "";
}

}  // namespace

std::optional<sql::Expression> ServerDialect::compares(const ColumnInQuery& column,
                                                       std::string_view relation,
                                                       const sql::Expression& number) const {
  if (column.column->kind != SqlKind::integer) return std::nullopt;
  return sql::form("{0} {1} {2}", column.sql, relation, number);
}

std::optional<sql::Expressions> ServerDialect::values_with_form(const Column& column,
                                                                std::string_view lexical) const {
  const auto only = [](Parameter value) {
    return sql::Expressions{sql::parameter(std::move(value))};
  };
  if (column.kind == SqlKind::integer) {
    if (!is_valid_lexical(lexical, Datatype::integer)) return sql::Expressions();
    const std::optional<std::int64_t> number =
        Value::literal(std::string(lexical), Datatype::integer).small_integer();
    return number ? std::optional(only(*number)) : std::nullopt;
  }
  if (column.kind == SqlKind::binary) {
    if (!is_valid_lexical(lexical, Datatype::hex_binary)) return sql::Expressions();
    const std::string bytes = decode_binary(lexical, Datatype::hex_binary);
    return only(std::vector(bytes.begin(), bytes.end()));
  }
  std::string text = as_sql_text(column, lexical);
  return text.empty() ? std::nullopt : std::optional(only(std::move(text)));
}

std::int64_t milliseconds_until(Deadline deadline) {
  return std::clamp<std::int64_t>(
      std::chrono::ceil<std::chrono::milliseconds>(deadline - Deadline::clock::now()).count(), 1,
      INT32_MAX);
}

// Times in different zones are different to SQL, and one and the same in UTC.
bool Server::has_distinct_lexical_forms(const Table& table, std::size_t column,
                                        bool /*in_any_state*/) {
  return table.columns[column].kind != SqlKind::time;
}

std::optional<IntegerRange> Server::integer_keys(const Column& /*from*/, const Table& target,
                                                 std::size_t column) {
  const Column& key = target.columns[column];
  sql::Select range;
  for (const char* function : {"min", "max", "count"}) {
    const sql::Select one{.items = {{sql::form("{0}({1})", function, sql::column("t", key.name))}},
                          .from = {{target.sql, "t"}}};
    range.items.push_back({sql::subquery(one), "", &key});
  }
  const std::unique_ptr<Cursor> cursor = query(write_query(range, dialect()));
  std::array<Cell, 3> cells;
  cursor->next(cells);
  const auto [min, max, count] = cells;
  if (count.integer == 0) return IntegerRange{};
  // An unsigned key may be too large.
  if (max.storage != Cell::Storage::integer) return std::nullopt;
  return IntegerRange{min.integer, max.integer, static_cast<std::uint64_t>(count.integer)};
}

Column server_column(std::string name, std::string_view type) {
  Column column{.type = bare_type_name(type), .is_regular = name == ascii_lower(name)};
  column.name = std::move(name);
  column.kind = kind_of_type(column.type);
  return column;
}

std::vector<std::string> find_schemas(const std::vector<std::string>& wanted,
                                      const std::vector<std::string>& exist) {
  std::vector<std::string> found;
  for (const std::string& entry : wanted) {
    const bool is_whole = std::ranges::count(exist, entry) != 0;
    for (const std::string_view part :
         is_whole ? std::vector<std::string_view>{entry} : split(entry, ",")) {
      const std::string name(trim(part));
      const auto is_alike = [&](const std::string& one) {
        return fold_case(one) == fold_case(name);
      };
      auto match = std::ranges::find(exist, name);
      if (match == exist.end() && std::ranges::count_if(exist, is_alike) == 1)
        match = std::ranges::find_if(exist, is_alike);
      if (match == exist.end())
        throw Error("there is no schema " + quote(name) + " that may be read",
                    suggest(name, exist));
      found.push_back(*match);
    }
  }
  return found;
}

}  // namespace rifd2rme
