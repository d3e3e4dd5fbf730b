// The translator's tests of equality and order.
#include <fmt/core.h>

#include <algorithm>

#include "kb/lexical.hpp"
#include "kb/support/text.hpp"
#include "sparql/functions/functions.hpp"
#include "sparql/functions/operators.hpp"
#include "sparql/functions/temporal_functions.hpp"
#include "sparql/planning/term_identity.hpp"
#include "sparql/planning/translator.hpp"

namespace rifd2rme::sparql {
namespace {

bool may_be_compared(const Value& a, const Value& b, bool is_strict) {
  if (a.kind() != b.kind() || family_of(a.type(), is_strict) != family_of(b.type(), is_strict))
    return false;
  return a.is_local() ? a.scope() == b.scope()
                      : a.type() != Datatype::lang_string ||
                            ascii_lower(a.language()) == ascii_lower(b.language());
}

/// Whether a term with this outline can be like the constant, as far as their types tell.
bool may_be_like(const Value& outline, const Value& constant, Likeness likeness, bool is_strict) {
  if (!may_be_compared(outline, constant, is_strict)) return false;
  if (likeness == Likeness::equal || !outline.is_literal()) return true;
  return outline.datatype() == constant.datatype() &&
         (likeness != Likeness::same_term || outline.language() == constant.language());
}

bool has_order(const Value& term) {
  const Datatype family = family_of(term.type(), false);
  return family == Datatype::decimal || family == Datatype::string || family == Datatype::boolean ||
         family == Datatype::duration || is_moment_type(family);
}

std::string_view opposite_of(std::string_view sign) {
  return sign == "<" ? ">=" : (sign == "<=" ? ">" : (sign == ">" ? "<=" : "<"));
}

/// Bounds on the text of a moment that is `sign constant`, which an index can serve. A zone moves
/// a moment by less than a day.
Expression text_bounds(const Expression& cell, std::string_view sign, const Value& constant) {
  const auto day_after = [&](std::int64_t days) {
    Moment day;
    day.set_local_seconds(seconds_in_utc(start_of(constant).value()) + (days * seconds_a_day));
    std::string text;
    append_moment(text, day, Datatype::date);
    return text.size() == std::string_view("2000-01-01").size()
               ? std::optional(Expression::of(Value::string(text)))
               : std::nullopt;
  };
  const std::optional<Expression> first = sign.starts_with('<') ? std::nullopt : day_after(-1);
  const std::optional<Expression> end =
      sign.starts_with('>') || sign == "<>" ? std::nullopt : day_after(2);
  return all_hold({first ? sql_condition("{0} >= {1}", {cell, *first}) : always(),
                   end ? sql_condition("{0} < {1}", {cell, *end}) : always()});
}

bool is_nan(const SqlValue& value) {
  return value.is_constant && is_floating_type(value.term.type()) && value.term.text() == "NaN";
}

template <typename Test>
Narrowing any_pair(const SqlValues& some, const SqlValues& others, const Test& test) {
  std::vector<Narrowing> ways;
  for (const SqlValue& a : some) {
    for (const SqlValue& b : others) ways.push_back(test(a, b));
  }
  return any_holds(std::move(ways));
}

/// Nothing if one is no constant.
std::optional<std::vector<Value>> constants_in(std::span<const Expression> operands) {
  std::vector<Value> constants;
  for (const Expression& operand : operands) {
    if (!operand.is_constant()) return std::nullopt;
    constants.push_back(operand.constant());
  }
  return constants;
}

Narrowing is_stored_as_one_of(const Expression& term, std::span<const Value> constants,
                              Likeness likeness, TermDictionary& dictionary) {
  Expressions numbers;
  for (const Value& constant : constants) {
    if (likeness == Likeness::equal && constant.is_literal() &&
        constant.type() != Datatype::string && constant.type() != Datatype::lang_string)
      return Narrowing::unknown();
    for (const std::int64_t number :
         dictionary.numbers_of(constant, likeness != Likeness::same_term))
      numbers.push_back(Expression::of(Value::integer(number)));
    if (likeness != Likeness::equal || constant.type() != Datatype::string) continue;
    for (auto type = Datatype::normalized_string; is_string_type(type);
         type = static_cast<Datatype>(static_cast<int>(type) + 1)) {
      for (const std::int64_t number :
           dictionary.numbers_of(Value::literal(constant.text(), type), false))
        numbers.push_back(Expression::of(Value::integer(number)));
    }
  }
  return {is_among(term.arguments.front(), std::move(numbers))};
}

bool may_be_the_double(const SqlValue& value, const Value& constant) {
  return value.may_be_double && constant.type() == Datatype::double_precision;
}

/// Whether the value is like the constant wherever the two are equal in SQL.
bool is_told_by_value(const SqlValue& value, const SqlValue& wanted, Likeness likeness) {
  if (likeness == Likeness::equal) return true;
  const Value& constant = wanted.term;
  const bool is_type_sure =
      !value.may_be_double || (!may_be_the_double(value, constant) && value.cell &&
                               value.cell->description().kind == SqlKind::integer);
  const bool is_spelling_sure =
      has_one_spelling(constant) || wanted.is_text() ||
      (value.is_canonical &&
       (is_decimal_type(constant.type()) || constant.type() == Datatype::boolean) &&
       canonical_lexical(constant.text(), constant.type()) == constant.text());
  return is_type_sure && (likeness == Likeness::same_value || is_spelling_sure);
}

/// Whether the term is like a constant of its type just if the two have one text.
bool is_told_by_text(const Value& outline, const TermTemplate* form, Likeness likeness) {
  if (!outline.is_literal()) return true;
  return form != nullptr && !form->is_natural && !form->may_be_converted &&
         (outline.is_string() || outline.type() == Datatype::lang_string ||
          (outline.type() == Datatype::other && likeness != Likeness::equal));
}

Likeness likeness_in(const Expression& call) {
  if (call.is_call_of("SAMETERM") || call.is_call_of("ONE OF")) return Likeness::same_term;
  return call.is_call_of("SAME VALUE") ? Likeness::same_value : Likeness::equal;
}

}  // namespace

void Translator::note_types(const Expression& call, const SqlValues& some,
                            const SqlValues& others) {
  const std::string& name = call.function()->iri;
  const bool is_on_text = name.front() >= 'A' && name != "IN";
  const bool is_equality = name == "=" || name == "!=" || name == "IN";
  std::array<const Value*, 2> misfits{};
  for (const SqlValue& a : some) {
    for (const SqlValue& b : others) {
      if (a.is_stray || b.is_stray) continue;
      const bool fits = is_on_text ? a.is_text() && b.is_text()
                                   : !are_never_equal(a.term, b.term) &&
                                         (is_equality || (has_order(a.term) && has_order(b.term)));
      if (fits || !a.has_known_type() || !b.has_known_type()) {
        planning_->plan().faults.of(call).has_had_a_value = true;
        return;
      }
      misfits = {&a.term, &b.term};
    }
  }
  if (misfits[0] != nullptr) planning_->plan().faults.of(call).note_fault(name, Arguments(misfits));
}

void Translator::note_look_up(const Expression& term) {
  narrowness = std::max(narrowness, Narrowness::by_value);
  for_each_column(term, [&](const ColumnRef& column) {
    const Table& table = *column.table;
    const auto starts_key = [&](const Key& key) {
      return !key.empty() && key.front() == column.number;
    };
    if (starts_key(table.primary_key) || std::ranges::any_of(table.unique_keys, starts_key) ||
        std::ranges::count(table.indexed_columns, column.number) != 0)
      narrowness = Narrowness::by_index;
  });
}

Narrowing Translator::compared(const SqlValue& a, std::string_view sign, const SqlValue& b) {
  const Expression applies = all_hold({a.applies(), b.applies()});
  const std::optional<Expression> first = operand_of(a, b, *planning_);
  const std::optional<Expression> second = operand_of(b, a, *planning_);
  if (!first || !second || (a.is_constant && b.is_constant)) return {applies, false};
  const bool is_text_moment = planning_->values->spellings.are_moments_text &&
                              is_moment_type(a.term.type()) && a.cell && b.is_constant;
  return {all_hold({is_text_moment ? text_bounds(*a.cell, sign, b.term) : always(),
                    sql_condition(fmt::format("{{0}} {} {{1}}", sign), {*first, *second}), a.test,
                    b.test})};
}

Narrowing Translator::has_value_of_one(const SqlValue& own, std::span<const Value> constants,
                                       Likeness likeness) {
  const bool is_strict = planning_->rules.is_strict;
  if (!own.has_known_type()) return {own.applies(), false};
  bool is_exact = true;
  Expressions operands;
  std::vector<std::string> texts;
  const Value* last = nullptr;
  for (const Value& constant : constants) {
    const SqlValue wanted{.term = constant, .is_constant = true};
    if (!wanted.has_known_type() || (!may_be_the_double(own, constant) &&
                                     !may_be_like(own.term, constant, likeness, is_strict)))
      continue;
    const std::optional<Expression> operand = operand_of(wanted, own, *planning_);
    if (!operand || !operand_of(own, wanted, *planning_)) return {own.applies(), false};
    operands.push_back(*operand);
    texts.push_back(constant.text());
    last = &constant;
    is_exact = is_exact && is_told_by_value(own, wanted, likeness);
  }
  if (operands.empty()) return Narrowing::of(false);
  if (own.cell && !own.is_stray) note_look_up(*own.cell);

  Expression condition = operands.size() == 1
                             ? compared(own, "=", {.term = *last, .is_constant = true}).condition
                             : all_hold({is_among(own.sql.value(), std::move(operands)), own.test});
  // An index is in the column's own collation.
  const bool is_collated = own.cell && own.is_text() && !own.is_stray && own.sql != own.cell;
  if (const auto look_up =
          is_collated ? planning_->source->dialect().looks_up(stand_in(*own.cell, 0), texts)
                      : std::nullopt) {
    const Column& column = own.cell->description();
    const bool is_enough = planning_->values->form_equality(column, column) == FormEquality::exact;
    condition = all_hold({condition_from(*look_up, {*own.cell}), is_enough ? own.test : condition});
  }
  return {std::move(condition), is_exact};
}

Narrowing Translator::is_one_of(const Expression& expression, std::span<const Value> constants,
                                Likeness likeness) {
  const bool is_strict = planning_->rules.is_strict;
  Expressions presence;
  const Expression& term = without_presence(expression, presence);
  const std::optional<Value> outline = outline_of(term);
  const bool is_by_text = outline && is_told_by_text(*outline, template_of(term), likeness);
  if (is_stored(term) || is_by_text) {
    std::vector<Value> fitting;
    std::ranges::copy_if(constants, std::back_inserter(fitting), [&](const Value& one) {
      return !outline || may_be_like(*outline, one, likeness, is_strict);
    });
    if (fitting.empty()) return Narrowing::of(false);
    const Narrowing found =
        is_by_text ? has_text_of_one(term, fitting, *planning_)
                   : is_stored_as_one_of(term, fitting, likeness, *planning_->dictionary());
    if (!is_always(found.condition)) note_look_up(term);
    return all_hold(std::vector<Narrowing>{{all_hold(std::move(presence))}, found});
  }

  const std::optional<SqlValues> values = values_of(expression);
  if (!values) return Narrowing::unknown();
  std::vector<Narrowing> ways;
  ways.reserve(values->size());
  for (const SqlValue& value : *values) {
    const auto is_like = [&](const Value& one) {
      if (likeness == Likeness::equal) return sparql::are_equal(value.term, one, is_strict) == true;
      return likeness == Likeness::same_term ? value.term == one
                                             : matches_by_value(value.term, one);
    };
    ways.push_back(
        value.is_constant
            ? Narrowing{std::ranges::any_of(constants, is_like) ? value.applies() : never()}
            : has_value_of_one(value, constants, likeness));
  }
  return any_holds(std::move(ways));
}

Narrowing Translator::are_same(const Expression& a, const Expression& b) {
  if (a.is_constant() || b.is_constant())
    return is_one_of(a.is_constant() ? b : a, {&(a.is_constant() ? a : b).constant(), 1},
                     Likeness::same_term);
  if (!may_be_same(a, b)) return Narrowing::of(false);
  Expressions presence;
  const Expression& first = without_presence(a, presence);
  const Expression& second = without_presence(b, presence);
  std::optional<Expressions> conditions = same_term_conditions(first, second, *planning_);
  if (!conditions) return Narrowing::unknown();
  std::ranges::move(*conditions, std::back_inserter(presence));
  // A cell that both terms have is in no equality, which would fail for NULL.
  const bool shares_cells = presence.size() < cells_of(first).size() || a == b || first != a;
  return all_hold(std::vector<Narrowing>{{all_hold(std::move(presence))},
                                         shares_cells ? is_defined(a) : Narrowing()});
}

// Between known types, `=` is no error. So it is false wherever both have values and it is not
// true.
Narrowing Translator::are_equal(const Expression& call, bool truth) {
  const Likeness likeness = likeness_in(call);
  const bool is_mirrored = call.arguments.size() == 2 && call.arguments[0].is_constant();
  const Expression& a = call.arguments[is_mirrored ? 1 : 0];
  const std::span<const Expression> others =
      std::span(call.arguments).subspan(is_mirrored ? 0 : 1, call.arguments.size() - 1);
  if (others.empty()) return Narrowing::of(!truth);
  const std::optional<std::vector<Value>> constants = constants_in(others);
  if (!constants && others.size() > 1) return Narrowing::unknown();

  const std::optional<SqlValues> some = values_of(a);
  std::optional<SqlValues> rest = constants ? SqlValues() : values_of(others.front());
  for (const Value& constant : constants.value_or(std::vector<Value>()))
    rest->push_back({.term = constant, .is_constant = true});
  if (some && rest && likeness == Likeness::equal) note_types(call, *some, *rest);
  const auto are_all = [](const std::optional<SqlValues>& values, auto holds_of_one) {
    return values && std::ranges::all_of(*values, holds_of_one);
  };
  const auto is_no_literal = [](const SqlValue& value) { return !value.term.is_literal(); };
  const bool is_by_identity =
      likeness != Likeness::equal || are_all(some, is_no_literal) || are_all(rest, is_no_literal);

  Narrowing found = Narrowing::unknown();
  if (constants) {
    found = is_one_of(a, *constants, likeness);
  } else if (is_by_identity) {
    found = are_same(a, others.front());
  } else if (some && rest) {
    found = any_pair(*some, *rest,
                     [&](const SqlValue& x, const SqlValue& y) { return have_one_value(x, y); });
  }
  if (truth) return found;
  const bool has_no_errors =
      is_by_identity || (are_all(some, std::mem_fn(&SqlValue::has_known_type)) &&
                         are_all(rest, std::mem_fn(&SqlValue::has_known_type)));
  if (!found.is_exact || !has_no_errors) return Narrowing::unknown();
  return all_hold({is_defined(a),
                   constants ? Narrowing() : is_defined(others.front()),
                   {denied(found.condition)}});
}

Narrowing Translator::have_one_value(const SqlValue& a, const SqlValue& b) {
  if (!a.has_known_type() || !b.has_known_type())
    return {all_hold({a.applies(), b.applies()}), false};
  if (!may_be_compared(a.term, b.term, planning_->rules.is_strict) || is_nan(a) || is_nan(b))
    return Narrowing::of(false);
  if (a.term.type() == Datatype::hex_binary && a.cell && b.cell)
    return {all_hold({a.test, b.test, sql_condition("{0} = {1}", {*a.cell, *b.cell})})};
  return compared(a, "=", b);
}

Narrowing Translator::are_in_order(const Expression& call, bool truth) {
  const bool is_mirrored = call.arguments[0].is_constant();
  const std::optional<SqlValues> some = values_of(call.arguments[is_mirrored ? 1 : 0]);
  const std::optional<SqlValues> others = values_of(call.arguments[is_mirrored ? 0 : 1]);
  if (!some || !others) return Narrowing::unknown();
  note_types(call, is_mirrored ? *others : *some, is_mirrored ? *some : *others);
  std::string sign = call.function()->iri;
  if (is_mirrored) sign.front() = sign.front() == '<' ? '>' : '<';

  return any_pair(*some, *others, [&](const SqlValue& a, const SqlValue& b) -> Narrowing {
    const Expression applies = all_hold({a.applies(), b.applies()});
    if (!a.has_known_type() || !b.has_known_type()) return {applies, false};
    if (!may_be_compared(a.term, b.term, planning_->rules.is_strict) || !has_order(a.term))
      return Narrowing::of(false);
    if (is_nan(a) || is_nan(b)) return {truth ? never() : applies};
    return compared(a, truth ? sign : opposite_of(sign), b);
  });
}

}  // namespace rifd2rme::sparql
