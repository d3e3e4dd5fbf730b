#include "database/sql/dialect.hpp"

#include <fmt/core.h>

#include "kb/support/text.hpp"
#include "kb/value.hpp"

namespace rifd2rme {

std::string describe(const Parameters& parameters) {
  std::string text;
  std::size_t number = 0;
  for (const Parameter& parameter : parameters) {
    text += fmt::format("\n-- parameter {}: ", ++number);
    if (const auto* bytes = std::get_if<std::vector<char>>(&parameter)) {
      append_hex(text.append("bytes "), {bytes->data(), bytes->size()});
    } else {
      text += parameter.index() == 0 ? std::to_string(std::get<0>(parameter))
                                     : quote(std::get<std::string>(parameter));
    }
  }
  return text;
}

std::string Dialect::identifier(std::string_view name) const { return enclose(name, '"'); }

std::string Dialect::refers(const ColumnInQuery& from, const ColumnInQuery& to) const {
  return fmt::format("{} = {}", to.sql, from.sql);
}

std::string Dialect::equates(const ColumnInQuery& left, const ColumnInQuery& right) const {
  return fmt::format("{} = {}", left.sql, right.sql);
}

std::string Dialect::row_digest(const Table& table, const Key& columns,
                                std::string_view alias) const {
  std::vector<std::string> values;
  for (const std::size_t number : columns) {
    const Column& column = table.columns[number];
    values.push_back(selected({&column, fmt::format("{}.{}", alias, identifier(column.name))}));
  }
  return digest(values);
}

std::string Dialect::numbered(const Table& table, bool portable) const {
  const std::string hash = row_digest(table, table.visible_columns(), "n");
  // `*` would leave out MariaDB's invisible columns.
  std::vector<std::string> values;
  for (const std::string& name : table.column_names()) values.push_back("n." + identifier(name));
  std::string number = fmt::format("{0} || 'n' || ROW_NUMBER() OVER (PARTITION BY {0})", hash);
  if (hash.empty() || portable)
    number = fmt::format("ROW_NUMBER() OVER (ORDER BY {})",
                         hash.empty() || !is_digest_portable() ? join(values, ", ") : hash);
  values.push_back(
      fmt::format("{} AS {}", number, identifier(table.columns[table.row_id.front()].name)));
  return fmt::format("(SELECT {} FROM {} n)", join(values, ", "), table.sql);
}

std::optional<std::string> Dialect::may_spell(const ColumnInQuery& column,
                                              std::string_view lexical) const {
  const std::optional<std::int64_t> number =
      Value::literal(std::string(lexical), Datatype::integer).small_integer();
  return number && column.column->kind == SqlKind::integer ? compares(column, "=", *number)
                                                           : equals(column, lexical);
}

std::string Dialect::compares_key(const std::vector<std::string>& columns,
                                  std::string_view relation,
                                  const std::vector<std::string>& literals) const {
  return fmt::format("({}) {} ({})", join(columns, ", "), relation, join(literals, ", "));
}

std::optional<std::string> Dialect::compares(const ColumnInQuery& /*column*/,
                                             std::string_view /*relation*/,
                                             std::int64_t /*number*/) const {
  return std::nullopt;
}

std::optional<std::string> Dialect::equals(const ColumnInQuery& /*column*/,
                                           std::string_view /*text*/) const {
  return std::nullopt;
}

}  // namespace rifd2rme
