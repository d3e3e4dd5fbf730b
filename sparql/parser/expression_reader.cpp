#include "sparql/parser/expression_reader.hpp"

#include <fmt/core.h>

#include <ctime>

#include "kb/support/text.hpp"
#include "kb/temporal.hpp"
#include "sparql/evaluation/functions.hpp"

namespace rifd2rme::sparql {
namespace {

struct SpecialForm {
  Expression::Kind kind;
  std::size_t min_arguments;
  std::size_t max_arguments;
};

const std::map<std::string, SpecialForm> special_forms{
    {"BNODE", {Expression::Kind::blank_node, 0, 1}},
    {"BOUND", {Expression::Kind::bound, 1, 1}},
    {"COALESCE", {Expression::Kind::coalesce, 0, Builtin::any_number}},
    {"IF", {Expression::Kind::choice, 3, 3}},
    {"NOW", {Expression::Kind::constant, 0, 0}}};

const std::map<std::string, Aggregate::Kind> aggregate_names{
    {"COUNT", Aggregate::Kind::count},
    {"SUM", Aggregate::Kind::sum},
    {"AVG", Aggregate::Kind::average},
    {"MIN", Aggregate::Kind::min},
    {"MAX", Aggregate::Kind::max},
    {"SAMPLE", Aggregate::Kind::sample},
    {"GROUP_CONCAT", Aggregate::Kind::concatenation}};

std::vector<std::string> function_names() {
  std::vector<std::string> names;
  for (const auto& [name, function] : functions().all()) names.push_back(name);
  for (const auto& [name, form] : special_forms) names.push_back(name);
  for (const auto& [name, kind] : aggregate_names) names.push_back(name);
  return names;
}

template <typename... Operands>
Expression applied(std::string_view name, Operands... operands) {
  Expression call{.kind = Expression::Kind::call, .function = functions().find(name)};
  (call.arguments.push_back(std::move(operands)), ...);
  return call;
}

Value current_time() {
  Moment moment{.zone = 0};
  moment.set_local_seconds(std::time(nullptr));
  std::string text;
  append_moment(text, moment, Datatype::date_time);
  return Value::literal(text, Datatype::date_time);
}

}  // namespace

ExpressionReader::ExpressionReader(TermReader& terms,
                                   std::function<Pattern(const SyntaxNode&)> read_pattern)
    : terms_(&terms), read_pattern_(std::move(read_pattern)), now_(current_time()) {}

Expression ExpressionReader::read(const SyntaxNode& node, std::vector<Aggregate>* aggregates) {
  switch (node.kind) {
    case Syntax::variable: return formula_of(terms_->variable(node));
    case Syntax::call: return call(node, aggregates);
    case Syntax::disjunction:
    case Syntax::conjunction: {
      Expression whole{node.kind == Syntax::disjunction ? Expression::Kind::any
                                                        : Expression::Kind::all};
      for (const SyntaxNode& part : node.children)
        whole.arguments.push_back(read(part, aggregates));
      return whole;
    }
    case Syntax::exists: {
      Expression test{Expression::Kind::exists};
      test.patterns.push_back(read_pattern_(node.children.back()));
      return node.has_word("NOT") ? applied("!", std::move(test)) : std::move(test);
    }
    case Syntax::unary: return applied(node.children[0].text, read(node.children[1], aggregates));
    case Syntax::relation:
    case Syntax::arithmetic: return operation(node, aggregates);
    default: return {.constant = terms_->constant(node)};
  }
}

Expression ExpressionReader::operation(const SyntaxNode& node, std::vector<Aggregate>* aggregates) {
  Expression result = read(node.children[0], aggregates);
  if (const SyntaxNode* list = node.find(Syntax::list)) {
    Expression test{Expression::Kind::in};
    test.arguments.push_back(std::move(result));
    for (const SyntaxNode& item : list->children) test.arguments.push_back(read(item, aggregates));
    return node.has_word("NOT") ? applied("!", std::move(test)) : std::move(test);
  }
  for (std::size_t i = 1; i < node.children.size(); i += 2) {
    if (node.kind == Syntax::arithmetic) terms_->count_part(node.children[i]);
    result =
        applied(node.children[i].text, std::move(result), read(node.children[i + 1], aggregates));
  }
  return result;
}

Expression ExpressionReader::aggregate(const SyntaxNode& node, Aggregate::Kind kind,
                                       std::vector<Aggregate>* aggregates) {
  if (aggregates == nullptr)
    throw terms_->error(
        node, "an aggregate can stand only in SELECT, HAVING and ORDER BY, and not in another");
  terms_->count_part(node);
  Aggregate result{kind, node.has_word("DISTINCT")};
  std::span<const SyntaxNode> given = std::span(node.children).subspan(result.is_distinct ? 2 : 1);
  if (kind == Aggregate::Kind::concatenation && node.children.back().kind == Syntax::string) {
    result.separator = terms_->constant(given.back()).text();
    given = given.first(given.size() - 1);
  }
  const bool takes_all = node.has_word("*");
  if (given.size() != 1 || (takes_all && kind != Aggregate::Kind::count))
    throw terms_->error(node, fmt::format("{} takes one expression", node.children[0].text));
  if (!takes_all) result.argument = read(given[0]);
  result.result = terms_->fresh();
  return formula_of(aggregates->emplace_back(std::move(result)).result);
}

Expression ExpressionReader::call(const SyntaxNode& node, std::vector<Aggregate>* aggregates) {
  const SyntaxNode& name = node.children[0];
  if (const auto found = aggregate_names.find(ascii_upper(name.text));
      found != aggregate_names.end())
    return aggregate(node, found->second, aggregates);
  if (node.has_word("DISTINCT") || node.has_word("*") || node.find(Syntax::string) != nullptr)
    throw terms_->error(name, fmt::format("{} is no aggregate", name.text));
  std::vector<Expression> arguments;
  for (const SyntaxNode& argument : std::span(node.children).subspan(1))
    arguments.push_back(read(argument, aggregates));
  if (name.kind == Syntax::word) return keyword_call(name, std::move(arguments));
  // A function that is not known has no value, and is no fault of the query (section 17.6).
  const Builtin* function = functions().find(terms_->constant(name).text());
  const bool fits = function != nullptr && arguments.size() == function->min_arguments;
  return {.kind = Expression::Kind::call,
          .function = fits ? function : nullptr,
          .arguments = std::move(arguments)};
}

Expression ExpressionReader::keyword_call(const SyntaxNode& node,
                                          std::vector<Expression> arguments) {
  const std::string name = ascii_upper(node.text);
  const Builtin* function = functions().find(name);
  if (function == nullptr && !special_forms.contains(name))
    throw terms_->error(node, fmt::format("unknown function {}", node.text),
                        suggest(name, function_names()));
  const SpecialForm form =
      function == nullptr
          ? special_forms.at(name)
          : SpecialForm{Expression::Kind::call, function->min_arguments, function->max_arguments};
  if (arguments.size() < form.min_arguments || arguments.size() > form.max_arguments) {
    throw terms_->error(node, fmt::format("{} takes {}{}", name,
                                          form.min_arguments == form.max_arguments
                                              ? ""
                                              : fmt::format("{} or ", form.min_arguments),
                                          count_of(form.max_arguments, "argument")));
  }
  if (form.kind == Expression::Kind::bound && arguments[0].kind != Expression::Kind::variable)
    throw terms_->error(node, "BOUND takes a variable");
  if (name == "IRI" || name == "URI") arguments.push_back({.constant = Value::iri(terms_->base())});
  return {.kind = form.kind,
          .constant = name == "NOW" ? now_ : Value(),
          .function = function,
          .arguments = std::move(arguments)};
}

}  // namespace rifd2rme::sparql
