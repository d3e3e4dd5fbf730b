#include "tests/property/generated_updates.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "database/sql/name.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::test {
namespace {

std::string cell_sql(const GeneratedTable::Cell& cell) {
  return cell ? enclose(*cell, '\'') : "NULL";
}

std::string row_sql(const std::vector<GeneratedTable::Cell>& row) {
  std::vector<std::string> cells(row.size());
  std::ranges::transform(row, cells.begin(), cell_sql);
  return fmt::format("({})", join(cells, ", "));
}

std::string table_sql(const GeneratedTable& table, const std::vector<std::string>& foreign_keys,
                      Product product) {
  std::vector<std::string> parts;
  for (const GeneratedTable::Column& column : table.columns) {
    const bool is_in_key =
        table.has_primary_key && std::ranges::count(table.key, parts.size()) != 0;
    parts.push_back(fmt::format(
        "{} {}{}", enclose(column.name, '"'),
        column.is_integer ? (product == Product::sqlite ? "INTEGER" : "BIGINT") : "VARCHAR(20)",
        column.not_null || is_in_key ? " NOT NULL" : ""));
  }
  if (!table.key.empty())
    parts.push_back(fmt::format("{} ({})", table.has_primary_key ? "PRIMARY KEY" : "UNIQUE",
                                column_list(table, table.key)));
  if (product == Product::sqlite)
    parts.insert(parts.end(), foreign_keys.begin(), foreign_keys.end());
  return fmt::format("CREATE TABLE {} ({}){};\n", enclose(table.name, '"'), join(parts, ", "),
                     table.without_rowid && product == Product::sqlite ? " WITHOUT ROWID" : "");
}

std::string one_update(const GeneratedTable& table, Product product, Random& random) {
  const std::string name = enclose(table.name, '"');
  const auto equation = [&] {
    const GeneratedTable::Column& column =
        table.columns[table.key.empty() || random.chance(50) ? random.below(table.columns.size())
                                                             : random.pick(table.key)];
    return fmt::format("{} {} {}", enclose(column.name, '"'), "{}",
                       cell_sql(random_value(random, column)));
  };
  const std::string where = replace_all(equation(), "{}", random.pick({"=", "=", "<", ">"}));
  const bool replaces = product != Product::postgresql && random.chance(50);
  switch (random.below(10)) {
    case 0:
    case 1: return fmt::format("DELETE FROM {} WHERE {}", name, where);
    case 2:
      if (random.chance(30))
        return product == Product::postgresql ? fmt::format("TRUNCATE {} CASCADE", name)
                                              : "DELETE FROM " + name;
      return fmt::format("UPDATE {} SET {} = NULL WHERE {}", name,
                         enclose(random.pick(table.columns).name, '"'), where);
    case 3:
    case 4:
    case 5: {
      std::vector<GeneratedTable::Cell> row;
      row.reserve(table.columns.size());
      for (const GeneratedTable::Column& column : table.columns)
        row.push_back(random.chance(85) ? random_value(random, column) : std::nullopt);
      return fmt::format(
          "{} INTO {} VALUES {}", replaces ? "REPLACE" : "INSERT", name,
          row_sql(table.rows.empty() || random.chance(60) ? row : random.pick(table.rows)));
    }
    default:
      return fmt::format(
          "UPDATE {}{} SET {} WHERE {}",
          !replaces ? ""
                    : (product == Product::sqlite ? random.pick({"OR REPLACE ", "OR IGNORE "})
                                                  : "IGNORE "),
          name, replace_all(equation(), "{}", "="), where);
  }
}

}  // namespace

std::string creation_sql(const GeneratedDatabase& database, Product product, Random& random) {
  std::string tables = product == Product::mariadb ? "SET foreign_key_checks = 0;\n" : "";
  std::string constraints;
  for (const GeneratedTable& table : database.tables) {
    std::vector<std::string> keys;
    for (const GeneratedTable::Reference& reference : table.references) {
      const GeneratedTable& target = database.tables[reference.target];
      const bool may_act = product != Product::mariadb || table.has_primary_key;
      const auto action = [&] {
        return may_act ? random.pick({"CASCADE", "CASCADE", "SET NULL", "NO ACTION"}) : "NO ACTION";
      };
      const std::string on_delete = action();
      keys.push_back(fmt::format("FOREIGN KEY ({}) REFERENCES {} ({}) ON DELETE {} ON UPDATE {}",
                                 column_list(table, reference.columns), enclose(target.name, '"'),
                                 column_list(target, target.key), on_delete, action()));
      constraints += fmt::format("ALTER TABLE {} ADD {}{};\n", enclose(table.name, '"'),
                                 keys.back(), product == Product::postgresql ? " NOT VALID" : "");
    }
    tables += table_sql(table, keys, product);
    for (const auto& row : table.rows)
      tables += fmt::format("INSERT INTO {} VALUES {};\n", enclose(table.name, '"'), row_sql(row));
  }
  return product == Product::sqlite ? tables : tables + constraints;
}

std::string update_sql(const GeneratedDatabase& database, Product product, Random& random) {
  std::string sql;
  if (product == Product::sqlite)
    sql = fmt::format("PRAGMA foreign_keys = {}; PRAGMA recursive_triggers = {};\n",
                      random.chance(70), random.chance(30));
  if (product == Product::mariadb && random.chance(25)) sql = "SET foreign_key_checks = 0;\n";
  for (std::size_t left = random.between(1, 8); left > 0; --left) {
    const std::string update = one_update(random.pick(database.tables), product, random);
    sql += random.chance(10) ? fmt::format("BEGIN; {};\nROLLBACK;\n", update) : update + ";\n";
  }
  return sql;
}

}  // namespace rifd2rme::test
