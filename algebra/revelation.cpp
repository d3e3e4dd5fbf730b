#include "algebra/revelation.hpp"

#include <algorithm>
#include <utility>

#include "algebra/functions/names.hpp"
#include "algebra/term_shape.hpp"

namespace rifd2rme {
namespace {

/// These keep all that their arguments say.
bool only_wraps(const Expression& term) {
  return term.is(Operator::coalesce) || term.is_call_of(vocabulary::iri) ||
         term.is_call_of(vocabulary::literal) || term.is_call_of(vocabulary::lang_literal) ||
         term.is_call_of(vocabulary::blank_node) || term.is_call_of(vocabulary::row_id);
}

std::optional<FollowedKey> key_between(const AliasedTable& from, const Key& columns,
                                       const AliasedTable& to, const Key& targets) {
  const auto pairs_of = [](const Key& first, const Key& second) {
    std::set<std::pair<std::size_t, std::size_t>> pairs;
    for (std::size_t i = 0; i < first.size(); ++i) pairs.emplace(first[i], second[i]);
    return pairs;
  };
  for (const ForeignKey& key : from.table->foreign_keys) {
    if (key.target == to.table &&
        pairs_of(key.columns, key.target_columns) == pairs_of(columns, targets))
      return FollowedKey{from, to, &key};
  }
  return std::nullopt;
}

}  // namespace

ColumnRefs revealed_columns(const Expression& term) {
  ColumnRefs columns;
  const TermShape shape(term);
  for (const Expression* cell : shape.revealed_cells()) {
    if (cell->column() != nullptr) columns.insert(*cell->column());
  }
  if (!columns.empty() || !only_wraps(term)) return columns;
  for (const Expression& argument : term.arguments) columns.merge(revealed_columns(argument));
  return columns;
}

ColumnRefs with_equal_columns(ColumnRefs columns, const JoinChain& chain) {
  for (std::size_t before = 0; std::exchange(before, columns.size()) != columns.size();) {
    for (const JoinStep& step : chain.steps) {
      for (const JoinKey& key : join_keys_of(step)) {
        const ColumnRef* other = key.other.column();
        if (other != nullptr && (columns.contains(*other) || columns.contains(key.own)))
          columns.insert({*other, key.own});
      }
    }
  }
  return columns;
}

bool identify_row(const ColumnRefs& columns, const AliasedTable& table) {
  const auto is_among_them = [&](const Key& key) {
    return !key.empty() && std::ranges::all_of(key, [&](std::size_t number) {
      return columns.contains({table.alias, table.table, number});
    });
  };
  return is_among_them(table.table->primary_key) || is_among_them(table.table->row_id) ||
         std::ranges::any_of(table.table->unique_keys, is_among_them);
}

std::optional<FollowedKey> followed_key(const JoinStep& step) {
  const std::vector<JoinKey> keys = join_keys_of(step);
  const bool is_on_one_table = std::ranges::all_of(keys, [&](const JoinKey& key) {
    return key.other.column() != nullptr && aliases_of(key.other) == aliases_of(keys.front().other);
  });
  if (keys.empty() || keys.size() != step.join.conditions.size() || !is_on_one_table)
    return std::nullopt;
  const PathStep path = PathStep::of(step);
  const std::optional<FollowedKey> forward =
      key_between(path.from, path.from_columns, step.table(), path.columns);
  return forward ? forward : key_between(step.table(), path.columns, path.from, path.from_columns);
}

}  // namespace rifd2rme
