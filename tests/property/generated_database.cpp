#include "tests/property/generated_database.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "database/sql/dialect.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::test {
namespace {

using GeneratedCell = GeneratedTable::Cell;

std::string awkward_name(Random& random, std::size_t number) {
  return random.pick(
             {"n", "select", "a b", "it's", "x\"y", "a.b", "名", "é#", "k=", "p;q", "ref-", "%"}) +
         std::to_string(number);
}

bool has_null(const std::vector<GeneratedCell>& cells) {
  return std::ranges::count(cells, GeneratedCell()) != 0;
}

std::size_t add_column(GeneratedTable& table, Random& random, bool is_integer, bool not_null) {
  table.columns.push_back({awkward_name(random, table.columns.size()), is_integer, not_null});
  return table.columns.size() - 1;
}

GeneratedTable keyed_table(Random& random, std::size_t number) {
  GeneratedTable table{.name = awkward_name(random, number), .has_primary_key = random.chance(70)};
  table.without_rowid = table.has_primary_key && random.chance(25);
  for (int left = random.pick({1, 1, 2}); left > 0; --left) {
    table.key.push_back(
        add_column(table, random, random.chance(60), table.without_rowid || random.chance(70)));
  }
  // An INTEGER PRIMARY KEY fills in its own NULLs.
  if (table.has_primary_key && table.key.size() == 1 && table.columns[0].is_integer)
    table.columns[0].not_null = true;
  for (std::size_t left = random.below(3); left > 0; --left)
    add_column(table, random, random.chance(50), false);
  return table;
}

void add_reference(GeneratedTable& table, const std::vector<GeneratedTable>& targets,
                   Random& random) {
  GeneratedTable::Reference reference{{}, random.below(targets.size())};
  const std::vector<GeneratedTable::Column> columns = targets[reference.target].columns;
  for (const std::size_t column : targets[reference.target].key) {
    reference.columns.push_back(add_column(table, random, columns[column].is_integer, false));
  }
  table.references.push_back(reference);
}

void add_row(GeneratedTable& table, std::vector<GeneratedCell> row) {
  table.rows.push_back(std::move(row));
  const std::vector<GeneratedCell> key = table.cells(table.rows.size() - 1, table.key);
  for (std::size_t other = 0; !key.empty() && !has_null(key) && other + 1 < table.rows.size();
       ++other) {
    if (table.cells(other, table.key) != key) continue;
    table.rows.pop_back();
    return;
  }
}

void add_rows(GeneratedTable& table, Random& random) {
  for (std::size_t left = random.below(7); left > 0; --left) {
    std::vector<GeneratedCell> row;
    row.reserve(table.columns.size());
    for (const GeneratedTable::Column& column : table.columns) {
      row.push_back(column.not_null || random.chance(80) ? random_value(random, column)
                                                         : std::nullopt);
    }
    add_row(table, row);
  }
}

/// Points the reference at a row of its target, or makes it incomplete.
void aim(std::vector<GeneratedCell>& row, const GeneratedTable::Reference& reference,
         const GeneratedTable& target, Random& random) {
  if (target.rows.empty() || random.chance(20)) {
    row[random.pick(reference.columns)] = std::nullopt;
    return;
  }
  const std::vector<GeneratedCell> key = target.cells(random.below(target.rows.size()), target.key);
  for (std::size_t i = 0; i < key.size(); ++i) row[reference.columns[i]] = key[i];
}

}  // namespace

GeneratedCell random_value(Random& random, const GeneratedTable::Column& column) {
  if (column.is_integer)
    return random.pick({"1", "2", "3", "4", "-1", "12", "700", "9007199254740993"});
  return random.pick({"a", "A", "b", "", "1", "1-", "-2", "a/b", "a b", "5\" nail\\", "Ω😀",
                      "line\nbreak", "x,y"});
}

std::string column_list(const GeneratedTable& table, const std::vector<std::size_t>& chosen) {
  std::vector<std::string> names;
  names.reserve(chosen.size());
  for (const std::size_t column : chosen) names.push_back(enclose(table.columns[column].name, '"'));
  return join(names, ", ");
}

std::vector<GeneratedCell> GeneratedTable::cells(std::size_t row,
                                                 const std::vector<std::size_t>& chosen) const {
  std::vector<Cell> result;
  result.reserve(chosen.size());
  for (const std::size_t column : chosen) result.push_back(rows[row][column]);
  return result;
}

GeneratedDatabase::GeneratedDatabase(Random& random, bool dangling) {
  for (std::size_t left = random.between(1, 3); left > 0; --left)
    tables.push_back(keyed_table(random, tables.size()));
  const std::vector<GeneratedTable> targets = tables;
  for (GeneratedTable& table : tables) {
    for (std::size_t left = random.below(3); left > 0; --left)
      add_reference(table, targets, random);
  }
  // Tables that hold only foreign keys, with or without a primary key over them all.
  for (std::size_t left = random.below(3); left > 0; --left) {
    GeneratedTable link{.name = awkward_name(random, tables.size()),
                        .has_primary_key = random.chance(50)};
    for (int keys = random.pick({2, 2, 2, 3}); keys > 0; --keys)
      add_reference(link, targets, random);
    for (std::size_t column = 0; link.has_primary_key && column < link.columns.size(); ++column)
      link.key.push_back(column);
    tables.push_back(link);
  }
  for (GeneratedTable& table : tables) add_rows(table, random);
  for (GeneratedTable& table : tables) {
    for (std::vector<GeneratedCell>& row : table.rows) {
      for (const GeneratedTable::Reference& reference : table.references) {
        if (!dangling || random.chance(80)) aim(row, reference, tables[reference.target], random);
      }
    }
    for (std::vector<GeneratedCell>& row : std::exchange(table.rows, {}))
      add_row(table, std::move(row));
  }
}

namespace {

std::string insertions(const GeneratedTable& table) {
  std::string text;
  for (const std::vector<GeneratedCell>& row : table.rows) {
    std::vector<std::string> cells;
    cells.reserve(row.size());
    for (const GeneratedCell& cell : row) cells.push_back(cell ? enclose(*cell, '\'') : "NULL");
    text +=
        fmt::format("INSERT INTO {} VALUES ({});\n", enclose(table.name, '"'), join(cells, ", "));
  }
  return text;
}

}  // namespace

std::string GeneratedDatabase::sql() const {
  std::string text;
  for (const GeneratedTable& table : tables) {
    std::vector<std::string> parts;
    parts.reserve(table.columns.size());
    for (const GeneratedTable::Column& column : table.columns) {
      parts.push_back(fmt::format("{} {}{}", enclose(column.name, '"'),
                                  column.is_integer ? "INTEGER" : "VARCHAR(20)",
                                  column.not_null ? " NOT NULL" : ""));
    }
    if (!table.key.empty())
      parts.push_back(fmt::format("{} ({})", table.has_primary_key ? "PRIMARY KEY" : "UNIQUE",
                                  column_list(table, table.key)));
    for (const GeneratedTable::Reference& reference : table.references) {
      const GeneratedTable& target = tables[reference.target];
      const bool implied = target.has_primary_key && reference.columns.front() % 2 == 0;
      parts.push_back(
          fmt::format("FOREIGN KEY ({}) REFERENCES {}{}", column_list(table, reference.columns),
                      enclose(target.name, '"'),
                      implied ? "" : fmt::format(" ({})", column_list(target, target.key))));
    }
    text += fmt::format("CREATE TABLE {} ({}){};\n", enclose(table.name, '"'), join(parts, ", "),
                        table.without_rowid ? " WITHOUT ROWID" : "");
    text += insertions(table);
  }
  return text;
}

std::optional<std::size_t> GeneratedDatabase::referenced(
    const GeneratedTable& table, std::size_t row,
    const GeneratedTable::Reference& reference) const {
  const std::vector<GeneratedCell> wanted = table.cells(row, reference.columns);
  const GeneratedTable& target = tables[reference.target];
  for (std::size_t other = 0; !has_null(wanted) && other < target.rows.size(); ++other) {
    if (target.cells(other, target.key) == wanted) return other;
  }
  return std::nullopt;
}

}  // namespace rifd2rme::test
