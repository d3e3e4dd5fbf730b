#include "algebra/printing.hpp"

#include <fmt/format.h>

#include <array>

#include "algebra/term_template.hpp"
#include "kb/fact.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string one_line_of(std::string_view text) {
  return replace_all(replace_all(text, "\n", " "), "\r", " ");
}

/// Without `sql(...)` around it.
std::string write_sql(const Expression& cell) {
  if (!cell.is_cell()) return write_expression(cell);
  if (const ColumnRef* column = cell.column())
    return fmt::format("t{}.{}", column->alias, column->description().name);
  if (const SqlEquality* equality = cell.equality()) {
    constexpr std::array signs{"=", "->", "<-", "==", "~"};
    return fmt::format("{} {} {}", write_sql(cell.arguments[0]),
                       signs.at(static_cast<std::size_t>(equality->link)),
                       write_sql(cell.arguments[1]));
  }
  const std::vector<std::string>& pieces = std::get<SqlExpression>(cell.head).pieces;
  std::string text = pieces.front();
  for (std::size_t i = 0; i < cell.arguments.size(); ++i)
    text += write_sql(cell.arguments[i]) + pieces[i + 1];
  return text;
}

/// `<book/{t0.id}>`, where the term is a template.
std::string write_template_or_expression(const Expression& term) {
  const std::optional<TermTemplate> form = term.is_cell() ? std::nullopt : as_template(term);
  if (!form || (!form->shape.is_iri() && form->shape != Value())) return write_expression(term);
  std::string text = form->texts.front();
  for (std::size_t i = 0; i < form->holes.size(); ++i)
    text += fmt::format("{{{}}}{}", write_expression(form->holes[i].cell), form->texts[i + 1]);
  return form->shape.is_iri() ? fmt::format("<{}>", text) : quote(text);
}

std::string listed(const Expressions& expressions) {
  std::string text;
  for (const Expression& expression : expressions)
    text += (text.empty() ? " " : ", ") + write_expression(expression);
  return text;
}

struct NodeHeading {
  std::string operator()(const OneRow& /*row*/) const { return "one-row"; }
  std::string operator()(const TableRows& rows) const {
    return fmt::format("t{}: {}", rows.alias, rows.table->describe());
  }
  std::string operator()(const OpaqueSql& sql) const {
    return fmt::format("t{}: {}{}{}", sql.alias, sql.table->describe(),
                       sql.obstacle.empty() ? "" : ", opaque: ", sql.obstacle);
  }
  std::string operator()(const ChangedRows& rows) const {
    return fmt::format("t{}: changes of {}", rows.alias, rows.table->describe());
  }
  std::string operator()(const Filter& filter) const {
    return "filter" + listed(filter.conditions);
  }
  std::string operator()(const Join& join) const {
    constexpr std::array names{"join", "left-join", "semi-join", "anti-join", "key-test"};
    return names.at(static_cast<std::size_t>(join.kind)) + listed(join.conditions);
  }
  std::string operator()(const Distinct& distinct) const {
    return "distinct" + listed(distinct.cells);
  }
  std::string operator()(const Aggregate& sum) const {
    return fmt::format("aggregate {} = sum({}) by{}", write_expression(sum.total),
                       write_expression(sum.addend), listed(sum.cells));
  }
  std::string operator()(const Order& order) const { return "order" + listed(order.cells); }
  std::string operator()(const Slice& slice) const {
    return fmt::format("slice {} after {}", slice.limit ? std::to_string(*slice.limit) : "all",
                       slice.offset);
  }
  std::string operator()(const Project& project) const {
    return (project.is_distinct ? "project distinct" : "project") + listed(project.cells) +
           (project.grouping_cells == 0 ? ""
                                        : fmt::format(" by the first {}", project.grouping_cells));
  }
  std::string operator()(const Union& rows) const {
    return fmt::format("t{}: {}union", rows.alias, rows.is_recursive ? "recursive " : "");
  }
  std::string operator()(const Materialise& materialise) const {
    return "materialise" + listed(materialise.cells);
  }
};

std::string write_terms(const std::string& relation, const Expressions& terms) {
  std::vector<std::string> parts;
  parts.reserve(terms.size());
  for (const Expression& term : terms) parts.push_back(write_template_or_expression(term));
  return relation.empty() ? join(parts, " ")
                          : fmt::format("{}({})", paper_name(relation), join(parts, " "));
}

std::string write_head(const Statement& statement) {
  return (statement.is_error ? "error " : "") + write_terms(statement.relation, statement.terms);
}

std::string indented(std::size_t depth, std::string_view line) {
  return std::string(2 * depth, ' ') + one_line_of(line) + '\n';
}

}  // namespace

std::string write_expression(const Expression& expression, const Notation& notation) {
  constexpr std::array operators{"each", "coalesce", "and", "or", "not", "equal", "hasValue"};
  if (expression.is_constant()) return notation.constant(expression.constant());
  if (expression.is_cell()) return notation.cell(expression);
  if (expression.variable() != nullptr) return expression.variable()->name;
  if (expression.mapped_term() != nullptr)
    return write_template_or_expression(expression.arguments.front());
  std::vector<std::string> parts;
  parts.reserve(expression.arguments.size());
  for (const Expression& argument : expression.arguments)
    parts.push_back(write_expression(argument, notation));
  return fmt::format(
      "{}({})",
      expression.function() != nullptr
          ? notation.function(expression.function()->iri)
          : operators.at(static_cast<std::size_t>(std::get<Operator>(expression.head))),
      join(parts, " "));
}

std::string write_expression(const Expression& expression) {
  static const Notation notation{
      [](const Expression& cell) {
        std::string text = write_sql(cell);
        if (!std::holds_alternative<SqlExpression>(cell.head)) return text;
        return text.starts_with('(') ? "sql" + text : "sql(" + text + ')';
      },
      [](const Value& value) {
        return value.is_iri() ? fmt::format("<{}>", value.text())
                              : (value.is_string() ? quote(value.text()) : paper_notation(value));
      },
      [](const std::string& iri) { return short_name(iri); }};
  return write_expression(expression, notation);
}

std::string write_tree(const Node& tree, std::size_t depth) {
  std::string text = indented(depth, std::visit(NodeHeading(), tree.operation));
  for (const Node& input : tree.inputs) text += write_tree(input, depth + 1);
  return text;
}

std::string write_construct(const Construct& construct, std::size_t depth) {
  std::string text = indented(depth, "construct");
  for (const Statement& statement : construct.statements) {
    std::string line = "| " + write_head(statement);
    if (statement.filter) line += " if " + write_expression(*statement.filter);
    text += indented(depth, line + (statement.may_repeat || statement.is_error ? "" : " [once]"));
  }
  return text + write_tree(construct.input, depth + 1);
}

std::string write_constructs(const Constructs& constructs) {
  std::string text = "union\n";
  for (const Construct& construct : constructs) text += write_construct(construct, 1);
  return text;
}

std::string write_body(const Body& body) {
  std::vector<std::string> parts;
  parts.reserve(body.atoms.size() + body.tests.size() + body.negations.size());
  for (const Atom& atom : body.atoms) parts.push_back(write_terms(atom.relation, atom.terms));
  for (const Expression& test : body.tests) parts.push_back(write_expression(test));
  for (const Body& denied : body.negations)
    parts.push_back(fmt::format("not({})", write_body(denied)));
  return join(parts, ", ");
}

std::string write_data_rule(const DataRule& rule) {
  std::string text = fmt::format("{} if {}", write_head(rule.head), write_body(rule.body));
  for (const auto& [result, call] : rule.aggregations)
    text += fmt::format(", {} = {}", write_expression(result), write_expression(call));
  return text;
}

std::string write_data_rules(std::span<const DataRule> rules) {
  std::string text;
  for (const DataRule& rule : rules) {
    text += indented(1, "| " + write_data_rule(rule) +
                            (rule.obstacle.empty() ? "" : fmt::format(" [{}]", rule.obstacle)));
  }
  return text;
}

}  // namespace rifd2rme
