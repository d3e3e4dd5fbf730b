// The translator's functions and arithmetic.
#include <algorithm>

#include "sparql/functions/functions.hpp"
#include "sparql/functions/operators.hpp"
#include "sparql/planning/term_identity.hpp"
#include "sparql/planning/translator.hpp"

namespace rifd2rme::sparql {
namespace {

/// Past this, an expression is left to us.
constexpr std::size_t max_cases = 24;

bool gives_a_truth_value(const Expression& call) {
  constexpr std::array names{
      "!",  "&&", "||", "BOUND",    "=",        "!=",        "IN",      "<",
      "<=", ">",  ">=", "SAMETERM", "CONTAINS", "STRSTARTS", "STRENDS", "REGEX"};
  return std::ranges::count(names, call.function()->iri) != 0;
}

SqlValue constant_where(Value constant, Expression test) {
  return {.term = std::move(constant), .is_constant = true, .test = std::move(test)};
}

/// Adds the cases, as far as the condition holds.
void add_where(const Expression& condition, SqlValues more, SqlValues& values) {
  for (SqlValue& value : more) {
    value.test = all_hold({condition, std::move(value.test)});
    if (!is_never(value.test)) values.push_back(std::move(value));
  }
}

/// A value of the type that is there wherever `operand` is.
SqlValue made_of(const SqlValue& operand, Value outline, std::string_view pattern,
                 const std::optional<Expression>& sql) {
  SqlValue value{.term = std::move(outline),
                 .test = operand.test,
                 .presence = operand.presence,
                 .is_stray = operand.is_stray,
                 .is_canonical = true};
  if (sql && !pattern.empty())
    value.sql = sql_value(pattern, {*sql}, computed_column(value.term.type()));
  return value;
}

/// The functions whose answer the type of their operand gives. Nothing for any other.
std::optional<SqlValues> by_type_alone(const Expression& call, const SqlValue& operand) {
  const bool asks_kind = call.is_call_of("ISIRI") || call.is_call_of("ISURI") ||
                         call.is_call_of("ISBLANK") || call.is_call_of("ISLITERAL");
  const bool is_known = operand.has_known_type() || !operand.term.datatype().empty();
  const bool asks_type = call.is_call_of("LANG") || call.is_call_of("ISNUMERIC") ||
                         (call.is_call_of("DATATYPE") && !operand.may_be_double);
  if (!asks_kind && (!is_known || !asks_type)) return std::nullopt;
  const Value example = is_numeric_type(operand.term.type())
                            ? Value::literal("1", operand.term.type())
                            : operand.term;
  const std::array given{&example};
  const Result result = call.is_call_of("ISNUMERIC")
                            ? Value::boolean(is_numeric_type(example.type()))
                            : call.function()->compute(Arguments(given));
  if (!result) return SqlValues();
  SqlValue value = constant_where(*result, operand.applies());
  value.is_stray = operand.is_stray;
  return SqlValues{value};
}

// No database maps the case of all letters as Unicode does, so SQL takes only the texts in ASCII.
SqlValues in_other_case(bool is_upper, const SqlValue& text, const SqlSpellings& spellings) {
  const Value outline = text.term.is_string() ? Value() : text.term;
  SqlValue ascii = made_of(text, outline, is_upper ? "UPPER({0})" : "LOWER({0})", text.sql);
  if (!text.sql) return {ascii};
  SqlValue other = made_of(text, outline, "", std::nullopt);
  const Expression is_ascii = sql_condition(spellings.is_ascii, {*text.sql});
  ascii.test = all_hold({text.test, is_ascii});
  other.test = all_hold({text.test, sql_condition("NOT ({0})", {is_ascii})});
  return {ascii, other};
}

SqlValues as_string(const SqlValue& operand, const ValueDialect& dialect) {
  if (operand.term.is_local()) return {};
  SqlValue text =
      operand.is_text() || operand.term.is_iri() ? operand : made_of(operand, {}, "", std::nullopt);
  const std::string lexical =
      operand.cell && operand.is_canonical ? dialect.lexical_form(operand.cell->description()) : "";
  if (!text.sql && !lexical.empty()) text = made_of(operand, {}, lexical, operand.cell);
  text.term = {};
  return {text};
}

std::optional<SqlValues> absolute_value(const SqlValue& operand, const SqlSpellings& spellings) {
  if (!is_decimal_type(operand.term.type()) || operand.may_be_double)
    return operand.is_stray ? std::optional(SqlValues()) : std::nullopt;
  std::optional<Expression> number;
  if (operand.sql && !spellings.as_any_size.empty() && !operand.is_stored_as_double)
    number = sql_value(spellings.as_any_size, {*operand.sql}, computed_column(Datatype::decimal));
  const Value outline =
      is_integer_type(operand.term.type()) ? Value::literal("", Datatype::integer) : operand.term;
  return SqlValues{made_of(operand, outline, "ABS({0})", number)};
}

/// Nothing if the function is not one that gives such a part.
std::optional<SqlValues> part_of_moment(const std::string& function, const SqlValue& operand) {
  constexpr std::array parts{"YEAR", "MONTH", "DAY", "HOURS", "MINUTES"};
  const auto part = static_cast<std::size_t>(std::ranges::find(parts, function) - parts.begin());
  if (part == parts.size()) return std::nullopt;
  if (operand.is_stray) return SqlValues();
  if (operand.parts.empty() || (part > 2 && operand.term.type() == Datatype::date))
    return std::nullopt;
  return SqlValues{made_of(operand, Value::literal("", Datatype::integer), operand.parts.at(part),
                           operand.cell)};
}

}  // namespace

std::optional<SqlValues> Translator::values_of(const Expression& expression) {
  planning_->budget->spend();
  std::optional<SqlValues> values;
  if (expression.is_constant()) return SqlValues{constant_where(expression.constant(), always())};
  if (expression.mapped_term() != nullptr) {
    values = values_of_term(expression, *planning_);
  } else if (expression.function() != nullptr && is_deterministic(expression)) {
    values = values_of_call(expression);
  }
  if (!values || values->size() > max_cases) return std::nullopt;
  for (SqlValue& value : *values) {
    value.test = unless_required(std::move(value.test));
    value.presence = unless_required(std::move(value.presence));
  }
  return values;
}

std::optional<SqlValues> Translator::values_of_call(const Expression& call) {
  if (call.is_call_of("IF") || call.is_call_of("COALESCE")) return chosen_values(call);
  if (gives_a_truth_value(call)) {
    SqlValues values;
    for (const bool truth : {true, false}) {
      const Narrowing where = holds(call, truth);
      if (!where.is_exact) return std::nullopt;
      add_where(where.condition, {constant_where(Value::boolean(truth), always())}, values);
    }
    return values;
  }
  if (call.is_call_of("+") || call.is_call_of("-") || call.is_call_of("*"))
    return arithmetic_values(call);
  if (call.arguments.empty() || call.function()->compute == nullptr) return std::nullopt;
  const Expression& first = call.arguments.front();
  if (call.is_call_of("STR") && template_of(first) != nullptr &&
      !template_of(first)->shape.is_local() && !outline_of(first)->is_string())
    return SqlValues{text_of_term(first, *planning_)};

  const std::optional<SqlValues> operands = values_of(first);
  if (!operands ||
      !std::ranges::all_of(std::span(call.arguments).subspan(1), &Expression::is_constant))
    return std::nullopt;
  SqlValues values;
  for (const SqlValue& operand : *operands) {
    std::optional<SqlValues> some = function_values(call, operand);
    if (!some) return std::nullopt;
    // What has no value for its column's own type is left to us, so that it gives its warning.
    if (some->empty() && !operand.is_stray && operands->front().term == operand.term &&
        !call.is_call_of("LANG"))
      return std::nullopt;
    std::ranges::move(*some, std::back_inserter(values));
  }
  return values;
}

std::optional<SqlValues> Translator::chosen_values(const Expression& call) {
  SqlValues values;
  const bool is_choice = call.is_call_of("IF");
  Expression has_none_so_far = always();
  for (std::size_t i = is_choice ? 1 : 0; i < call.arguments.size(); ++i) {
    std::optional<SqlValues> some = values_of(call.arguments[i]);
    if (some && some->empty()) continue;
    const Narrowing where =
        is_choice ? holds(call.arguments[0], i == 1) : Narrowing{has_none_so_far};
    if (!some || !where.is_exact) return std::nullopt;
    add_where(where.condition, std::move(*some), values);
    if (!is_choice)
      has_none_so_far =
          all_hold({has_none_so_far, denied(is_defined(call.arguments[i]).condition)});
  }
  return values;
}

std::optional<SqlValues> Translator::arithmetic_values(const Expression& call) {
  const bool is_unary = call.arguments.size() == 1;
  const std::optional<SqlValues> some =
      values_of(is_unary ? Expression::of(Value::integer(0)) : call.arguments.front());
  const std::optional<SqlValues> others = values_of(call.arguments.back());
  if (!some || !others) return std::nullopt;
  const auto is_left_to_us = [](const SqlValue& value) {
    const bool is_number = is_numeric_type(value.term.type());
    return !value.has_known_type() || (!is_number && !value.is_stray && !value.may_be_double);
  };
  if (std::ranges::any_of(*some, is_left_to_us) || std::ranges::any_of(*others, is_left_to_us))
    return std::nullopt;

  SqlValues values;
  for (const SqlValue& a : *some) {
    for (const SqlValue& b : *others) {
      if (!is_numeric_type(a.term.type()) || !is_numeric_type(b.term.type())) continue;
      const bool is_unchanged =
          is_unary && call.is_call_of("+") &&
          (b.term.type() == Datatype::integer || !is_integer_type(b.term.type()));
      values.push_back(
          is_unchanged ? b : arithmetic_of(call.function()->iri.front(), a, b, *planning_));
    }
  }
  return values;
}

std::optional<SqlValues> Translator::function_values(const Expression& call,
                                                     const SqlValue& operand) {
  if (operand.is_constant) {
    std::vector<const Value*> given{&operand.term};
    for (const Expression& other : std::span(call.arguments).subspan(1))
      given.push_back(&other.constant());
    const Result result = call.function()->compute(Arguments(given));
    return result ? SqlValues{constant_where(*result, operand.applies())} : SqlValues();
  }
  if (std::optional<SqlValues> values = by_type_alone(call, operand)) return values;
  if (!operand.has_known_type()) return std::nullopt;

  const SqlSpellings& spellings = planning_->values->spellings;
  const Value integer = Value::literal("", Datatype::integer);
  if (call.is_call_of("STR")) return as_string(operand, *planning_->values);
  if (call.is_call_of("STRLEN"))
    return operand.is_text() ? SqlValues{made_of(operand, integer, spellings.length, operand.sql)}
                             : SqlValues();
  if (call.is_call_of("UCASE") || call.is_call_of("LCASE"))
    return operand.is_text() ? in_other_case(call.is_call_of("UCASE"), operand, spellings)
                             : SqlValues();
  return call.is_call_of("ABS") ? absolute_value(operand, spellings)
                                : part_of_moment(call.function()->iri, operand);
}

}  // namespace rifd2rme::sparql
