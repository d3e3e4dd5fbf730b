#include "sparql/planning/set_functions.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sparql/functions/functions.hpp"
#include "sparql/planning/derived_tables.hpp"
#include "sparql/planning/modifiers.hpp"
#include "sparql/planning/term_identity.hpp"

namespace rifd2rme::sparql {
namespace {

using Kind = SetFunction::Kind;

std::optional<SqlAggregate> count_of(const SetFunction& function, const Expression& term,
                                     const Expression& where, Translator& translator,
                                     Planning& planning) {
  const Narrowing defined = function.argument ? translator.is_defined(term) : Narrowing();
  if (!defined.is_exact || (function.is_distinct && !function.argument)) return std::nullopt;
  const Expression counted = all_hold({where, defined.condition});
  if (!function.is_distinct)
    return SqlAggregate{.result = natural_term(count_where(counted)),
                        .count = natural_term(count_where(counted))};

  Expressions presence;
  const Expression& own = without_presence(term, presence);
  const Expressions cells = cells_of(own);
  const std::optional<GroupingCells> keys = grouping_cells(cells, planning);
  if (cells.size() != 1 || revealed_cells(own, planning).size() != 1 || !keys || !keys->is_exact)
    return std::nullopt;
  const std::string_view pattern =
      is_always(counted) ? "COUNT(DISTINCT {0})" : "COUNT(DISTINCT CASE WHEN {1} THEN {0} END)";
  if (is_never(counted)) return std::nullopt;
  return SqlAggregate{.result = natural_term(sql_value(pattern, {keys->cells.back(), counted},
                                                       computed_column(Datatype::integer))),
                      .can_be_partial = false};
}

/// The term stays as it is, but for its cell.
std::optional<SqlAggregate> extreme_of(bool is_greatest, const Expression& term,
                                       const Planning& planning) {
  if (term.is_constant()) return std::nullopt;
  const std::optional<Expression> key = sort_key_of_cell(term, planning);
  if (!key) return std::nullopt;
  Expressions presence;
  Expression own = without_presence(term, presence);
  const Column& column = cells_of(own).front().description();
  const bool is_text_moment =
      planning.values->spellings.are_moments_text && is_moment_type(natural_datatype(column.kind));
  if (column.kind == SqlKind::boolean || column.kind == SqlKind::other || is_text_moment)
    return std::nullopt;
  const Expression extreme =
      sql_value(is_greatest ? "MAX({0})" : "MIN({0})", {*key}, key->description());
  for_each_cell(own, [&](Expression& cell) { cell = extreme; });
  return SqlAggregate{.result = own, .argument = own};
}

struct Summands {
  Expression value;  ///< NULL where there is none that SQL can add.
  Datatype type = Datatype::integer;
  Expression are_there = never();  ///< Where it is not NULL.
};

/// Those of the first case's type.
std::optional<Summands> summands_of(const SqlValues& values, const Planning& planning) {
  const auto type_of = [](const SqlValue& value) {
    return is_integer_type(value.term.type()) ? Datatype::integer : value.term.type();
  };
  if (values.empty() || !is_numeric_type(values.front().term.type()) ||
      values.front().term.type() == Datatype::single_precision)
    return std::nullopt;
  Summands summands{.type = type_of(values.front())};
  const Column& column = computed_column(summands.type);
  for (const SqlValue& value : values) {
    if (value.is_stray || !is_numeric_type(value.term.type())) continue;
    const std::optional<Expression> sql =
        value.is_constant ? operand_of(value, {.term = value.term}, planning) : value.sql;
    if (!sql || type_of(value) != summands.type || value.is_stored_as_double ||
        (value.is_constant && summands.type == Datatype::decimal &&
         planning.values->abilities.is_embedded))
      return std::nullopt;
    const Expression test = value.is_constant ? value.applies() : value.test;
    const Expression own =
        sql_value(is_always(test) ? "{0}" : "CASE WHEN {1} THEN {0} END", {*sql, test}, column);
    summands.value = is_never(summands.are_there)
                         ? own
                         : sql_value("COALESCE({0}, {1})", {summands.value, own}, column);
    summands.are_there = any_holds({std::move(summands.are_there), value.applies()});
  }
  return is_never(summands.are_there) ? std::nullopt : std::optional(std::move(summands));
}

std::optional<SqlAggregate> sum_of(const SetFunction& function, const Expression& term,
                                   bool is_never_empty, Translator& translator,
                                   const Planning& planning) {
  const bool is_embedded = planning.values->abilities.is_embedded;
  std::optional<SqlValues> values = translator.values_of(term);
  const Narrowing defined = translator.is_defined(term);
  if (!values || values->empty() || !defined.is_exact || function.is_distinct) return std::nullopt;
  // On a server, NaN spreads through a sum as it should. In SQLite, what is no integer makes it
  // none.
  SqlValue& first = values->front();
  const bool needs_no_test =
      template_of(term) != nullptr && (!is_embedded || is_integer_type(first.term.type()));
  if (needs_no_test) std::tie(first.test, first.presence) = std::pair(always(), defined.condition);
  if (needs_no_test) values->resize(1);
  // What is left out here would be taken for a failure, which only SQLite's sums may be.
  if (!is_embedded && std::ranges::any_of(*values, [](const SqlValue& value) {
        return value.is_stray && is_numeric_type(value.term.type());
      }))
    return std::nullopt;
  const std::optional<Summands> summands = summands_of(*values, planning);
  if (!summands) return std::nullopt;

  const Expression expected = function.is_spoilt_by_errors ? always() : defined.condition;
  const Expression count = count_where(expected);
  // In SQLite, one fraction marks a sum of integers as failed, and costs less than a second count.
  const bool is_marked = is_embedded && summands->type == Datatype::integer && is_always(expected);
  const bool has_all = summands->are_there == expected;
  const Expression sum = sql_value(is_marked && !has_all ? "SUM(COALESCE({0}, 0.5))" : "SUM({0})",
                                   {summands->value}, computed_column(summands->type));
  Expression is_whole =
      has_all || is_marked ? always() : sql_condition("COUNT({0}) = {1}", {summands->value, count});
  if (is_embedded && summands->type == Datatype::integer)
    is_whole = all_hold({is_whole, sql_condition("typeof({0}) <> 'real'", {sum})});

  // A sum of decimals that is NaN is a string, and so no number.
  const Expression total = natural_term(sum);
  Expression result = function.kind == Kind::sum ? total : call_of("/", total, natural_term(count));
  const Expression is_number = summands->type == Datatype::decimal
                                   ? values_of_term(total, planning).value().front().test
                                   : always();
  if (!is_never_empty || !is_always(expected))
    result = call_of("COALESCE", std::move(result), Expression::of(Value::integer(0)));
  if (!is_always(is_number))
    is_whole = all_hold({is_whole, sql_condition("({0} OR {1} IS NULL)", {is_number, sum})});
  return SqlAggregate{.result = only_where(is_whole, std::move(result)),
                      .count = natural_term(count),
                      .total = is_always(is_whole) ? total
                                                   : call_of("IF", sql_condition("{0}", {is_whole}),
                                                             total, Expression::of(Value())),
                      .may_fail = is_embedded};
}

}  // namespace

Expression count_where(const Expression& condition) {
  const Column& integer = computed_column(Datatype::integer);
  if (is_always(condition) || is_never(condition))
    return sql_value(is_always(condition) ? "COUNT(*)" : "COUNT(NULL)", {}, integer);
  const bool is_plain = condition.is(Operator::has_value) &&
                        !condition.arguments[0].description().has_unchecked_not_null;
  return is_plain ? sql_value("COUNT({0})", condition.arguments, integer)
                  : sql_value("COUNT(CASE WHEN {0} THEN 1 END)", {condition}, integer);
}

std::optional<SqlAggregate> aggregate_in_sql(const SetFunction& function, const Branch& branch,
                                             const Expression& condition, bool has_keys,
                                             Planning& planning) {
  Translator translator(planning, branch);
  const Expression term = function.argument ? branch.with_terms(*function.argument) : no_value();
  if (function.kind == Kind::count)
    return count_of(function, term, condition, translator, planning);
  if (function.kind == Kind::concatenation || !is_always(condition)) return std::nullopt;
  if (function.kind == Kind::sum || function.kind == Kind::average)
    return sum_of(function, term, has_keys, translator, planning);
  return extreme_of(function.kind == Kind::max, reduced(term, branch, planning), planning);
}

}  // namespace rifd2rme::sparql
