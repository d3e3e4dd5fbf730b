#include "changes/tracking/row_versions.hpp"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "changes/tracking/invariants.hpp"
#include "database/packed_rows.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

const Column integer_column{.kind = SqlKind::integer};
const Column literal_column{.kind = SqlKind::character, .length = 1024};

void add_selected(Query& select, const std::string& sql, const Column& column) {
  select.sql += fmt::format("{}{} AS c{}", select.columns.empty() ? "SELECT " : ", ", sql,
                            select.columns.size());
  select.columns.push_back(&column);
}

}  // namespace

std::vector<std::string> membership_conditions(const std::vector<std::string>& columns,
                                               const std::vector<std::vector<std::string>>& keys) {
  constexpr std::size_t batch = 200;
  std::vector<std::string> conditions;
  for (std::size_t start = 0; start < keys.size(); start += batch) {
    std::vector<std::string> alternatives;
    for (const std::vector<std::string>& key :
         std::span(keys).subspan(start, std::min(batch, keys.size() - start))) {
      std::vector<std::string> parts = key;
      for (std::size_t i = 0; columns.size() > 1 && i < parts.size(); ++i)
        parts[i].insert(0, columns[i] + " = ");
      alternatives.push_back(join(parts, " AND "));
    }
    conditions.push_back(columns.size() == 1
                             ? fmt::format("{} IN ({})", columns[0], join(alternatives, ", "))
                             : fmt::format("({})", join(alternatives, " OR ")));
  }
  return conditions;
}

RowVersions::RowVersions(const TrackedTable& tracked, const Tracker& tracker, Database& database)
    : tracked_(&tracked),
      database_(&database),
      log_(tracker.qualified(tracked.log_name())),
      columns_(tracked.columns) {
  if (tracked.table->is_numbered) columns_.push_back(tracked.table->row_id.front());
  const bool is_exact = tracker.logs_exactly(*tracked.table);
  read_log(is_exact);
  std::set<std::vector<std::string>> logged_keys;
  for (const RowVersion* version : uncounted_) logged_keys.insert(version->key);
  count_now(Versions(uncounted_));
  for (RowVersion* version : std::exchange(uncounted_, {})) {
    // For an exact log, `before` holds deletes minus inserts so far. Add the current count.
    if (is_exact || !logged_keys.contains(version->key)) version->before += version->now;
    if (version->before < 0)
      throw stale_tracking(
          fmt::format("the log of {} does not agree with its rows", tracked.table->describe()));
    if (version->before != version->now) changed_.push_back(version);
    if (version->before != 0 && version->now == 0) by_log_id_[version->log_id] = version;
    version->is_counted = true;
  }
}

void RowVersions::read_log(bool is_exact) {
  Query query;
  add_selected(query, fmt::format("t.{}", log_id), integer_column);
  add_selected(query, fmt::format("t.{}", log_sign), integer_column);
  select(Home::table, "t", query);
  query.sql += fmt::format(" FROM {} t ORDER BY 1", log_);
  std::set<std::vector<std::string>> keys;
  std::vector<Cell> cells(query.columns.size());
  for (const std::unique_ptr<Cursor> cursor = database_->query(query); cursor->next(cells);) {
    std::span<const Cell> rest = std::span(cells).subspan(2);
    RowVersion& version = intern(rest);
    version.log_id = log_ids_.emplace_back(cells[0].integer);
    if (is_exact) {
      version.before -= cells[1].integer;
    } else if (keys.insert(version.key).second && cells[1].integer < 0) {
      version.before = 1;
    }
  }
}

void RowVersions::count_now(const Versions& versions) {
  Query query;
  select(Home::table, "t", query);
  std::vector<Cell> cells(query.columns.size());
  for (const std::string& condition : key_conditions("t", versions)) {
    const auto cursor = database_->query(
        {fmt::format("{} FROM {} t WHERE {}", query.sql, source(Home::table), condition),
         query.columns});
    while (cursor->next(cells)) {
      std::span<const Cell> rest = cells;
      RowVersion& version = intern(rest);
      // Keys that differ to us may be one to SQL, and so find a row twice.
      if (!version.is_counted) version.now = tracked_->table->is_numbered ? version.now + 1 : 1;
    }
  }
}

void RowVersions::count_copies() {
  if (tracked_->table->is_numbered) count_now(Versions(uncounted_));
  for (RowVersion* version : std::exchange(uncounted_, {})) {
    version->before = version->now = std::max<std::int64_t>(version->now, 1);
    version->is_counted = true;
  }
}

std::string RowVersions::column_sql(const std::string& alias, std::size_t column) const {
  const Table& table = *tracked_->table;
  return table.is_numbered && column == table.row_id.front()
             ? database_->dialect().row_digest(table, tracked_->columns, alias)
             : fmt::format("{}.{}", alias,
                           database_->dialect().identifier(table.columns[column].name));
}

void RowVersions::select(Home home, const std::string& alias, Query& select) const {
  if (home == Home::log) {
    add_selected(select, fmt::format("{}.{}", alias, log_id), integer_column);
    return;
  }
  const std::vector<Column>& columns = tracked_->table->columns;
  for (const std::size_t column : columns_)
    add_selected(select,
                 database_->dialect().selected({&columns[column], column_sql(alias, column)}),
                 columns[column]);
  for (const std::size_t column : tracked_->table->row_id)
    add_selected(select,
                 database_->dialect().literal_of({&columns[column], column_sql(alias, column)}),
                 literal_column);
}

RowVersion& RowVersions::intern(std::span<const Cell>& cells) {
  const Table& table = *tracked_->table;
  static thread_local ByteBuffer content;
  content.clear();
  for (const Cell& cell : cells.first(columns_.size())) pack_cell(content, cell);
  const std::span<const Cell> key = cells.subspan(columns_.size(), table.row_id.size());
  cells = cells.subspan(columns_.size() + key.size());
  if (const auto known = by_content_.find(content.view()); known != by_content_.end())
    return *known->second;

  RowVersion& version = versions_.emplace_back(RowVersion{
      .content = std::string(content.view()), .cells = std::vector<Cell>(table.columns.size())});
  std::string_view rest = version.content;
  for (const std::size_t column : columns_) version.cells[column] = unpack_cell(rest);
  for (const Cell& literal : key) version.key.emplace_back(literal.bytes);
  uncounted_.push_back(&version);
  return *(by_content_[version.content] = &version);
}

RowVersion* RowVersions::take(Home home, std::span<const Cell>& cells) {
  if (home == Home::table) return &intern(cells);
  const auto found = by_log_id_.find(cells.front().integer);
  cells = cells.subspan(1);
  return found == by_log_id_.end() ? nullptr : found->second;
}

std::vector<std::string> RowVersions::key_conditions(const std::string& alias,
                                                     const Versions& versions) const {
  std::vector<std::string> columns;
  for (const std::size_t column : tracked_->table->row_id)
    columns.push_back(column_sql(alias, column));
  std::set<std::vector<std::string>> keys;
  for (const RowVersion* version : versions) keys.insert(version->key);
  return membership_conditions(columns, {keys.begin(), keys.end()});
}

std::vector<std::string> RowVersions::conditions(Home home, const std::string& alias,
                                                 const Versions& versions) const {
  Versions present;
  std::vector<std::vector<std::string>> ids;
  for (RowVersion* version : versions) {
    if (version->now != 0) present.push_back(version);
    if (version->now == 0) ids.push_back({std::to_string(version->log_id)});
  }
  return home == Home::table ? key_conditions(alias, present)
                             : membership_conditions({fmt::format("{}.{}", alias, log_id)}, ids);
}

}  // namespace rifd2rme
