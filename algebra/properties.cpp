#include "algebra/properties.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

namespace rifd2rme {
namespace {

/// Follows functional dependencies until nothing more comes of them.
///
/// Take `item JOIN purchase ON item.purchase_id = purchase.id`, where the lexical forms of
/// `purchase.id` and `item.line` are known. The first determines the purchase. That settles the
/// value of `item.purchase_id`, which with `item.line` is a key of the item.
class DependencyClosure {
 public:
  DependencyClosure(const JoinChain& chain, RowKnowledge known)
      : chain_(&chain), known_(std::move(known)) {}

  Aliases run() && {
    for (std::size_t before = SIZE_MAX; std::exchange(before, size()) != size();) {
      for (const JoinStep& step : chain_->steps) {
        if (!known_.rows.contains(step.table().alias) && is_determined(step))
          known_.rows.insert(step.table().alias);
        if (step.only_tests()) continue;
        for (const Expression& condition : step.join.conditions) follow(condition, &step);
      }
      for (const Expression& condition : chain_->filter) follow(condition, nullptr);
    }
    return std::move(known_.rows);
  }

 private:
  [[nodiscard]] std::size_t size() const {
    return known_.rows.size() + known_.lexical_forms.size() + settled_.size();
  }

  [[nodiscard]] bool is_known(const Expression& cell) const {
    return std::ranges::includes(known_.rows, aliases_of(cell));
  }

  void follow(const Expression& condition, const JoinStep* step) {
    if (condition.equality() == nullptr) return;
    // The condition of an optional join says nothing of earlier rows, unless it is known to have
    // held.
    const bool has_held =
        step == nullptr || !step->is_optional() ||
        std::ranges::count(known_.lexical_forms, step->table().alias, &ColumnRef::alias) != 0;
    for (const std::size_t side : {0U, 1U}) {
      const ColumnRef* to = condition.arguments[side].column();
      const Expression& from = condition.arguments[1 - side];
      if (to == nullptr || (!has_held && to->alias != step->table().alias)) continue;
      const bool is_lexical = condition.equality()->link == SqlEquality::Link::lexical;
      const bool is_identical =
          is_lexical || are_equal_only_if_identical(to->description(), from.description());
      const bool is_referred_to =
          condition.equality()->link ==
          (side == 1 ? SqlEquality::Link::forward : SqlEquality::Link::backward);
      if (is_known(from) &&
          (is_referred_to || is_lexical || compare_as_keys(to->description(), from.description())))
        settled_.insert(*to);
      if (is_known(from) && is_identical) identical_.insert(*to);
      if (has_held && is_identical && from.column() != nullptr &&
          known_.lexical_forms.contains(*from.column()))
        known_.lexical_forms.insert(*to);
    }
  }

  [[nodiscard]] bool is_determined(const JoinStep& step) const {
    if (step.only_tests()) return true;
    if (step.is(Join::Kind::key_test)) return is_known(join_keys_of(step).front().other);
    if (const auto* distinct = step.source.as<Distinct>()) {
      std::vector<ColumnRef> columns;
      for (const Expression& cell : distinct->cells) {
        if (cell.column() == nullptr) return false;
        columns.push_back(*cell.column());
      }
      return are_known(columns, identical_);
    }
    const auto [alias, table] = step.table();
    const auto identifies = [&, own = alias, &of = *table](const Key& key) {
      std::vector<ColumnRef> columns;
      for (const std::size_t number : key) columns.push_back({own, &of, number});
      return !key.empty() && are_known(columns, settled_);
    };
    return identifies(table->primary_key) || identifies(table->row_id) ||
           std::ranges::any_of(table->unique_keys, identifies);
  }

  // The data is asked only about the columns of a key that is otherwise complete.
  [[nodiscard]] bool are_known(std::vector<ColumnRef> columns,
                               const std::set<ColumnRef>& by_value) const {
    std::erase_if(columns, [&](const ColumnRef& column) { return by_value.contains(column); });
    return std::ranges::all_of(
               columns,
               [&](const ColumnRef& column) { return known_.lexical_forms.contains(column); }) &&
           std::ranges::all_of(columns, known_.has_distinct_lexical_forms);
  }

  const JoinChain* chain_;
  RowKnowledge known_;
  std::set<ColumnRef> settled_;    ///< Their value is known, as far as a key tells values apart.
  std::set<ColumnRef> identical_;  ///< Those of them whose value is known exactly.
};

}  // namespace

bool compare_as_keys(const Column& a, const Column& b) {
  return !a.compared_as.empty() && a.compared_as == b.compared_as;
}

// 1.0 and 1.00 have one lexical form, but SQL can tell them apart.
bool are_equal_only_if_identical(const Column& a, const Column& b) {
  return !a.exact_as.empty() && a.exact_as == b.exact_as && a.kind == b.kind &&
         a.padded_to == b.padded_to && a.kind != SqlKind::decimal;
}

bool joins_lexical_forms(const Expression& known, const Expression& own, Database& database) {
  const Column& a = known.description();
  const Column& b = own.description();
  const bool is_exact = !a.exact_as.empty() && a.exact_as == b.exact_as;
  if (a.kind != b.kind || a.padded_to != 0 || b.padded_to != 0) return false;
  if (&a != &b && !is_exact && (a.collation.empty() || a.collation != b.collation)) return false;
  const ColumnRef* column = own.column();
  return a.kind == SqlKind::integer || a.kind == SqlKind::character ||
         (column != nullptr &&
          (is_exact || a.is_hidden || column->table->is_unique({column->number})) &&
          database.has_distinct_lexical_forms(*column->table, column->number, true));
}

bool JoinKey::compares_as_key() const {
  return link == SqlEquality::Link::forward || link == SqlEquality::Link::lexical ||
         compare_as_keys(own.description(), other.description());
}

std::vector<JoinKey> join_keys_of(const JoinStep& step) {
  const std::size_t alias = step.table().alias;
  std::vector<JoinKey> keys;
  for (const Expression& condition : step.join.conditions) {
    if (condition.equality() == nullptr ||
        condition.equality()->link == SqlEquality::Link::identical)
      continue;
    for (const std::size_t side : {0U, 1U}) {
      const ColumnRef* own = condition.arguments[side].column();
      const Expression& other = condition.arguments[1 - side];
      if (own == nullptr || own->alias != alias || aliases_of(other).contains(alias)) continue;
      // A link is told from the first operand, which may have come to be the joined table's.
      const SqlEquality::Link link = condition.equality()->link;
      keys.push_back(
          {*own, other,
           side == 1 || link == SqlEquality::Link::equal || link == SqlEquality::Link::lexical
               ? link
               : (link == SqlEquality::Link::forward ? SqlEquality::Link::backward
                                                     : SqlEquality::Link::forward)});
    }
  }
  return keys;
}

bool is_to_one(const JoinStep& step) {
  if (step.is(Join::Kind::key_test) || step.is(Join::Kind::semi)) return true;
  Key columns;
  for (const JoinKey& key : join_keys_of(step)) {
    if (key.compares_as_key()) columns.push_back(key.own.number);
  }
  return step.source.inputs.empty() && step.table().table->is_unique(columns);
}

bool follows_foreign_key(const JoinStep& step) {
  const std::vector<JoinKey> keys = join_keys_of(step);
  return !keys.empty() && keys.size() == step.join.conditions.size() &&
         step.source.inputs.empty() && std::ranges::all_of(keys, [](const JoinKey& key) {
           return key.link == SqlEquality::Link::forward && key.other.column() != nullptr;
         });
}

PathStep PathStep::of(const JoinStep& step) {
  PathStep path{step.table().table};
  for (const JoinKey& key : join_keys_of(step)) {
    if (key.other.column() == nullptr) continue;
    const ColumnRef& from = *key.other.column();
    path.link = key.link;
    path.from = {from.alias, from.table};
    path.from_columns.push_back(from.number);
    path.columns.push_back(key.own.number);
  }
  return path;
}

JoinStep PathStep::as_left_join(std::size_t alias) const {
  JoinStep step{{Join::Kind::left}, rows_of(*table, alias)};
  for (std::size_t i = 0; i < columns.size(); ++i)
    step.join.conditions.push_back(
        {SqlEquality{link}, {from.column(from_columns[i]), step.table().column(columns[i])}});
  return step;
}

Aliases present_aliases(const JoinChain& chain, const Statement& statement) {
  std::vector<const Expression*> needed = statement.needed_cells();
  for (const Expression& condition : chain.filter) add_needed_cells(condition, needed);
  Aliases present;
  for (const JoinStep& step : chain.steps | std::views::reverse) {
    for (const Expression* cell : std::exchange(needed, {})) {
      if (cell->column() != nullptr) present.insert(cell->column()->alias);
    }
    if (!step.is_optional()) present.insert(step.table().alias);
    if (!present.contains(step.table().alias)) continue;
    for (const Expression& condition : step.join.conditions) add_needed_cells(condition, needed);
  }
  return present;
}

Key naming_key(const Table& table) {
  if (table.line_column) return {*table.line_column};
  if (!table.primary_key.empty()) return table.primary_key;
  return table.is_numbered ? Key() : table.row_id;
}

Aliases determined_aliases(const JoinChain& chain, RowKnowledge known) {
  return DependencyClosure(chain, std::move(known)).run();
}

bool is_many_to_many(const std::vector<JoinStep>& steps, std::size_t number) {
  if (!steps[number].is(Join::Kind::inner) || is_to_one(steps[number])) return false;
  Key first_columns;
  for (const Expression& condition : steps[number].join.conditions) {
    for_each_column(condition, [&](const ColumnRef& column) {
      if (column.alias == 0) first_columns.push_back(column.number);
    });
  }
  return number != 1 || !steps[0].table().table->is_unique(first_columns);
}

}  // namespace rifd2rme
