#include "database/files/file_table.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "database/sqlite/columns.hpp"
#include "kb/number.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
FileTable::FileTable(std::string sql_name, Table table)
    : sql_name_(std::move(sql_name)), table_(std::move(table)) {
  table_.sql = enclose(sql_name_, '"');
}

std::size_t FileTable::add_column(Column column, std::size_t position) {
  // SQLite allows no more.
  constexpr std::size_t max_columns = 2000;
  if (table_.columns.size() == max_columns)
    throw Error(fmt::format("{} has more than the limit of {} columns", table_.describe(),
                            max_columns - 2));
  const std::string wanted = column.name;
  for (int number = 2; !folded_names_.insert(ascii_lower(column.name)).second; ++number)
    column.name = fmt::format("{}_{}", wanted, number);
  table_.indexed_columns.push_back(table_.columns.size());
  table_.columns.push_back(std::move(column));
  positions_.push_back(position);
  return table_.columns.size() - 1;
}

void FileTable::add_row_number() {
  Column number = file_column("row number", SqlKind::integer);
  number.not_null = number.is_hidden = true;
  table_.row_id = table_.range_key = {add_column(std::move(number), number_position)};
}

void FileTable::add_line() {
  Column line = file_column("line", SqlKind::integer);
  line.not_null = line.is_hidden = true;
  table_.line_column = add_column(std::move(line), line_position);
}

void FileTable::forget_rows() {
  indexes_.clear();
  rows_.reset();
  warnings_ = {};
}

const RowStore& FileTable::rows() {
  const std::scoped_lock lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  if (rows_) return *rows_;
  try {
    auto all = std::make_unique<RowStore>();
    read(*all, warnings_);
    rows_ = std::move(all);
  } catch (const Error&) {
    failure_ = std::current_exception();
    throw;
  }
  return *rows_;
}

const RowIndex& FileTable::index(const Key& positions) {
  const RowStore& all = rows();
  const std::scoped_lock lock(mutex_);
  return indexes_.try_emplace(positions, all, positions).first->second;
}

void FileTable::add_warnings(Diagnostics& diagnostics) {
  const std::scoped_lock lock(mutex_);
  for (const Diagnostic& warning : warnings_.all()) diagnostics.add(warning);
}

std::string_view declared_type_of(SqlKind kind) {
  switch (kind) {
    case SqlKind::untyped: return "";
    case SqlKind::integer: return "INTEGER";
    case SqlKind::decimal: return "DECIMAL";
    case SqlKind::floating: return "DOUBLE";
    case SqlKind::boolean: return "BOOLEAN";
    case SqlKind::date: return "DATE";
    case SqlKind::time: return "TIME";
    case SqlKind::timestamp: return "TIMESTAMP";
    case SqlKind::binary: return "BLOB";
    default: return "TEXT";
  }
}

// A number that SQLite cannot hold stays text, as it would not in a table of SQLite's own. So SQL
// is not trusted with the values of such columns.
Column file_column(std::string name, SqlKind kind) {
  Column column{.name = std::move(name),
                .type = std::string(declared_type_of(kind)),
                .kind = kind,
                .is_stored = kind != SqlKind::decimal};
  if (kind == SqlKind::untyped) return column;
  column.compared_as = column.exact_as =
      fmt::format("affinity {}", static_cast<int>(affinity_of(column)));
  return column;
}

Cell stored_cell(std::string_view lexical, SqlKind kind) {
  constexpr std::size_t exact_digits = 15;
  if (kind == SqlKind::boolean) return integer_cell(lexical == "true" ? 1 : 0);
  if (kind == SqlKind::integer || kind == SqlKind::decimal) {
    Cell cell{.storage = Cell::Storage::integer};
    const auto [end, fault] =
        std::from_chars(lexical.data(), lexical.data() + lexical.size(), cell.integer);
    if (fault == std::errc() && end == lexical.data() + lexical.size()) return cell;
  }
  if (kind == SqlKind::floating ||
      (kind == SqlKind::decimal && lexical.size() <= exact_digits + 1)) {
    const std::optional<double> number = parse_double(lexical);
    if (number && !std::isnan(*number)) return {.storage = Cell::Storage::real, .real = *number};
  }
  return text_cell(lexical);
}

}  // namespace rifd2rme
