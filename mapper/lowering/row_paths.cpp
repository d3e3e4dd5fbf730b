#include "mapper/lowering/row_paths.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "kb/support/text.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
namespace {

/// The only foreign key of `table` that has the given parts. Those left empty or null are open.
const ForeignKey& only_key(const Table& table, const ForeignKey& wanted,
                           const NameResolver& names) {
  std::vector<const ForeignKey*> found;
  std::vector<std::string> all;
  for (const ForeignKey& key : table.foreign_keys) {
    all.push_back(
        fmt::format("({}) to {}", join(table.names_of(key.columns), ", "), key.target->name));
    if ((wanted.columns.empty() || key.columns == wanted.columns) &&
        (wanted.target == nullptr || key.target == wanted.target) &&
        (wanted.target_columns.empty() || key.target_columns == wanted.target_columns)) {
      found.push_back(&key);
    }
  }
  if (found.size() == 1) return *found.front();
  const std::string columns = join(table.names_of(wanted.columns), ", ");
  throw names.error(
      fmt::format("{} has {} foreign key{}{}", table.describe(),
                  found.empty() ? "no" : "more than one",
                  columns.empty() ? "" : fmt::format(" on ({})", columns),
                  wanted.target == nullptr ? "" : " to " + wanted.target->describe()),
      all.empty() ? "join on any columns with rm:join" : "its foreign keys are " + join(all, "; "),
      columns);
}

/// Of the foreign keys in the order of their declaration. As in func:get, -1 is the last.
const ForeignKey& key_at(const Table& table, std::int64_t index, const Table* target,
                         const NameResolver& names) {
  std::vector<const ForeignKey*> keys;
  for (const ForeignKey& key : table.foreign_keys) {
    if (target == nullptr || key.target == target) keys.push_back(&key);
  }
  const std::int64_t from_start = index < 0 ? index + std::ssize(keys) : index;
  if (from_start >= 0 && from_start < std::ssize(keys))
    return *keys[static_cast<std::size_t>(from_start)];
  throw names.error(fmt::format("{} has {}{}, so none is number {}", table.describe(),
                                count_of(keys.size(), "foreign key"),
                                target == nullptr ? "" : " to " + target->describe(), index),
                    "the first is number 0, and the last is -1");
}

PathStep step(const Value& call, const AliasedTable& from, NameResolver& names) {
  const Table& table = *from.table;
  const std::span<const Value> given = call.items();
  if (call.is_call_of(vocabulary::follow)) {
    const Table* target = given.size() > 2 ? &names.table(given[2]) : nullptr;
    if (const auto index = given[1].small_integer(); index && given.size() < 4)
      return referenced_row(from, key_at(table, *index, target, names));
    ForeignKey wanted{names.columns(table, given[1]), target};
    if (given.size() > 3) wanted.target_columns = names.columns(*wanted.target, given[3]);
    return referenced_row(from, only_key(table, wanted, names));
  }
  if (call.is_call_of(vocabulary::follow_back)) {
    const Table& referrer = names.table(given[1]);
    const ForeignKey& key = only_key(
        referrer, {given.size() > 2 ? names.columns(referrer, given[2]) : Key(), &table}, names);
    return {&referrer, SqlEquality::Link::backward, from, key.target_columns, key.columns};
  }
  if (call.is_call_of(vocabulary::join_on)) throw names.error("no path can go on from rm:joinOn");
  const Table& other = names.table(given[2]);
  PathStep row{&other, SqlEquality::Link::equal, from, names.columns(table, given[1]),
               names.columns(other, given[3])};
  if (row.columns.size() != row.from_columns.size())
    throw names.error("rm:join needs as many columns on one side as on the other");
  return row;
}

}  // namespace

PathStep referenced_row(const AliasedTable& from, const ForeignKey& key) {
  return {key.target, SqlEquality::Link::forward, from, key.columns, key.target_columns};
}

std::size_t resolve_row(const Value& row, bool in_object, RowPaths& paths, NameResolver& names) {
  if (!is_path_step(row))
    return in_object && paths.of_object ? *paths.of_object : paths.of_table.at(&names.table(row));
  const std::size_t from = resolve_row(row.items()[0], in_object, paths, names);
  return paths.add(step(row, paths.table(from), names));
}

std::size_t RowPaths::add(const PathStep& step) {
  const auto alias = static_cast<std::size_t>(std::ranges::find(steps, step) - steps.begin());
  if (alias == steps.size()) steps.push_back(step);
  return alias;
}

Node RowPaths::tree() const {
  JoinChain chain;
  for (const PathStep& step : steps) chain.steps.push_back(step.as_left_join(chain.steps.size()));
  for (const std::size_t alias : required) chain.steps[alias].join.kind = Join::Kind::inner;
  for (const Expression& condition : conditions) chain.require(condition);
  return std::move(chain).tree();
}

}  // namespace rifd2rme
