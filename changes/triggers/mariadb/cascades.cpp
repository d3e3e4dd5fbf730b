#include "changes/triggers/mariadb/cascades.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// InnoDB refuses a statement that cascades further.
constexpr std::size_t deepest_cascade = 15;
constexpr std::size_t max_paths = 100;

constexpr const char* links_sql = R"(
SELECT k.table_schema, k.table_name, k.constraint_name, column_name, referenced_table_schema,
  k.referenced_table_name, referenced_column_name, delete_rule, update_rule
FROM information_schema.key_column_usage k JOIN information_schema.referential_constraints r
  ON BINARY r.constraint_schema = k.table_schema AND BINARY r.table_name = k.table_name
  AND r.constraint_name = k.constraint_name
WHERE k.referenced_table_name IS NOT NULL
ORDER BY BINARY k.table_schema, BINARY k.table_name, k.constraint_name, ordinal_position)";

bool acts(const std::string& rule) { return rule == "CASCADE" || rule == "SET NULL"; }

}  // namespace

Cascades::Cascades(const MariadbConnection& connection) {
  for (const TextRows& key : grouped(connection.rows(links_sql), 3)) {
    const std::vector<std::string>& first = key.front();
    links_.push_back({{first[0], first[1]},
                      {first[4], first[5]},
                      column_of(key, 3),
                      column_of(key, 6),
                      first[7],
                      first[8]});
  }
}

std::vector<std::string> Cascades::linked_columns(const Table& table) const {
  std::vector<std::string> names;
  for (const Link& link : links_) {
    if (link.child == QualifiedName::of(table))
      std::ranges::copy(link.columns, std::back_inserter(names));
    if (link.parent == QualifiedName::of(table))
      std::ranges::copy(link.parent_columns, std::back_inserter(names));
  }
  return names;
}

// A deletion comes only from a deletion. An update comes from one too, by SET NULL, or from an
// update of the columns in question, which InnoDB never lets come back to a table that it has
// updated.
void Cascades::extend(const Path& path, std::vector<Path>& paths) const {
  paths.push_back(path);
  if (path.links.size() == deepest_cascade || paths.size() > max_paths) return;
  const Link& last = *path.links.back();
  for (const Link& link : links_) {
    if (link.child != last.parent) continue;
    std::vector<const Link*> longer = path.links;
    longer.push_back(&link);
    if (path.is_deletion) {
      if (link.on_delete == "CASCADE") extend({longer, true}, paths);
    } else if (std::ranges::find_first_of(link.columns, last.parent_columns) !=
               link.columns.end()) {
      if (link.on_delete == "SET NULL") extend({longer, true}, paths);
      if (acts(link.on_update) && std::ranges::count(longer, link.parent, &Link::child) == 0)
        extend({longer, false}, paths);
    }
  }
}

std::vector<Cascades::Path> Cascades::paths_to(const Table& table) const {
  std::vector<Path> paths;
  for (const Link& link : links_) {
    if (link.child != QualifiedName::of(table)) continue;
    if (acts(link.on_delete)) extend({{&link}, true}, paths);
    if (acts(link.on_update) && link.parent != link.child) extend({{&link}, false}, paths);
  }
  if (paths.size() > max_paths)
    throw untrackable(table.describe(), "cascades can reach it in too many ways");
  if (!paths.empty() && table.is_numbered)
    throw untrackable(table.describe(), "cascades can reach it, and it has no key");
  return paths;
}

}  // namespace rifd2rme
