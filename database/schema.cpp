#include "database/schema.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

template <typename Item>
struct OnlyBest {
  std::optional<Item> found;  ///< Nothing after a tie.
  NameMatch rank = NameMatch::none;

  void offer(Item item, NameMatch match) {
    if (match == rank) found.reset();
    if (match < rank) *this = {item, match};
  }
};

}  // namespace

void Table::number_rows() {
  std::string hidden = "row number";
  while (find_column(hidden)) hidden += '_';
  row_id = {columns.size()};
  is_numbered = true;
  columns.push_back(
      {.name = hidden, .kind = SqlKind::character, .not_null = true, .is_hidden = true});
}

void Table::set_aside_unless_utf8() {
  const auto escape = [&](std::string& text) {
    if (is_utf8(text)) return;
    text = quote(text);
    fault = fmt::format("the name {} is not UTF-8", text);
  };
  escape(name);
  for (Column& column : columns) escape(column.name);
}

bool Table::is_unique(const Key& key) const {
  const auto is_covered = [&](const Key& unique) {
    return !unique.empty() && std::ranges::all_of(unique, [&](std::size_t column) {
      return std::ranges::find(key, column) != key.end();
    });
  };
  return is_covered(primary_key) || is_covered(row_id) ||
         std::ranges::any_of(unique_keys, is_covered);
}

std::vector<std::string> Table::names_of(const Key& key) const {
  std::vector<std::string> names;
  names.reserve(key.size());
  for (const std::size_t column : key) names.push_back(columns[column].name);
  return names;
}

Key Table::visible_columns() const {
  Key visible;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!columns[i].is_hidden) visible.push_back(i);
  }
  return visible;
}

std::optional<std::size_t> Table::find_column(std::string_view wanted, bool exactly) const {
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].name == wanted && !columns[i].is_hidden) return i;
  }
  return exactly ? std::nullopt : find_column(SqlName{std::string(wanted), true}, false);
}

std::optional<std::size_t> Table::find_column(const SqlName& wanted, bool strict) const {
  OnlyBest<std::size_t> best;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!columns[i].is_hidden)
      best.offer(i, match_name(wanted, columns[i].name, columns[i].is_regular, strict));
  }
  return best.found;
}

std::string Table::describe() const {
  if (!label.empty()) return label;
  if (kind == Kind::query) return "the query " + quote_briefly(name);
  return (kind == Kind::view ? "view " : "table ") + quote(name);
}

bool Table::is_defined_as(const Table& other) const {
  const auto is_same_key = [](const ForeignKey& a, const ForeignKey& b) {
    return a.columns == b.columns && a.target->name == b.target->name &&
           a.target_columns == b.target_columns;
  };
  return sql == other.sql && columns == other.columns && primary_key == other.primary_key &&
         unique_keys == other.unique_keys &&
         std::ranges::equal(foreign_keys, other.foreign_keys, is_same_key);
}

Table& Schema::add(Table table) {
  Table& added = tables_.emplace_back(std::move(table));
  added.set_aside_unless_utf8();
  by_folded_name_.emplace(fold_case(added.name), &added);
  if (!added.path.empty()) by_folded_own_name_.emplace(fold_case(added.path.back().text), &added);
  return added;
}

const Table* Schema::find(std::string_view name, bool exactly) const {
  const auto [first, last] = by_folded_name_.equal_range(fold_case(name));
  for (auto at = first; at != last; ++at) {
    if (at->second->name == name) return at->second;
  }
  return !exactly && std::distance(first, last) == 1 ? first->second : nullptr;
}

const Table* Schema::find(const std::vector<SqlName>& path, bool strict) const {
  OnlyBest<const Table*> near;
  OnlyBest<const Table*> far;
  for (auto [at, end] = by_folded_own_name_.equal_range(fold_case(path.back().text)); at != end;
       ++at) {
    const Table& table = *at->second;
    if (table.path.size() < path.size()) continue;
    NameMatch match = NameMatch::exact;
    for (std::size_t i = 0; i < path.size(); ++i) {
      const SqlName& declared = table.path[table.path.size() - path.size() + i];
      match = std::max(match, match_name(path[i], declared.text, declared.is_regular, strict));
    }
    (path.size() > 1 || table.name == table.path.back().text ? near : far).offer(&table, match);
  }
  return (strict || near.rank != NameMatch::none ? near : far).found.value_or(nullptr);
}

std::vector<std::string> Schema::table_names() const {
  std::vector<std::string> names;
  names.reserve(tables_.size());
  for (const Table& table : tables_) names.push_back(table.name);
  return names;
}

}  // namespace rifd2rme
