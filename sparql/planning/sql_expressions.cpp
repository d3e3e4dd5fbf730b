#include "sparql/planning/sql_expressions.hpp"

#include <algorithm>
#include <map>

#include "algebra/splitter/filter_sql.hpp"
#include "kb/number.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::sparql {
namespace {

/// `absorbing` is the operand that decides the whole.
Expression connect(Operator connective, Expressions operands, const Expression& absorbing) {
  Expression whole{connective};
  for (Expression& operand : operands) {
    if (operand == absorbing) return absorbing;
    if (!operand.is(connective)) {
      whole.arguments.push_back(std::move(operand));
    } else {
      std::ranges::move(operand.arguments, std::back_inserter(whole.arguments));
    }
  }
  // A long list is nested, so that it stays within a database's limit on the depth of an
  // expression.
  while (whole.arguments.size() > max_alternatives) {
    Expressions groups;
    for (Expression& operand : std::exchange(whole.arguments, {})) {
      if (groups.empty() || groups.back().arguments.size() == max_alternatives)
        groups.push_back({connective});
      groups.back().arguments.push_back(std::move(operand));
    }
    whole.arguments = std::move(groups);
  }
  return whole.arguments.size() == 1 ? std::move(whole.arguments.front()) : std::move(whole);
}

Expression filled(std::string_view pattern, const Expressions& operands,
                  const Column* description) {
  SqlExpression expression{{}, description};
  Expressions used = sql::split_pattern(pattern, operands, expression.pieces);
  return {std::move(expression), std::move(used)};
}

Value constant_of(const Parameter& parameter) {
  if (const auto* text = std::get_if<std::string>(&parameter)) return Value::string(*text);
  if (const auto* number = std::get_if<std::int64_t>(&parameter)) return Value::integer(*number);
  const auto& bytes = std::get<std::vector<char>>(parameter);
  std::string digits;
  append_hex(digits, {bytes.data(), bytes.size()});
  return Value::literal(std::move(digits), Datatype::hex_binary);
}

void append_written(const sql::Expression& written, const Expressions& cells, Expression& whole) {
  std::vector<std::string>& pieces = std::get<SqlExpression>(whole.head).pieces;
  if (const auto* form = std::get_if<sql::Form>(&written.head)) {
    pieces.back() += form->pieces.front();
    for (std::size_t i = 0; i < written.arguments.size(); ++i) {
      append_written(written.arguments[i], cells, whole);
      pieces.back() += form->pieces[i + 1];
    }
    return;
  }
  if (const auto* column = std::get_if<sql::ColumnName>(&written.head)) {
    whole.arguments.push_back(cells.at(std::stoul(column->name)));
  } else if (const auto* parameter = std::get_if<Parameter>(&written.head)) {
    whole.arguments.push_back(Expression::of(constant_of(*parameter)));
  } else {
    whole.arguments.push_back(sql_condition("({0})", {condition_from(written, cells)}));
  }
  pieces.emplace_back();
}

Narrowing connect(std::vector<Narrowing> parts, Expression (*connective)(Expressions),
                  bool (*decides)(const Expression&)) {
  Expressions conditions;
  bool is_exact = true;
  for (Narrowing& part : parts) {
    if (part.is_exact && decides(part.condition)) return part;
    is_exact = is_exact && part.is_exact;
    conditions.push_back(std::move(part.condition));
  }
  Expression whole = connective(std::move(conditions));
  is_exact = is_exact || is_never(whole);
  return {std::move(whole), is_exact};
}

}  // namespace

Expression all_hold(Expressions conditions) {
  Expressions distinct;
  for (Expression& condition : conditions) {
    for (const Expression& conjunct : conjuncts_of(std::move(condition)))
      add_once(distinct, conjunct);
  }
  return connect(Operator::all, std::move(distinct), never());
}

Expression any_holds(Expressions conditions) {
  return connect(Operator::any, std::move(conditions), always());
}

Expression denied(Expression condition) {
  if (is_always(condition) || is_never(condition)) return is_never(condition) ? always() : never();
  return {Operator::negation, {std::move(condition)}};
}

Expression is_not_null(const Expression& cell) {
  return cell.description().is_hidden ? sql_condition("{0} IS NOT NULL", {cell})
                                      : Expression{Operator::has_value, {cell}};
}

Expression sql_condition(std::string_view pattern, const Expressions& operands) {
  if (pattern == "{0}" && operands.front().is_sql_condition()) return operands.front();
  return filled(pattern, operands, nullptr);
}

Expression sql_value(std::string_view pattern, const Expressions& operands,
                     const Column& description) {
  return pattern == "{0}" && operands.front().is_cell() ? operands.front()
                                                        : filled(pattern, operands, &description);
}

Expression is_among(Expression cell, Expressions values) {
  if (values.empty()) return never();
  std::vector<std::string> pieces(values.size() + 2, ", ");
  pieces[0] = "";
  pieces[1] = " IN (";
  pieces.back() = ")";
  values.insert(values.begin(), std::move(cell));
  return {SqlExpression{std::move(pieces)}, std::move(values)};
}

const Column& computed_column(Datatype type) {
  const auto named = [](const char* name, const char* exact_as = "") {
    return Column{.name = "value",
                  .type = name,
                  .kind = kind_of_type(name),
                  .exact_as = exact_as,
                  .compared_as = exact_as,
                  .is_stored = true};
  };
  static const std::map<Datatype, Column> columns{
      {Datatype::integer, named("BIGINT", "integer")},
      {Datatype::decimal, named("NUMERIC")},
      {Datatype::double_precision, named("DOUBLE PRECISION")},
      {Datatype::string, named("TEXT")}};
  return columns.at(columns.contains(type) ? type : Datatype::string);
}

Expression condition_from(const sql::Expression& written, const Expressions& cells) {
  const bool is_conjunction = std::holds_alternative<sql::And>(written.head);
  if (is_conjunction || std::holds_alternative<sql::Or>(written.head)) {
    Expressions parts;
    parts.reserve(written.arguments.size());
    for (const sql::Expression& part : written.arguments)
      parts.push_back(condition_from(part, cells));
    return is_conjunction ? all_hold(std::move(parts)) : any_holds(std::move(parts));
  }
  Expression whole{SqlExpression{{""}}};
  append_written(written, cells, whole);
  return whole;
}

ColumnInQuery stand_in(const Expression& cell, std::size_t number) {
  return {&cell.description(), sql::column("", std::to_string(number))};
}

Narrowing all_hold(std::vector<Narrowing> parts) {
  return connect(std::move(parts), all_hold, is_never);
}
Narrowing any_holds(std::vector<Narrowing> parts) {
  return connect(std::move(parts), any_holds, is_always);
}

}  // namespace rifd2rme::sparql
