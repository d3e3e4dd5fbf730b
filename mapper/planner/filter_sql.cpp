#include "mapper/planner/filter_sql.hpp"

#include <fmt/core.h>

#include <array>

#include "kb/support/text.hpp"
#include "mapper/planner/sql.hpp"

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
  FilterWriter(const Scan& scan, const Dialect& dialect) : scan_(&scan), dialect_(&dialect) {}

  [[nodiscard]] std::optional<std::string> condition(const Expression& filter, bool exact) const {
    if (filter.kind == Expression::Kind::all || filter.kind == Expression::Kind::any)
      return connective(filter, exact);
    if (filter.kind == Expression::Kind::negation) {
      // RIF's negation holds for NULL, where SQL's NOT does not.
      const std::optional<std::string> inner = condition(filter.arguments[0], true);
      return inner ? std::optional(fmt::format("({}) IS NOT TRUE", *inner)) : std::nullopt;
    }
    if (filter.kind == Expression::Kind::has_value) return is_there(filter.arguments[0]);
    return filter.arguments.size() == 2 ? comparison(filter) : std::nullopt;
  }

 private:
  /// Only a table's columns are sure to hold what their type says.
  [[nodiscard]] std::optional<ColumnInQuery> column(const Expression& term) const {
    if (term.kind != Expression::Kind::cell) return std::nullopt;
    const Row& row = scan_->rows[term.cell.row];
    if (row.access != Row::Access::join || row.table->kind != Table::Kind::table)
      return std::nullopt;
    return column_in_query(*scan_, term.cell, *dialect_);
  }

  /// A list has a value if each of its items has.
  [[nodiscard]] std::optional<std::string> is_there(const Expression& term) const {
    const bool is_list = term.is_call_of(ns::func("make-list"));
    std::vector<std::string> parts;
    for (const Expression& item : is_list ? std::span(term.arguments) : std::span(&term, 1)) {
      if (item.kind != Expression::Kind::cell ||
          scan_->rows[item.cell.row].access != Row::Access::join ||
          scan_->column(item.cell).is_hidden)
        return std::nullopt;
      parts.push_back(dialect_->is_not_null(column_in_query(*scan_, item.cell, *dialect_)));
    }
    return parts.size() == 1 ? parts.front() : fmt::format("({})", join(parts, " AND "));
  }

  [[nodiscard]] std::optional<std::string> connective(const Expression& filter, bool exact) const {
    const bool is_all = filter.kind == Expression::Kind::all;
    std::vector<std::string> parts;
    for (const Expression& argument : filter.arguments) {
      if (std::optional<std::string> part = condition(argument, exact)) {
        parts.push_back(std::move(*part));
      } else if (exact || !is_all) {
        return std::nullopt;
      }
    }
    if (parts.empty() || parts.size() > max_alternatives) return std::nullopt;
    return fmt::format("({})", join(parts, is_all ? " AND " : " OR "));
  }

  [[nodiscard]] std::optional<std::string> comparison(const Expression& filter) const {
    const bool mirrored = filter.arguments[0].is_constant();
    const std::optional<ColumnInQuery> tested = column(filter.arguments[mirrored ? 1 : 0]);
    const Expression& other = filter.arguments[mirrored ? 0 : 1];
    if (!tested || !other.is_constant()) return std::nullopt;
    const bool is_equation = filter.kind == Expression::Kind::equal;
    if (is_equation && other.constant.is_string())
      return dialect_->equals(*tested, other.constant.text());

    // Beyond 2^53, RIF compares with a double by rounding, and SQL exactly.
    const std::optional<std::int64_t> number = other.constant.small_integer();
    if (!number || *number <= -(std::int64_t{1} << 53U) || *number >= std::int64_t{1} << 53U)
      return std::nullopt;
    if (is_equation) return dialect_->compares(*tested, "=", *number);
    for (const NumericRelation& relation : numeric_relations) {
      if (filter.is_call_of(ns::pred(relation.name)))
        return dialect_->compares(*tested, mirrored ? relation.mirrored : relation.symbol, *number);
    }
    return std::nullopt;
  }

  const Scan* scan_;
  const Dialect* dialect_;
};

}  // namespace

std::optional<std::string> filter_as_sql(const Expression& filter, const Scan& scan,
                                         const Dialect& dialect, bool exact) {
  return FilterWriter(scan, dialect).condition(filter, exact);
}

}  // namespace rifd2rme
