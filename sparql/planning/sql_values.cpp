#include "sparql/planning/sql_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "kb/lexical.hpp"
#include "kb/number.hpp"
#include "sparql/functions/operators.hpp"
#include "sparql/functions/temporal_functions.hpp"
#include "sparql/planning/term_identity.hpp"

namespace rifd2rme::sparql {
namespace {

constexpr unsigned max_machine_bits = 63;

Expression presence_of(const Expression& term) {
  std::vector<const Expression*> cells;
  add_needed_cells(term, cells);
  Expressions conditions;
  conditions.reserve(cells.size());
  for (const Expression* cell : cells) conditions.push_back(is_not_null(*cell));
  return all_hold(std::move(conditions));
}

unsigned bits_of(const Column& column) { return column.kind == SqlKind::integer ? column.bits : 0; }

SqlValue value_of_cell(const Expression& cell, const TypedValues& typed) {
  SqlValue value{.term = Value::literal(typed.is_nan ? "NaN" : "", typed.type),
                 .is_constant = typed.is_nan,
                 .cell = cell,
                 .is_canonical = true,
                 .may_be_double = typed.may_be_doubles,
                 .is_stored_as_double = typed.are_stored_as_doubles,
                 .parts = typed.parts,
                 .bits = bits_of(cell.description())};
  if (!typed.value.empty()) value.sql = sql_value(typed.value, {cell}, computed_column(typed.type));
  if (typed.test.empty()) value.presence = is_not_null(cell);
  if (!typed.test.empty())
    (typed.is_null_otherwise ? value.presence : value.test) = sql_condition(typed.test, {cell});
  return value;
}

SqlValues natural_values(const Expression& cell, const Column& column,
                         const ValueDialect& dialect) {
  SqlValues values;
  for (const TypedValues& typed : dialect.typed_values(column)) {
    values.push_back(value_of_cell(cell, typed));
    values.back().is_stray = values.size() > 1 && column.kind != SqlKind::untyped;
  }
  return values;
}

/// Empty if SQL cannot tell which values are valid, or what they become.
SqlValues declared_values(const Expression& cell, Datatype declared, const Planning& planning) {
  const ValueDialect& dialect = *planning.values;
  const Column& column = cell.description();
  if (const TypedValues typed =
          planning.rules.is_strict ? TypedValues() : dialect.declared_values(column, declared);
      !typed.value.empty()) {
    SqlValue value = value_of_cell(cell, typed);
    value.is_canonical = false;
    return {value};
  }

  const Datatype own = natural_datatype(column.kind);
  SqlValues values = natural_values(cell, column, dialect);
  if (values.empty() || !values.front().sql) return {};
  if (declared == Datatype::double_precision &&
      (own == Datatype::integer || own == Datatype::decimal)) {
    const Column& wide = computed_column(declared);
    values = natural_values(
        dialect.abilities.is_embedded ? cell : sql_value(dialect.spellings.as_double, {cell}, wide),
        wide, dialect);
  } else if (declared == Datatype::boolean && own == Datatype::integer) {
    values = {{.term = Value::literal("", own),
               .sql = sql_value("({0} = 1)", {cell}, computed_column(own)),
               .test = sql_condition("{0} IN (0, 1)", {cell})}};
  } else if (declared == Datatype::decimal && own == Datatype::double_precision) {
    values.resize(1);
    values.front().is_stored_as_double = true;
  } else if (declared != own && (!is_decimal_type(declared) || !is_decimal_type(own)) &&
             (own != Datatype::date || declared != Datatype::date_time)) {
    return {};
  }
  const Datatype kept = values.front().term.type();
  std::erase_if(values, [&](const SqlValue& value) { return value.term.type() != kept; });
  for (SqlValue& value : values) {
    value.term = Value::literal(value.term.text(), declared);
    value.is_canonical = declared == own;
  }
  return values;
}

/// `model` has the kind and the language of the term.
SqlValues text_values(const Expression& term, const Value& model, const Planning& planning) {
  const TermTemplate& form = *template_of(term);
  const Expression cell = cells_of(term).front();
  const bool is_bare = form.texts == std::vector<std::string>(2) && !form.holes[0].iri_safe &&
                       cell.description().kind == SqlKind::character;
  SqlValues values =
      is_bare ? natural_values(cell, cell.description(), *planning.values) : SqlValues();
  if (values.empty()) values = {text_of_term(term, planning)};
  for (SqlValue& value : values) {
    if (!value.term.is_string()) value.sql = text_of_term(term, planning).sql;
    if (!value.term.is_string()) value.cell.reset();
    value.term = model;
  }
  return values;
}

std::size_t significant_digits(const Numeral& numeral) {
  const std::size_t zeros = numeral.whole.empty() ? numeral.fraction.find_first_not_of('0') : 0;
  return numeral.whole.size() + numeral.fraction.size() - std::min(zeros, numeral.fraction.size());
}

std::optional<Expression> number_operand(const Value& number, const SqlValue& other,
                                         const ValueDialect& dialect) {
  constexpr std::size_t digits_of_a_double = 15;
  constexpr std::size_t max_decimal_digits = 30;
  constexpr double max_exact = 9e15;
  if (number.type() == Datatype::single_precision || !is_number(number)) return std::nullopt;
  const double nearest = parse_double(number.text()).value();
  const bool is_double = number.type() == Datatype::double_precision;
  const bool is_other_double = other.term.type() == Datatype::double_precision;
  const bool may_be_inexact =
      other.may_be_double || other.is_stored_as_double || other.may_be_rounded || is_double;
  if (!std::isfinite(nearest) ||
      (!is_other_double && may_be_inexact && std::abs(nearest) > max_exact))
    return std::nullopt;
  Expression as_double = Expression::of(Value::literal(number.text(), Datatype::double_precision));
  if (is_double || is_other_double) return as_double;
  if (const std::optional<std::int64_t> small = number.small_integer())
    return Expression::of(Value::integer(*small));

  const Numeral numeral = parse_numeral(number.text()).value();
  if (other.is_stored_as_double || dialect.spellings.decimal.empty())
    return significant_digits(numeral) <= digits_of_a_double ? std::optional(as_double)
                                                             : std::nullopt;
  if (std::max(numeral.whole.size(), numeral.fraction.size()) > max_decimal_digits)
    return std::nullopt;
  return sql_value(dialect.spellings.decimal, {Expression::of(Value::string(number.text()))},
                   computed_column(Datatype::decimal));
}

std::optional<Expression> moment_operand(const Value& constant, const ValueDialect& dialect) {
  constexpr std::size_t max_fraction_digits = 6;
  constexpr std::int64_t max_year = 9999;
  std::optional<Moment> moment =
      constant.type() == Datatype::time ? std::nullopt : start_of(constant);
  if (!moment || dialect.spellings.date.empty()) return std::nullopt;
  moment->move_to_utc();
  moment->zone.reset();
  if (moment->year < 1 || moment->year > max_year || moment->fraction.size() > max_fraction_digits)
    return std::nullopt;
  const bool is_day = moment->local_seconds() % seconds_a_day == 0 && moment->fraction.empty();
  std::string text;
  append_moment(text, *moment, is_day ? Datatype::date : Datatype::date_time);
  return sql_value(is_day ? dialect.spellings.date : dialect.spellings.date_time,
                   {Expression::of(Value::string(std::move(text)))},
                   computed_column(Datatype::string));
}

unsigned bits_of(const SqlValue& value) {
  const std::optional<std::int64_t> number =
      value.is_constant ? value.term.small_integer() : std::nullopt;
  return number ? 1U + static_cast<unsigned>(std::bit_width(
                           static_cast<std::uint64_t>(*number < 0 ? ~*number : *number)))
                : value.bits;
}

}  // namespace

bool SqlValue::has_known_type() const {
  if (!term.is_literal() || term.type() == Datatype::lang_string) return true;
  return term.type() != Datatype::other &&
         (!is_constant || is_valid_lexical(term.text(), term.type()));
}

SqlValue text_of_term(const Expression& term, const Planning& planning) {
  SqlValue value{.presence = presence_of(term), .is_canonical = true};
  const TermTemplate* form = template_of(term);
  const SqlSpellings& spellings = planning.values->spellings;
  if (form == nullptr || form->may_be_converted) return value;
  value.start = form->texts.front();
  if (spellings.text.empty() || (!form->shape.is_literal() && !form->shape.is_iri())) return value;

  const Column& text = computed_column(Datatype::string);
  const Expressions cells = cells_of(term);
  Expressions pieces;
  for (std::size_t i = 0; i < form->texts.size(); ++i) {
    if (form->texts[i].find('\0') != std::string::npos) return value;
    if (!form->texts[i].empty())
      pieces.push_back(
          sql_value(spellings.text, {Expression::of(Value::string(form->texts[i]))}, text));
    if (i == cells.size()) break;
    const Column& column = cells[i].description();
    const std::string lexical = planning.values->lexical_form(column);
    const bool is_safe =
        !form->holes[i].iri_safe ||
        (spellings.iri_safe.empty() && (column.kind == SqlKind::integer || column.type == "UUID"));
    if (lexical.empty() || (!is_safe && spellings.iri_safe.empty())) return value;
    Expression piece = sql_value(is_safe ? "{0}" : spellings.iri_safe,
                                 {sql_value(lexical, {cells[i]}, text)}, text);
    if (column.kind == SqlKind::integer && !spellings.digits_or_else.empty())
      piece = sql_value(spellings.digits_or_else, {cells[i], std::move(piece)}, text);
    pieces.push_back(std::move(piece));
  }
  value.sql = pieces.front();
  for (const Expression& piece : std::span(pieces).subspan(1))
    value.sql = sql_value("(({0}) || ({1}))", {*value.sql, piece}, text);
  return value;
}

std::optional<SqlValues> values_of_term(const Expression& term, const Planning& planning) {
  const std::optional<Value> outline = outline_of(term);
  if (!outline || contains(term, Operator::coalesce) || contains(term, Operator::each))
    return std::nullopt;
  const TermTemplate* form = template_of(term);
  SqlValue opaque{.term = *outline, .presence = presence_of(term)};
  if (form == nullptr || form->holes.empty()) return SqlValues{opaque};

  const Expression cell = cells_of(term).front();
  SqlValues values;
  if (form->is_natural) {
    values = natural_values(cell, cell.description(), *planning.values);
    opaque.term = Value::literal("", Datatype::other);
  } else if (!outline->is_literal() || opaque.is_text()) {
    values = text_values(term, *outline, planning);
  } else if (form->texts == std::vector<std::string>(2)) {
    values = declared_values(cell, outline->type(), planning);
  }
  return values.empty() ? SqlValues{opaque} : values;
}

Narrowing is_valid(const Expression& term, const Planning& planning) {
  const TermTemplate* form = template_of(term);
  if (form == nullptr)
    return is_stored(term) || term.is_constant() ? Narrowing() : Narrowing::unknown();
  const Datatype declared = form->shape.type();
  if (!form->shape.is_literal() || declared == Datatype::string ||
      declared == Datatype::lang_string)
    return {};
  const Datatype own = natural_datatype(cells_of(term).front().description().kind);
  const bool keeps_all =
      declared == own || (is_decimal_type(own) && (declared == Datatype::decimal ||
                                                   declared == Datatype::double_precision));
  const SqlValues values = keeps_all && form->texts == std::vector<std::string>(2)
                               ? declared_values(cells_of(term).front(), declared, planning)
                               : SqlValues();
  std::vector<Narrowing> ways;
  ways.reserve(values.size());
  for (const SqlValue& value : values) ways.push_back({value.applies(), !value.may_be_double});
  return values.empty() ? Narrowing::unknown() : any_holds(std::move(ways));
}

std::optional<Expression> operand_of(const SqlValue& value, const SqlValue& other,
                                     const Planning& planning) {
  const Value& term = value.term;
  const ValueDialect& dialect = *planning.values;
  // A date with a zone may then have no order with one that has none.
  const bool may_have_zone = value.is_constant
                                 ? term.text().size() != std::string_view("2000-01-01").size()
                                 : dialect.spellings.are_moments_text;
  if (planning.rules.is_strict && term.type() == Datatype::date && may_have_zone)
    return std::nullopt;
  if (!value.is_constant) {
    const bool mixes_decimals = value.is_stored_as_double && !other.is_constant &&
                                !other.is_stored_as_double && !dialect.abilities.is_embedded &&
                                other.term.type() != Datatype::double_precision;
    return mixes_decimals || (value.may_be_rounded && !other.is_constant) ? std::nullopt
                                                                          : value.sql;
  }
  if (is_numeric_type(term.type())) return number_operand(term, other, dialect);
  if (is_moment_type(term.type())) return moment_operand(term, dialect);
  if (term.type() == Datatype::boolean)
    return sql_value(truth_of(term) == true ? "TRUE" : "FALSE", {},
                     computed_column(Datatype::integer));
  if ((!value.is_text() && !term.is_iri()) || dialect.spellings.text.empty() ||
      term.text().find('\0') != std::string::npos)
    return std::nullopt;
  return sql_value(dialect.spellings.text, {Expression::of(Value::string(term.text()))},
                   computed_column(Datatype::string));
}

// Doubles are left out, since a server fails where they overflow.
SqlValue arithmetic_of(char sign, const SqlValue& a, const SqlValue& b, const Planning& planning) {
  const SqlSpellings& spellings = planning.values->spellings;
  const bool are_integers = is_integer_type(a.term.type()) && is_integer_type(b.term.type());
  const bool are_exact = is_decimal_type(a.term.type()) && is_decimal_type(b.term.type());
  const Datatype type = are_integers ? Datatype::integer
                                     : (are_exact ? Datatype::decimal : Datatype::double_precision);
  SqlValue result{.term = Value::literal("", type),
                  .test = all_hold({a.test, b.test}),
                  .presence = all_hold({a.presence, b.presence}),
                  .is_stray = a.is_stray || b.is_stray,
                  .may_be_double = a.may_be_double || b.may_be_double || !are_exact};

  // A product that is rounded is far from any constant, but a sum may bring it back.
  const auto operand = [&](const SqlValue& own, const SqlValue& other) {
    return own.may_be_rounded && sign == '*' ? own.sql : operand_of(own, other, planning);
  };
  const std::optional<Expression> first = operand(a, b);
  const std::optional<Expression> second = operand(b, a);
  result.may_be_rounded = spellings.as_any_size.empty();
  if (!first || !second || !are_exact || a.is_stored_as_double || b.is_stored_as_double ||
      (result.may_be_rounded && !are_integers))
    return result;

  if (are_integers && bits_of(a) != 0 && bits_of(b) != 0)
    result.bits = sign == '*' ? bits_of(a) + bits_of(b) + 1 : std::max(bits_of(a), bits_of(b)) + 1;
  if (result.bits > max_machine_bits) result.bits = 0;
  const bool is_narrow = result.bits != 0 || result.may_be_rounded;
  const std::string_view widening =
      !are_integers ? "{0}" : (is_narrow ? spellings.as_64_bits : spellings.as_any_size);
  const Column& column = computed_column(type);
  result.sql = sql_value(
      fmt::format("({{0}} {} {{1}})", sign),
      {sql_value(widening, {*first}, column), sql_value(widening, {*second}, column)}, column);
  return result;
}

}  // namespace rifd2rme::sparql
