#include "database/server/server.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "kb/lexical.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

std::optional<std::string> ServerDialect::compares(const ColumnInQuery& column,
                                                   std::string_view relation,
                                                   std::int64_t number) const {
  if (column.column->kind != SqlKind::integer) return std::nullopt;
  return fmt::format("{} {} {}", column.sql, relation, number);
}

std::optional<std::string> ServerDialect::looks_up(const ColumnInQuery& column,
                                                   std::string_view lexical,
                                                   Parameters& parameters) const {
  if (column.column->kind != SqlKind::integer) return std::nullopt;
  if (!is_valid_lexical(lexical, Datatype::integer)) return "1 = 0";
  const std::optional<std::int64_t> number =
      Value::literal(std::string(lexical), Datatype::integer).small_integer();
  if (!number) return std::nullopt;
  return fmt::format("{} = {}", column.sql, bind(*number, parameters));
}

std::optional<std::string> ServerDialect::grouping_key(const ColumnInQuery& column) const {
  const bool is_exact = !column.column->exact_as.empty() || column.column->kind == SqlKind::boolean;
  return is_exact ? std::optional(column.sql) : std::nullopt;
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
  const std::unique_ptr<Cursor> cursor =
      query({fmt::format("SELECT (SELECT min({0}) FROM {1}), (SELECT max({0}) FROM {1}), (SELECT "
                         "count({0}) FROM {1})",
                         dialect().identifier(key.name), target.sql),
             {&key, &key, &key}});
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
