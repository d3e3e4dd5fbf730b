#include "algebra/splitter/filter_sql.hpp"

#include <fmt/core.h>

#include <array>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

struct NumericRelation {
  std::string_view name;
  std::string_view symbol;
  std::string_view mirrored;
};
constexpr std::array<NumericRelation, 6> numeric_relations{
    {{"numeric-equal", "=", "="},
     {"numeric-not-equal", "<>", "<>"},
     {"numeric-less-than", "<", ">"},
     {"numeric-greater-than", ">", "<"},
     {"numeric-less-than-or-equal", "<=", ">="},
     {"numeric-greater-than-or-equal", ">=", "<="}}};

class FilterWriter {
 public:
  FilterWriter(const Dialect& dialect, const CellWriter& cell) : dialect_(&dialect), cell_(&cell) {}

  [[nodiscard]] std::optional<sql::Expression> condition(const Expression& filter) const {
    if (filter.is_sql_condition()) return (*cell_)(filter).sql;
    if (filter.is(Operator::all) || filter.is(Operator::any)) return connective(filter);
    if (filter.is(Operator::negation)) {
      // RIF's negation holds for NULL, where SQL's NOT does not.
      const std::optional<sql::Expression> inner = condition(filter.arguments[0]);
      return inner ? std::optional(sql::form("({0}) IS NOT TRUE", *inner)) : std::nullopt;
    }
    if (filter.is(Operator::has_value)) return is_there(filter.arguments[0]);
    return filter.arguments.size() == 2 ? comparison(filter) : std::nullopt;
  }

 private:
  /// A list has a value if each of its items has.
  [[nodiscard]] std::optional<sql::Expression> is_there(const Expression& term) const {
    const bool is_list = term.is_call_of(ns::func("make-list"));
    sql::Expressions parts;
    for (const Expression& item : is_list ? std::span(term.arguments) : std::span(&term, 1)) {
      if (!item.is_cell() || item.description().is_hidden) return std::nullopt;
      parts.push_back(dialect_->is_not_null((*cell_)(item)));
    }
    return sql::all_of(std::move(parts));
  }

  [[nodiscard]] std::optional<sql::Expression> connective(const Expression& filter) const {
    if (filter.arguments.empty() || filter.arguments.size() > max_alternatives) return std::nullopt;
    sql::Expressions parts;
    for (const Expression& argument : filter.arguments) {
      std::optional<sql::Expression> part = condition(argument);
      if (!part) return std::nullopt;
      parts.push_back(std::move(*part));
    }
    return filter.is(Operator::all) ? sql::all_of(std::move(parts)) : sql::any_of(std::move(parts));
  }

  [[nodiscard]] std::optional<sql::Expression> comparison(const Expression& filter) const {
    const bool mirrored = filter.arguments[0].is_constant();
    const Expression& cell = filter.arguments[mirrored ? 1 : 0];
    const Expression& other = filter.arguments[mirrored ? 0 : 1];
    // Only a table's columns are sure to hold what their type says.
    if (cell.column() == nullptr || cell.column()->table->kind != Table::Kind::table ||
        !other.is_constant())
      return std::nullopt;
    const ColumnInQuery tested = (*cell_)(cell);
    const bool is_equation = filter.is(Operator::equal);
    if (is_equation && other.constant().is_string())
      return dialect_->equals(tested, other.constant().text());
    // Beyond 2^53, RIF compares with a double by rounding, and SQL exactly.
    const std::optional<std::int64_t> number = other.constant().small_integer();
    if (!number || *number <= -(std::int64_t{1} << 53U) || *number >= std::int64_t{1} << 53U)
      return std::nullopt;
    const sql::Expression digits = sql::verbatim(std::to_string(*number));
    if (is_equation) return dialect_->compares(tested, "=", digits);
    for (const NumericRelation& relation : numeric_relations) {
      if (filter.is_call_of(ns::pred(relation.name)))
        return dialect_->compares(tested, mirrored ? relation.mirrored : relation.symbol, digits);
    }
    return std::nullopt;
  }

  const Dialect* dialect_;
  const CellWriter* cell_;
};

}  // namespace

std::optional<sql::Expression> filter_as_sql(const Expression& filter, const Dialect& dialect,
                                             const CellWriter& cell) {
  return FilterWriter(dialect, cell).condition(filter);
}

std::optional<Expression> part_for_sql(
    const Expression& filter, const Dialect& dialect,
    const std::function<bool(const Expression& cell)>& is_in_sql) {
  if (filter.is(Operator::has_value) && filter.arguments[0].is_call_of(ns::func("make-list"))) {
    Expression each_item{Operator::all};
    for (const Expression& item : filter.arguments[0].arguments)
      each_item.arguments.push_back({Operator::has_value, {item}});
    return part_for_sql(each_item, dialect, is_in_sql);
  }
  if (!filter.is(Operator::all) && !filter.is(Operator::any)) {
    bool has_its_cells = true;
    for_each_cell(
        filter, [&](const Expression& cell) { has_its_cells = has_its_cells && is_in_sql(cell); });
    const CellWriter unnamed = [](const Expression& cell) {
      return ColumnInQuery{&cell.description(), {}};
    };
    return has_its_cells && filter_as_sql(filter, dialect, unnamed) ? std::optional(filter)
                                                                    : std::nullopt;
  }
  Expression kept{filter.head};
  for (const Expression& argument : filter.arguments) {
    if (std::optional<Expression> part = part_for_sql(argument, dialect, is_in_sql)) {
      kept.arguments.push_back(std::move(*part));
    } else if (filter.is(Operator::any)) {
      return std::nullopt;
    }
  }
  if (kept.arguments.empty() || kept.arguments.size() > max_alternatives) return std::nullopt;
  return kept.arguments.size() == 1 ? kept.arguments.front() : kept;
}

}  // namespace rifd2rme
