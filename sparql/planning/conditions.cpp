// The translator's connectives, and its tests of text.
#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"
#include "sparql/functions/functions.hpp"
#include "sparql/functions/operators.hpp"
#include "sparql/planning/term_identity.hpp"
#include "sparql/planning/translator.hpp"

namespace rifd2rme::sparql {
namespace {

bool is_call_of_any(const Expression& expression, std::initializer_list<std::string_view> names) {
  return expression.function() != nullptr &&
         std::ranges::count(names, expression.function()->iri) != 0;
}

/// A regular expression that is no more than a text to be found, or one that needs a text.
struct PlainPattern {
  std::string text;
  bool is_at_start = false;
  bool is_at_end = false;
  bool is_whole = true;  ///< Whether to find the text is to match.
};

std::optional<PlainPattern> plain_part_of(std::string_view pattern) {
  constexpr std::string_view special = R"(\|.?*+(){}[]^$)";
  if (pattern.find_first_of(R"(\|([{)") != std::string_view::npos) return std::nullopt;
  PlainPattern plain{.is_at_start = pattern.starts_with('^'), .is_at_end = pattern.ends_with('$')};
  pattern.remove_prefix(plain.is_at_start ? 1 : 0);
  pattern.remove_suffix(plain.is_at_end ? 1 : 0);
  plain.text = pattern;
  if (pattern.find_first_of(special) == std::string_view::npos) return plain;

  plain = {.is_whole = false};
  for (std::size_t start = 0, end = 0; start < pattern.size(); start = end + 1) {
    end = std::min(pattern.find_first_of(special, start), pattern.size());
    std::string_view run = pattern.substr(start, end - start);
    // A quantifier may leave out the character before it.
    for (bool is_optional = pattern.substr(end).starts_with('?') ||
                            pattern.substr(end).starts_with('*');
         is_optional && !run.empty(); run.remove_suffix(1))
      is_optional = is_continuation(run.back());
    if (run.size() > plain.text.size()) plain.text = run;
  }
  return plain;
}

/// `call` is one of CONTAINS, STRSTARTS and STRENDS.
Narrowing has_part(const Expression& call, bool truth, const SqlValue& text, const SqlValue& part,
                   const Planning& planning) {
  const SqlSpellings& spellings = planning.values->spellings;
  const bool is_start = call.is_call_of("STRSTARTS");
  const std::string pattern = call.is_call_of("STRENDS") ? std::string(spellings.ends_with)
                                                         : fmt::format("{} {}", spellings.position,
                                                                       is_start ? "= 1" : "> 0");
  const Expression applies = all_hold({text.applies(), part.applies()});
  const std::string& wanted = part.term.text();
  if (!text.has_known_type() || !part.has_known_type()) return {applies, false};
  if (!text.is_text() || !part.is_text() ||
      (!part.term.is_string() && text.term.language() != part.term.language()))
    return Narrowing::of(false);
  if (is_start && part.is_constant && !text.is_constant &&
      (text.start.starts_with(wanted) || !wanted.starts_with(text.start)))
    return {text.start.starts_with(wanted) == truth ? applies : never()};
  const std::optional<Expression> first = operand_of(text, part, planning);
  const std::optional<Expression> second = operand_of(part, text, planning);
  if (!first || !second) return {applies, false};
  Expression condition =
      sql_condition(truth ? pattern : fmt::format("NOT ({})", pattern), {*first, *second});
  // An index can serve a range, and the next text that does not start so ends it.
  if (truth && is_start && part.is_constant && text.cell && !wanted.empty() &&
      is_ascii(wanted.back()) && wanted.back() != '\x7F') {
    SqlValue end = part;
    end.term =
        Value::string(wanted.substr(0, wanted.size() - 1) + static_cast<char>(wanted.back() + 1));
    condition = sql_condition("{0} >= {1} AND {0} < {2}",
                              {*first, *second, operand_of(end, text, planning).value()});
  }
  return {all_hold({text.test, part.test, std::move(condition)})};
}

}  // namespace

Expression Translator::unless_required(Expression condition) const {
  const JoinChain& rows = branch_->rows;
  const auto is_never_null = [&](const Expression& cell) {
    const auto is_equated = [&](const Expression& one) {
      return one.equality() != nullptr && std::ranges::count(one.arguments, cell) != 0;
    };
    const auto is_own_table = [&](const JoinStep& step) {
      return step.is(Join::Kind::inner) && step.table().alias == cell.column()->alias;
    };
    return std::ranges::any_of(rows.filter, is_equated) ||
           (cell.column() != nullptr && cell.description().not_null &&
            std::ranges::any_of(rows.steps, is_own_table));
  };
  Expressions conjuncts = conjuncts_of(std::move(condition));
  std::erase_if(conjuncts, [&](const Expression& one) {
    return std::ranges::count(rows.filter, one) != 0 ||
           (one.arguments.size() == 1 && one.arguments[0].is_cell() &&
            one == is_not_null(one.arguments[0]) && is_never_null(one.arguments[0]));
  });
  return all_hold(std::move(conjuncts));
}

Narrowing Translator::holds(const Expression& expression, bool truth) {
  planning_->budget->spend();
  if (expression.is_sql_condition()) return {truth ? expression : denied(expression)};
  if (expression.is_call_of("!")) return holds(expression.arguments[0], !truth);
  if (is_call_of_any(expression, {"&&", "||"})) {
    std::vector<Narrowing> parts;
    parts.reserve(expression.arguments.size());
    for (const Expression& operand : expression.arguments) parts.push_back(holds(operand, truth));
    return expression.is_call_of("&&") == truth ? all_hold(std::move(parts))
                                                : any_holds(std::move(parts));
  }
  if (expression.is_call_of("BOUND")) {
    const Narrowing defined = is_defined(expression.arguments[0]);
    return truth ? defined
                 : (defined.is_exact ? Narrowing{denied(defined.condition)} : Narrowing::unknown());
  }
  if (is_call_of_any(expression, {"=", "!=", "IN", "ONE OF", "SAMETERM", "SAME VALUE"}))
    return are_equal(expression, truth != expression.is_call_of("!="));
  if (is_call_of_any(expression, {"<", "<=", ">", ">="})) return are_in_order(expression, truth);
  if (is_call_of_any(expression, {"CONTAINS", "STRSTARTS", "STRENDS"}))
    return finds_text(expression, truth);
  return expression.is_call_of("REGEX") ? matches_pattern(expression, truth)
                                        : effective_truth(expression, truth);
}

Narrowing Translator::is_defined(const Expression& expression) {
  Expressions presence;
  const Expression& term = without_presence(expression, presence);
  if (template_of(term) != nullptr || is_stored(term)) {
    for (const Expression& cell : cells_of(term)) presence.push_back(is_not_null(cell));
    return {unless_required(all_hold(std::move(presence)))};
  }
  const std::optional<SqlValues> values = values_of(expression);
  if (!values) return Narrowing::unknown();
  Expressions ways;
  ways.reserve(values->size());
  for (const SqlValue& value : *values) ways.push_back(value.applies());
  return {any_holds(std::move(ways))};
}

Narrowing Translator::effective_truth(const Expression& expression, bool truth) {
  const std::optional<SqlValues> values = values_of(expression);
  if (!values) return Narrowing::unknown();
  std::vector<Narrowing> ways;
  for (const SqlValue& value : *values) {
    const Datatype type = value.term.type();
    const std::string_view sign = truth ? "<>" : "=";
    if (value.is_constant) {
      ways.push_back({truth_of(value.term) == truth ? value.applies() : never()});
    } else if (type == Datatype::boolean || type == Datatype::string || is_numeric_type(type)) {
      const Value nothing = type == Datatype::boolean
                                ? Value::boolean(false)
                                : (type == Datatype::string ? Value() : Value::integer(0));
      ways.push_back(compared(value, sign, {.term = nothing, .is_constant = true}));
    } else if (!value.has_known_type()) {
      ways.push_back({value.applies(), false});
    }
  }
  return any_holds(std::move(ways));
}

Narrowing Translator::finds_text(const Expression& call, bool truth) {
  const std::optional<SqlValues> texts = values_of(call.arguments[0]);
  const std::optional<SqlValues> parts = values_of(call.arguments[1]);
  if (!texts || !parts) return Narrowing::unknown();
  note_types(call, *texts, *parts);
  std::vector<Narrowing> ways;
  for (const SqlValue& text : *texts) {
    for (const SqlValue& part : *parts)
      ways.push_back(has_part(call, truth, text, part, *planning_));
  }
  return any_holds(std::move(ways));
}

// No database's regular expressions are XPath's, so SQL only looks for the plain text in one.
Narrowing Translator::matches_pattern(const Expression& call, bool truth) {
  const auto is_simple = [](const Expression& one) {
    return one.is_constant() && one.constant().type() == Datatype::string;
  };
  if (!std::ranges::all_of(std::span(call.arguments).subspan(1), is_simple))
    return Narrowing::unknown();
  const std::string flags = call.arguments.size() > 2 ? call.arguments[2].constant().text() : "";
  const std::optional<PlainPattern> plain = plain_part_of(call.arguments[1].constant().text());
  const bool ignores_case = flags == "i";
  if (!plain || (!flags.empty() && !ignores_case) ||
      (ignores_case && !std::ranges::all_of(plain->text, is_ascii)) || (!truth && !plain->is_whole))
    return Narrowing::unknown();

  const Expression text = ignores_case ? call_of("LCASE", call.arguments[0]) : call.arguments[0];
  const Expression part =
      Expression::of(Value::string(ignores_case ? ascii_lower(plain->text) : plain->text));
  const auto finds = [&](const char* name) { return call_of(name, text, part); };
  const bool is_all = plain->is_at_start && plain->is_at_end;
  const Expression test =
      is_all
          ? call_of("=", call_of("STRLEN", text), call_of("STRLEN", part))
          : finds(plain->is_at_start ? "STRSTARTS" : (plain->is_at_end ? "STRENDS" : "CONTAINS"));
  // The warnings of those would name functions that the query does not have.
  TypeFaults faults = planning_->plan().faults;
  Narrowing found = holds(is_all ? call_of("&&", finds("STRSTARTS"), test) : test, truth);
  planning_->plan().faults = std::move(faults);
  if (const std::optional<SqlValues> texts = values_of(call.arguments[0]))
    note_types(call, *texts, {{.is_constant = true}});
  found.is_exact = is_never(found.condition) || (found.is_exact && plain->is_whole);
  return found;
}

void add_test(Branch& branch, const Expression& test, Planning& planning) {
  Translator translator(planning, branch);
  const Narrowing narrowing = translator.holds(test, true);
  if (!narrowing.is_exact) add_once(branch.tests, test);
  if (is_always(narrowing.condition)) return;
  branch.require(narrowing.condition);
  branch.narrowness = std::max({branch.narrowness, translator.narrowness, Narrowness::by_range});
}

}  // namespace rifd2rme::sparql
