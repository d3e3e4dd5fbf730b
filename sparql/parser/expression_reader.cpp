#include "sparql/parser/expression_reader.hpp"

#include <fmt/core.h>

#include <ctime>
#include <utility>

#include "kb/iri.hpp"
#include "kb/support/text.hpp"
#include "kb/temporal.hpp"
#include "sparql/functions/functions.hpp"

namespace rifd2rme::sparql {
namespace {

const std::map<std::string, SetFunction::Kind> aggregate_names{
    {"COUNT", SetFunction::Kind::count},
    {"SUM", SetFunction::Kind::sum},
    {"AVG", SetFunction::Kind::average},
    {"MIN", SetFunction::Kind::min},
    {"MAX", SetFunction::Kind::max},
    {"SAMPLE", SetFunction::Kind::sample},
    {"GROUP_CONCAT", SetFunction::Kind::concatenation}};

std::vector<std::string> function_names(const Library& library) {
  std::vector<std::string> names;
  for (const auto& [name, function] : library.all()) {
    if (name.find(' ') == std::string::npos) names.push_back(name);
  }
  for (const auto& [name, kind] : aggregate_names) names.push_back(name);
  return names;
}

Value current_time() {
  Moment moment{.zone = 0};
  moment.set_local_seconds(std::time(nullptr));
  std::string text;
  append_moment(text, moment, Datatype::date_time);
  return Value::literal(text, Datatype::date_time);
}

}  // namespace

Pattern Extracted::marked(Pattern input) {
  for (auto& [mark, pattern] : std::exchange(existences, {}))
    input = pattern_of(op::Join{.kind = op::Join::Kind::mark, .mark = mark}, std::move(input),
                       std::move(pattern));
  return input;
}

ExpressionReader::ExpressionReader(TermReader& terms, const Library& library,
                                   std::function<Pattern(const SyntaxNode&)> read_pattern)
    : terms_(&terms),
      library_(&library),
      read_pattern_(std::move(read_pattern)),
      now_(current_time()) {}

Expression ExpressionReader::read(const SyntaxNode& node, Extracted& extracted) {
  switch (node.kind) {
    case Syntax::variable: return variable_named(terms_->variable(node));
    case Syntax::call: return call(node, extracted);
    case Syntax::disjunction:
    case Syntax::conjunction: {
      Expression whole = call_of(node.kind == Syntax::disjunction ? "||" : "&&");
      for (const SyntaxNode& part : node.children) whole.arguments.push_back(read(part, extracted));
      return whole;
    }
    case Syntax::exists: {
      terms_->count_part(node);
      const Variable mark = terms_->fresh();
      extracted.existences.push_back({mark, read_pattern_(node.children.back())});
      return node.has_word("NOT") ? call_of("!", variable_named(mark)) : variable_named(mark);
    }
    case Syntax::unary: return call_of(node.children[0].text, read(node.children[1], extracted));
    case Syntax::relation:
    case Syntax::arithmetic: return operation(node, extracted);
    default: return Expression::of(terms_->constant(node));
  }
}

Expression ExpressionReader::operation(const SyntaxNode& node, Extracted& extracted) {
  Expression result = read(node.children[0], extracted);
  if (const SyntaxNode* list = node.find(Syntax::list)) {
    result = call_of("IN", std::move(result));
    result.head = library_->find("IN");
    for (const SyntaxNode& item : list->children) result.arguments.push_back(read(item, extracted));
    return node.has_word("NOT") ? call_of("!", std::move(result)) : std::move(result);
  }
  for (std::size_t i = 1; i < node.children.size(); i += 2) {
    if (node.kind == Syntax::arithmetic) terms_->count_part(node.children[i]);
    result =
        call_of(node.children[i].text, std::move(result), read(node.children[i + 1], extracted));
    result.head = library_->find(node.children[i].text);
  }
  return result;
}

Expression ExpressionReader::aggregate(const SyntaxNode& node, SetFunction::Kind kind,
                                       Grouping* grouping) {
  if (grouping == nullptr)
    throw terms_->error(
        node, "an aggregate can stand only in SELECT, HAVING and ORDER BY, and not in another");
  terms_->count_part(node);
  SetFunction result{kind, node.has_word("DISTINCT")};
  std::span<const SyntaxNode> given = std::span(node.children).subspan(result.is_distinct ? 2 : 1);
  if (kind == SetFunction::Kind::concatenation && node.children.back().kind == Syntax::string) {
    result.separator = terms_->constant(given.back()).text();
    given = given.first(given.size() - 1);
  }
  const bool takes_all = node.has_word("*");
  if (given.size() != 1 || (takes_all && kind != SetFunction::Kind::count))
    throw terms_->error(node, fmt::format("{} takes one expression", node.children[0].text));
  if (!takes_all) {
    result.argument = read(given[0], grouping->extracted);
    result.is_spoilt_by_errors = result.argument->variable() == nullptr;
  }

  for (const SetFunction& earlier : grouping->group.functions) {
    if (earlier.kind == kind && earlier.is_distinct == result.is_distinct &&
        earlier.argument == result.argument && earlier.separator == result.separator)
      return variable_named(earlier.result);
  }
  result.result = terms_->fresh();
  return variable_named(grouping->group.functions.emplace_back(std::move(result)).result);
}

Expression ExpressionReader::call(const SyntaxNode& node, Extracted& extracted) {
  const SyntaxNode& name = node.children[0];
  if (const auto found = aggregate_names.find(ascii_upper(name.text));
      found != aggregate_names.end())
    return aggregate(node, found->second, extracted.grouping);
  if (node.has_word("DISTINCT") || node.has_word("*") || node.find(Syntax::string) != nullptr)
    throw terms_->error(name, fmt::format("{} is no aggregate", name.text));

  Expressions arguments;
  for (const SyntaxNode& argument : std::span(node.children).subspan(1))
    arguments.push_back(read(argument, extracted));
  return name.kind == Syntax::word ? keyword_call(name, std::move(arguments))
                                   : iri_call(name, std::move(arguments));
}

// A function that is not known has no value, and is no fault of the query (section 17.6).
Expression ExpressionReader::iri_call(const SyntaxNode& node, Expressions arguments) {
  const std::string iri = terms_->constant(node).text();
  const Builtin* function = library_->find(iri);
  if (function != nullptr && arguments.size() >= function->min_arguments &&
      arguments.size() <= function->max_arguments)
    return {function, std::move(arguments)};

  const std::string_view space =
      std::string_view(iri).substr(0, iri.size() - last_part_of(iri).size());
  std::vector<std::string> neighbours;
  for (const auto& [name, other] : library_->all()) {
    if (!space.empty() && name.starts_with(space)) neighbours.push_back(name.substr(space.size()));
  }
  const std::string near = function == nullptr ? suggest(last_part_of(iri), neighbours) : "";
  terms_->warn(
      node,
      function == nullptr
          ? fmt::format("the function <{}> is unknown, so it has no value", iri)
          : fmt::format("<{}> has no value for {}", iri, count_of(arguments.size(), "argument")),
      near.empty() ? "a filter that needs its value keeps no solution" : near);
  return no_value();
}

Expression ExpressionReader::keyword_call(const SyntaxNode& node, Expressions arguments) {
  const std::string name = ascii_upper(node.text);
  const Builtin* function = name == "IN" ? nullptr : library_->find(name);
  if (function == nullptr)
    throw terms_->error(node, fmt::format("unknown function {}", node.text),
                        suggest(name, function_names(*library_)));
  if (arguments.size() < function->min_arguments || arguments.size() > function->max_arguments) {
    throw terms_->error(node, fmt::format("{} takes {}{}", name,
                                          function->min_arguments == function->max_arguments
                                              ? ""
                                              : fmt::format("{} or ", function->min_arguments),
                                          count_of(function->max_arguments, "argument")));
  }
  if (name == "BOUND" && arguments[0].variable() == nullptr)
    throw terms_->error(node, "BOUND takes a variable");
  if (name == "IRI" || name == "URI")
    arguments.push_back(Expression::of(Value::iri(terms_->base())));
  if (name != "NOW") return {function, std::move(arguments)};
  terms_->note_that_the_clock_is_read();
  return Expression::of(now_);
}

}  // namespace rifd2rme::sparql
