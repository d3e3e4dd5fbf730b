#include "extractor/schema_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "database/tracking_names.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::optional<Key> key_named(const Table* table, const std::vector<std::string>& names) {
  if (table == nullptr || names.empty()) return std::nullopt;
  Key key;
  for (const std::string& name : names) {
    const std::optional<std::size_t> column = table->find_column(name);
    if (!column) return std::nullopt;
    key.push_back(*column);
  }
  return key;
}

}  // namespace

Key orderable_key(const Table& table, bool (*is_orderable)(const Column&)) {
  std::vector<Key> keys = table.unique_keys;
  keys.insert(keys.begin(), table.primary_key);
  for (Key& key : keys) {
    if (!key.empty() && std::ranges::all_of(key, [&](std::size_t column) {
          return table.columns[column].not_null && is_orderable(table.columns[column]);
        })) {
      return std::move(key);
    }
  }
  return {};
}

SchemaBuilder::SchemaBuilder(const Dialect& dialect, std::string catalog,
                             std::string default_schema)
    : dialect_(&dialect),
      catalog_(std::move(catalog)),
      default_schema_(std::move(default_schema)) {}

Table& SchemaBuilder::list(const QualifiedName& place, Table::Kind kind) {
  const auto& [schema, name] = place;

  Table table{.kind = kind,
              .name = name,
              .sql = (schema.empty() ? "" : dialect_->identifier(schema) + '.') +
                     dialect_->identifier(name)};
  for (const std::string& part : {catalog_, schema, name}) {
    if (!part.empty()) table.path.push_back({part, part == ascii_lower(part)});
  }
  return listed_[place] = std::move(table);
}

void SchemaBuilder::choose(const TableChoice& choice) {
  std::erase_if(listed_, [](const auto& entry) { return is_tracking_table(entry.first.second); });
  std::vector<std::string> names;
  for (auto& [place, table] : listed_) {
    const auto& [schema, name] = place;
    if (schema != default_schema_) {
      // Quotes tell `a`.`b` from a table that is really named `a.b`.
      table.name = fmt::format("{}.{}", schema, name);
      if (listed_.contains({default_schema_, table.name}) ||
          std::ranges::count(table.name, '.') > 1)
        table.name = enclose(schema, '"') + '.' + enclose(name, '"');
    }
    names.push_back(table.name);
  }
  const std::vector<bool> is_chosen = choice.apply(names);
  std::size_t number = 0;
  for (auto& [place, table] : listed_) {
    if (is_chosen[number++]) chosen_[place] = &schema_.add(std::move(table));
  }
}

Table* SchemaBuilder::find(const QualifiedName& place) {
  const auto found = chosen_.find(place);
  return found == chosen_.end() ? nullptr : found->second;
}

std::vector<SchemaBuilder::QualifiedName> SchemaBuilder::chosen() const {
  std::vector<QualifiedName> places;
  places.reserve(chosen_.size());
  for (const auto& [place, table] : chosen_) places.push_back(place);
  return places;
}

void SchemaBuilder::add_unique_key(const QualifiedName& place,
                                   const std::vector<std::string>& columns, bool is_primary) {
  Table* table = find(place);
  const std::optional<Key> key = key_named(table, columns);
  if (!key) return;
  if (is_primary) {
    table->primary_key = *key;
    std::erase(table->unique_keys, *key);
  } else if (*key != table->primary_key && std::ranges::count(table->unique_keys, *key) == 0) {
    table->unique_keys.push_back(*key);
  }
}

void SchemaBuilder::add_foreign_key(const QualifiedName& place,
                                    const std::vector<std::string>& columns,
                                    const QualifiedName& target,
                                    const std::vector<std::string>& target_columns) {
  Table* table = find(place);
  const Table* referred = find(target);
  const std::optional<Key> from = key_named(table, columns);
  const std::optional<Key> to = key_named(referred, target_columns);
  if (!from || !to) return;
  const ForeignKey key{*from, referred, *to};
  if (!referred->has_facts) {
    table->caveats.push_back(fmt::format(
        "its foreign key ({}) gives no link, since {} is a partition or belongs to an extension",
        join(columns, ", "), referred->describe()));
  } else if (std::ranges::count(table->foreign_keys, key) == 0) {
    table->foreign_keys.push_back(key);
  }
}

Schema SchemaBuilder::finish() {
  for (Table& table : schema_.tables()) {
    table.set_aside_unless_utf8();
    if (table.row_id.empty())
      table.row_id = orderable_key(table, [](const Column&) { return true; });
    if (table.row_id.empty()) table.number_rows();
  }
  return std::move(schema_);
}

}  // namespace rifd2rme
