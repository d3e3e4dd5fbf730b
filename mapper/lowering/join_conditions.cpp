#include "mapper/lowering/join_conditions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/execution/row_evaluator.hpp"
#include "algebra/printing.hpp"
#include "algebra/term_template.hpp"
#include "database/sql/value_dialect.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// It has no type, so that the planner has the database index it.
const Column& computed_key() {
  static const Column column{.name = "key"};
  return column;
}

/// Appends a pattern of a `ValueDialect`, with the argument for each `{0}`.
void append_pattern(std::string_view pattern, const Expression& argument, Expression& sql) {
  std::vector<std::string>& pieces = std::get<SqlExpression>(sql.head).pieces;
  if (!sql.arguments.empty()) pieces.back() += " || ";
  const std::vector<std::string_view> parts = split(pattern, "{0}");
  pieces.back() += parts.front();
  for (const std::string_view part : std::span(parts).subspan(1)) {
    sql.arguments.push_back(argument);
    pieces.emplace_back(part);
  }
}

std::optional<Expression> template_in_sql(const Expression& term, const ValueDialect& values) {
  const std::optional<TermTemplate> form =
      term.is_constant() ? TermTemplate{.texts = {term.constant().text()}} : as_template(term);
  if (!form || form->may_be_converted || values.spellings.text.empty()) return std::nullopt;
  Expression sql{SqlExpression{{"("}, &computed_key()}};
  for (std::size_t i = 0; i < form->texts.size(); ++i) {
    if (!form->texts[i].empty() || form->holes.empty())
      append_pattern(values.spellings.text, Expression::of(Value::string(form->texts[i])), sql);
    if (i == form->holes.size()) break;
    const std::string lexical = values.lexical_form(form->holes[i].cell.description());
    if (lexical.empty() || form->holes[i].iri_safe) return std::nullopt;
    append_pattern(fmt::format("({})", lexical), form->holes[i].cell, sql);
  }
  std::get<SqlExpression>(sql.head).pieces.back() += ')';
  return sql;
}

/// Files are read by our own SQLite, which can call our evaluator.
std::optional<Expression> function_in_sql(Expression term, FileCatalog* files) {
  if (files == nullptr || contains(term, Operator::each)) return std::nullopt;
  const std::string name = write_expression(term);
  Expression sql{SqlExpression{{"rifd2rme_compute("}, &computed_key()},
                 {Expression::of(Value::string(name))}};
  std::vector<Column> columns;
  for_each_cell(term, [&](Expression& cell) {
    std::get<SqlExpression>(sql.head).pieces.emplace_back(", ");
    columns.push_back(cell.description());
    sql.arguments.push_back(std::exchange(cell, {RuleVariable{columns.size() - 1}}));
  });
  std::get<SqlExpression>(sql.head).pieces.emplace_back(")");
  files->functions()[name] = [term,
                              columns](std::span<const Cell> cells) -> std::optional<std::string> {
    if (cells.size() != columns.size()) return std::nullopt;
    const auto value_of = [&](std::size_t number) -> Result {
      if (cells[number].is_null()) return std::nullopt;
      NaturalLiteral literal;
      literal.assign(cells[number], columns[number]);
      return Value::literal(std::string(literal.lexical()), literal.type());
    };
    const Result value = RowEvaluator(value_of).value(term);
    return value ? std::optional(value->text()) : std::nullopt;
  };
  return sql;
}

}  // namespace

std::optional<Expression> equality_in_sql(const Expression& child, const Expression& parent,
                                          const NameResolver& names) {
  if (child.is_cell() && parent.is_cell()) return Expression{SqlEquality{}, {child, parent}};
  Expression equality{SqlEquality{}};
  for (const Expression* side : {&child, &parent}) {
    // A file's column is left as it is, so that its index serves.
    const bool is_plain = names.files() != nullptr && side->is_cell() &&
                          side->description().kind == SqlKind::character;
    std::optional<Expression> sql =
        is_plain ? *side : template_in_sql(*side, names.database().dialect().values());
    if (!sql) sql = function_in_sql(*side, names.files());
    if (!sql) return std::nullopt;
    equality.arguments.push_back(std::move(*sql));
  }
  return equality;
}

}  // namespace rifd2rme
