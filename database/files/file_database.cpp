#include "database/files/file_database.hpp"

#include <algorithm>

#include "database/files/plain_scan.hpp"
#include "database/files/virtual_table.hpp"
#include "database/sqlite/user_query.hpp"
#include "kb/support/hash.hpp"

namespace rifd2rme {
// `+` takes away the affinity that would keep a number in a column with no type from equalling
// text.
sql::Expression FileDialect::equates(const ColumnInQuery& left, const ColumnInQuery& right) const {
  const auto operand = [](const ColumnInQuery& own, const ColumnInQuery& other) {
    return own.column->kind == SqlKind::untyped && other.column->kind == SqlKind::character
               ? sql::form("+{0}", own.sql)
               : own.sql;
  };
  return sql::form("{0} = {1}", operand(left, right), operand(right, left));
}

FileDatabase::FileDatabase(std::shared_ptr<FileCatalog> catalog)
    : Database(catalog->options()),
      catalog_(std::move(catalog)),
      connection_(":memory:", SQLITE_OPEN_READWRITE, "the files") {
  connection_.execute("PRAGMA temp_store = FILE; PRAGMA query_only = ON");
  const auto call = [](sqlite3_context* context, int count, sqlite3_value** values) {
    auto& self = *static_cast<FileDatabase*>(sqlite3_user_data(context));
    try {
      std::vector<Cell> cells(static_cast<std::size_t>(count));
      for (std::size_t i = 0; i < cells.size(); ++i) read_cell(values[i], cells[i]);
      const auto function =
          self.catalog_->functions().find(cells.empty() ? "" : cells.front().bytes);
      if (function == self.catalog_->functions().end())
        throw Error("rifd2rme_compute is not for a mapping's own SQL");
      if (const std::optional<std::string> text = function->second(std::span(cells).subspan(1)))
        sqlite3_result_text64(context, text->data(), text->size(), SQLITE_TRANSIENT,
                              SQLITE_UTF8);  // NOLINT: SQLite's macro
    } catch (...) {
      self.connection_.watch().failure = std::current_exception();
      sqlite3_result_error(context, "", 0);
    }
  };
  sqlite3_create_function_v2(connection_.handle(), "rifd2rme_compute", -1,
                             SQLITE_UTF8 | SQLITE_DETERMINISTIC, this, call, nullptr, nullptr,
                             nullptr);
}

SqliteConnection& FileDatabase::connection() {
  for (; known_tables_ < catalog_->tables().size(); ++known_tables_)
    add_virtual_table(connection_, *catalog_->tables()[known_tables_]);
  return connection_;
}

Table FileDatabase::describe_query(const std::string& sql) {
  return describe_sqlite_query(connection(), sql, options());
}

std::unique_ptr<Cursor> FileDatabase::query(const Query& query) {
  if (std::unique_ptr<Cursor> scan =
          query.tree && query.is_read_whole ? plain_scan(*query.tree, *catalog_) : nullptr)
    return scan;
  auto statement = std::make_unique<SqliteStatement>(connection(), query.sql);
  statement->bind(query.parameters);
  return statement;
}

bool FileDatabase::hold(const std::vector<const Table*>& tables, Diagnostics& diagnostics) {
  catalog_->read(tables, diagnostics);
  return false;
}

bool FileDatabase::end_snapshot() {
  connection_.stop_at(Deadline::max());
  return true;
}

std::string FileDatabase::version_of_schema() {
  return catalog_->is_outdated() ? random_name() : "as it was read";
}

std::uint64_t FileDatabase::estimate_rows(const Table& table) {
  FileTable* own = catalog_->find(table);
  return own == nullptr ? 0 : own->rows().size();
}

sql::Expressions FileDatabase::page_ranges(const Table& table, std::size_t parts) {
  constexpr std::uint64_t usual_rows = 16384;
  FileTable* own = catalog_->find(table);
  if (own == nullptr) return {};
  const std::uint64_t rows = own->rows().size();
  if (rows <= usual_rows) return {sql::all_of({})};
  const std::uint64_t step = parts == 0 ? usual_rows : std::max(usual_rows, (rows / parts) + 1);

  sql::Expressions ranges;
  for (std::uint64_t first = 1; first <= rows; first += step)
    ranges.push_back(row_range(table, first, first + step - 1));
  return ranges;
}

// Each value is stored in one way, unless it does not fit its column, as in a copy from SQLite.
bool FileDatabase::has_distinct_lexical_forms(const Table& table, std::size_t column,
                                              bool /*in_any_state*/) {
  const FileTable* own = catalog_->find(table);
  const SqlKind kind = table.columns[column].kind;
  return own != nullptr && !own->is_copy() && kind != SqlKind::untyped && kind != SqlKind::floating;
}

}  // namespace rifd2rme
