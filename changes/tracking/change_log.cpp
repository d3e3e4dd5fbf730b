#include "changes/tracking/change_log.hpp"

#include <algorithm>

#include "algebra/properties.hpp"
#include "changes/tracking/invariants.hpp"

namespace rifd2rme {
namespace {

sql::Expression entry_id(const std::string& alias) {
  return sql::column(alias, std::string(log_id));
}
sql::Expression entry_sign(const std::string& alias) {
  return sql::column(alias, std::string(log_sign));
}

sql::Expression is_among(const sql::Expressions& values, const sql::Expressions& items,
                         sql::Select rows) {
  for (const sql::Expression& item : items) rows.items.push_back({item});
  return sql::form("({0}) IN {1}", sql::list_of(values), sql::subquery(std::move(rows)));
}

}  // namespace

ChangeLog::ChangeLog(const TrackedTable& tracked, const Tracker& tracker, Database& database)
    : tracked_(&tracked),
      dialect_(&database.dialect()),
      name_(tracker.qualified(tracked.log_name())),
      is_exact_(tracker.logs_exactly(*tracked.table)) {
  const Column number{.kind = SqlKind::integer};
  Query query = write_query({.items = {{entry_id("l"), "", &number}},
                             .from = {{name_, "l"}},
                             .order_by = {entry_id("l")}},
                            *dialect_);
  query.is_read_whole = true;
  const std::unique_ptr<Cursor> cursor = database.query(query);
  for (Cell id; cursor->next({&id, 1}); ++size_) {
    if (ids_.empty() || ids_.back().second + 1 != id.integer)
      ids_.emplace_back(id.integer, id.integer);
    ids_.back().second = id.integer;
  }
}

Expression ChangeLog::sign(std::size_t alias) {
  static const Table entries{
      .columns = {{.name = std::string(log_sign), .kind = SqlKind::integer}}};
  return Expression::of(ColumnRef{alias, &entries, 0});
}

sql::Expression ChangeLog::digest(const std::string& alias) const {
  return dialect_->digest(columns_in_query(*tracked_->table, tracked_->columns, alias)).value();
}

sql::Expressions ChangeLog::row_identity(const std::string& alias) const {
  if (tracked_->table->is_numbered) return {digest(alias)};
  sql::Expressions key;
  for (ColumnInQuery& column : columns_in_query(*tracked_->table, tracked_->table->row_id, alias))
    key.push_back(std::move(column.sql));
  return key;
}

// Keys that differ to us may be one to SQL.
sql::Expressions ChangeLog::exact_key(const std::string& alias) const {
  const ColumnsInQuery key = columns_in_query(*tracked_->table, tracked_->table->row_id, alias);
  const bool is_exact = std::ranges::all_of(key, [](const ColumnInQuery& one) {
    return one.column->is_hidden || are_equal_only_if_identical(*one.column, *one.column);
  });
  return is_exact ? row_identity(alias) : sql::Expressions{dialect_->digest(key).value()};
}

sql::Expressions ChangeLog::has_logged_key() const {
  return {is_among(row_identity("t"), row_identity("l"), {.from = {{name_, "l"}}})};
}

sql::Select ChangeLog::rows_with_sign(const std::string& source, sql::Expression sign) const {
  sql::Select rows{.from = {{source, "t"}}};
  for (const ColumnInQuery& column : columns_in_query(*tracked_->table, tracked_->columns, "t"))
    rows.items.push_back({column.sql, column.column->name});
  rows.items.push_back({std::move(sign), std::string(log_sign)});
  return rows;
}

// Such a log may also hold rows that were only in danger. A key's first entry tells what its row
// was, if any, and the table what it is.
sql::Select ChangeLog::first_and_last_versions() const {
  sql::Select now = rows_with_sign(tracked_->table->sql, sql::verbatim("1"));
  now.where = has_logged_key();
  if (!std::holds_alternative<sql::ColumnName>(exact_key("t").front().head))
    now.where.push_back(is_among(exact_key("t"), exact_key("l"), {.from = {{name_, "l"}}}));

  sql::Select firsts{.items = {{sql::form("min({0})", entry_id("l")), std::string(log_id)}},
                     .from = {{name_, "l"}},
                     .group_by = exact_key("l")};
  firsts.has_many_groups = true;
  sql::Select before = rows_with_sign(name_, sql::verbatim("-1"));
  before.from.insert(before.from.begin(), sql::source_of(firsts, "f"));
  before.from.back().on = {sql::form("{0} = {1}", entry_id("t"), entry_id("f"))};
  before.where = {sql::form("{0} < 0", entry_sign("t"))};
  now.union_all = {std::move(before)};
  return now;
}

// Equal rows are numbered from 1. If there were 2 and are 3, after 2 came and 1 went, then those
// that came are numbers 3 and 4, and the one that went is number 4.
sql::Select ChangeLog::numbered_entries() const {
  const sql::Select copies{
      .items = {{digest("t"), "digest"}, {sql::verbatim("count(*)"), "copies"}},
      .from = {{tracked_->table->sql, "t"}},
      .where = has_logged_key(),
      .group_by = {digest("t")}};
  sql::Select entries = rows_with_sign(name_, entry_sign("t"));
  sql::Source& joined = entries.from.emplace_back(sql::source_of(copies, "c"));
  joined.is_left_joined = true;
  joined.on = {sql::form("{0} = {1}", sql::column("c", "digest"), digest("t"))};
  entries.items.push_back(
      {sql::form("{0} || 'n' || (COALESCE({1}, 0) + ROW_NUMBER() OVER (PARTITION BY {0}, {2}) "
                 "- CASE WHEN {2} > 0 THEN SUM({2}) OVER (PARTITION BY {0}) ELSE 0 END)",
                 digest("t"), sql::column("c", "copies"), entry_sign("t")),
       tracked_->table->columns[tracked_->table->row_id.front()].name});
  return entries;
}

Node ChangeLog::changed_rows(std::size_t alias, bool numbers_rows) const {
  sql::Select rows =
      !is_exact_ ? first_and_last_versions()
                 : (numbers_rows ? numbered_entries() : rows_with_sign(name_, entry_sign("t")));
  return {
      ChangedRows{alias, tracked_->table, std::make_shared<const sql::Select>(std::move(rows))}};
}

void ChangeLog::require_agreement(Database& database) const {
  const Table& table = *tracked_->table;
  const auto has_a_row = [&](sql::Select select) {
    select.items = {{sql::verbatim("1")}};
    select.limit = 1;
    return !database.only_row(write_query(select, *dialect_)).empty();
  };
  if (!is_exact_) {
    // In SQLite, whether a primary key holds NULL is a fact that only the rows can tell.
    sql::Expressions nulls;
    for (const ColumnInQuery& column : columns_in_query(table, table.primary_key, "t")) {
      if (column.column->not_null && table.primary_key != table.row_id)
        nulls.push_back(sql::form("{0} IS NULL", column.sql));
    }
    if (!nulls.empty() && has_a_row({.from = {{table.sql, "t"}},
                                     .where = {has_logged_key().front(), sql::any_of(nulls)}}))
      throw untrackable(table.describe(), "its primary key now holds NULL");
    return;
  }
  sql::Select versions{.items = {{digest("t"), "digest"}, {sql::verbatim("1"), "copies"}},
                       .from = {{table.sql, "t"}},
                       .where = has_logged_key()};
  versions.union_all = {
      {.items = {{digest("l")}, {sql::form("-{0}", entry_sign("l"))}}, .from = {{name_, "l"}}}};
  const sql::Select before{.items = {{sql::form("SUM({0})", sql::column("v", "copies")), "copies"}},
                           .from = {sql::source_of(std::move(versions), "v")},
                           .group_by = {sql::column("v", "digest")}};
  if (has_a_row({.from = {sql::source_of(before, "b")},
                 .where = {sql::form("{0} < 0", sql::column("b", "copies"))}}))
    throw stale_tracking(
        fmt::format("the log of {} does not agree with its rows", table.describe()));
}

}  // namespace rifd2rme
