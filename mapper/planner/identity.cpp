#include "mapper/planner/identity.hpp"

#include <fmt/core.h>

#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string path_to(std::size_t number, const Scan& scan) {
  const Row& row = scan.rows[number];
  if (number == 0) return row.table->sql;
  return fmt::format("{} ({}) {} {} ({})", path_to(row.from, scan),
                     join(scan.rows[row.from].table->names_of(row.from_columns), ","),
                     static_cast<int>(row.link), row.table->sql,
                     join(row.table->names_of(row.columns), ","));
}

std::string constant_identity(const Value& value) {
  if (!value.is_list()) return write_term(value, {});
  std::string text = "(";
  for (const Value& item : value.items()) text += constant_identity(item) + ' ';
  return text + ')';
}

std::string expression_identity(const Expression& expression, const Scan& scan) {
  if (expression.is_constant()) return constant_identity(expression.constant);
  if (expression.kind == Expression::Kind::cell) {
    const Column& column = scan.column(expression.cell);
    return fmt::format("[{} {} {} {}]", path_to(expression.cell.row, scan), quote(column.name),
                       column.type, column.padded_to);
  }
  std::string text = expression.function != nullptr
                         ? expression.function->iri
                         : std::to_string(static_cast<int>(expression.kind));
  for (const Expression& argument : expression.arguments)
    text += ' ' + expression_identity(argument, scan);
  return '(' + text + ')';
}

}  // namespace

std::string identity_of(const Statement& statement, const Scan& scan) {
  std::string text = statement.is_error ? "error" : "triple";
  for (const Expression& term : statement.terms) text += ' ' + expression_identity(term, scan);
  return statement.filter
             ? fmt::format("{} where {}", text, expression_identity(*statement.filter, scan))
             : text;
}

std::string identity_of_rows(const Scan& scan) {
  std::string text;
  for (std::size_t number = 0; number < scan.rows.size(); ++number)
    text += path_to(number, scan) + '\n';
  return text;
}

}  // namespace rifd2rme
