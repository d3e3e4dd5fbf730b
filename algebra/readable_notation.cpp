#include "algebra/readable_notation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "algebra/properties.hpp"
#include "kb/iri.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// `<` for pred:numeric-less-than. Empty for a call that is no comparison.
std::string_view comparison_sign(const Expression& call) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> signs{
      {{"-less-than-or-equal", "<="},
       {"-greater-than-or-equal", ">="},
       {"-less-than", "<"},
       {"-greater-than", ">"},
       {"-not-equal", "!="},
       {"-equal", "="}}};
  if (call.is(Operator::equal)) return "=";
  if (call.function() == nullptr || !call.function()->iri.starts_with(ns::pred.iri)) return "";
  for (const auto& [ending, sign] : signs) {
    if (call.function()->iri.ends_with(ending)) return sign;
  }
  return "";
}

std::string on_one_line(std::string text) {
  std::ranges::replace_if(text, is_space, ' ');
  const auto repeats =
      std::ranges::unique(text, [](char a, char b) { return a == ' ' && b == ' '; });
  text.erase(repeats.begin(), repeats.end());
  return std::string(trim(text));
}

std::string plain_or_quoted(const std::string& name) {
  const bool is_plain = std::ranges::none_of(name, [](char c) {
    return is_ascii(c) &&
           (c <= ' ' || std::string_view(R"({}",)").find(c) != std::string_view::npos);
  });
  return is_plain && !name.empty() && is_utf8(name) ? name : quote(name);
}

bool only_demands_a_join(const Expression& test, const JoinChain& chain) {
  return test.is(Operator::has_value) &&
         std::ranges::any_of(chain.steps, [&](const JoinStep& step) {
           return std::ranges::any_of(join_keys_of(step), [&](const JoinKey& key) {
             return Expression::of(key.own) == test.arguments[0];
           });
         });
}

bool sums_up(const DataRule& summing, const DataRule& solutions) {
  return std::ranges::equal(summing.body.atoms.front().terms, solutions.head.terms,
                            [](const Expression& read, const Expression& made) {
                              return !read.is_constant() || read == made;
                            });
}

/// Lowering makes two rules of an aggregate: one gathers the solutions, and one sums them up.
DataRule as_written(const DataRule& solutions, const DataRule& summing) {
  std::map<std::size_t, Expression> terms;
  const auto substitute = [&](Expression& expression) {
    substitute_variables(expression, [&](std::size_t number) {
      return terms.contains(number) ? &terms.at(number) : nullptr;
    });
  };
  const Expressions& read = summing.body.atoms.front().terms;
  for (std::size_t i = 0; i < read.size(); ++i) {
    if (read[i].variable() != nullptr) terms[read[i].variable()->number] = solutions.head.terms[i];
  }
  for (Aggregation aggregation : summing.aggregations) {
    substitute(aggregation.call);
    terms[aggregation.result.variable()->number] = aggregation.call;
  }
  DataRule written{summing.head, solutions.body};
  for_each_expression(written.head, substitute);
  return written;
}

/// Writes one rule.
class ReadableWriter {
 public:
  explicit ReadableWriter(const ShortNames& names) : names_(&names) {}

  std::string rule(const Construct& construct) {
    const JoinChain chain = JoinChain::of(construct.input);
    std::map<std::string, std::size_t> uses;
    std::vector<std::string> sources;
    for (const JoinStep& step : chain.steps) {
      const Table& table = *step.table().table;
      const std::string name = name_of(table);
      const std::size_t use = ++uses[name];
      const std::string alias = use == 1 ? name : name + std::to_string(use);
      if (chain.steps.size() > 1) aliases_[step.table().alias] = alias;
      std::string source = table.kind == Table::Kind::query && table.label.empty()
                               ? fmt::format("({})", on_one_line(table.name))
                               : (table.label.empty() ? name : table.label);
      if (source != alias && chain.steps.size() > 1) source += " as " + alias;
      if (!step.join.conditions.empty()) source += " on " + listed(step.join.conditions, " and ");
      sources.push_back(std::move(source));
    }
    const Statement& statement = construct.statements.front();
    std::string text = head(statement);
    if (!sources.empty()) text += " from " + join(sources, " join ");
    Expressions tests = chain.filter;
    if (statement.filter)
      std::ranges::move(conjuncts_of(*statement.filter), std::back_inserter(tests));
    std::erase_if(tests, [&](const Expression& test) { return only_demands_a_join(test, chain); });
    return tests.empty() ? text : text + " where " + listed(tests, " and ");
  }

  [[nodiscard]] std::string rule(const DataRule& rule) const {
    std::string text = fmt::format("{} if {}", head(rule.head), body(rule.body));
    for (const auto& [result, call] : rule.aggregations)
      text += fmt::format(", {} = {}", term(result), term(call));
    return text;
  }

 private:
  static std::string name_of(const Table& table) {
    if (!table.label.empty()) return "row";
    return table.kind == Table::Kind::query ? "query" : plain_or_quoted(table.name);
  }

  [[nodiscard]] std::string listed(const Expressions& parts, std::string_view separator) const {
    std::vector<std::string> texts;
    texts.reserve(parts.size());
    for (const Expression& part : parts) texts.push_back(term(part));
    return join(texts, separator);
  }

  [[nodiscard]] std::string atom(const std::string& relation, const Expressions& terms) const {
    if (relation.empty()) return listed(terms, " ");
    return fmt::format("{}({})", function_name(relation), listed(terms, " "));
  }

  [[nodiscard]] std::string head(const Statement& statement) const {
    return (statement.is_error ? "error " : "") + atom(statement.relation, statement.terms);
  }

  [[nodiscard]] std::string body(const Body& given) const {
    std::vector<std::string> parts;
    parts.reserve(given.atoms.size() + given.tests.size() + given.negations.size());
    for (const Atom& one : given.atoms) parts.push_back(atom(one.relation, one.terms));
    for (const Expression& test : given.tests) parts.push_back(term(test));
    for (const Body& denied : given.negations)
      parts.push_back(fmt::format("not({})", body(denied)));
    return join(parts, ", ");
  }

  [[nodiscard]] std::string function_name(const std::string& iri) const {
    for (const Namespace& space : {ns::func, ns::pred, ns::rm}) {
      if (iri.starts_with(space.iri)) return iri.substr(space.iri.size());
    }
    return names_->iri(iri);
  }

  /// With no braces.
  [[nodiscard]] std::string cell(const Expression& given) const {
    if (!given.is_cell()) return term(given);
    if (const ColumnRef* column = given.column()) {
      const auto alias = aliases_.find(column->alias);
      return (alias == aliases_.end() ? "" : alias->second + '.') +
             plain_or_quoted(column->description().name);
    }
    if (given.equality() != nullptr)
      return fmt::format("{} = {}", cell(given.arguments[0]), cell(given.arguments[1]));
    const std::vector<std::string>& pieces = std::get<SqlExpression>(given.head).pieces;
    std::string text = pieces.front();
    for (std::size_t i = 0; i < given.arguments.size(); ++i)
      text += cell(given.arguments[i]) + pieces[i + 1];
    return on_one_line(text);
  }

  /// What stands between the brackets or quotes of a template. In an IRI, `{+x}` is a value that is
  /// not percent-encoded, as in RFC 6570.
  [[nodiscard]] std::string filling(const Expression& part, bool in_iri) const {
    if (part.is_constant()) {
      const std::string quoted = quote(part.constant().text());
      return replace_all(replace_all(quoted.substr(1, quoted.size() - 2), "{", "\\{"), "}", "\\}");
    }
    if (part.is_call_of(vocabulary::text) || part.is_call_of(ns::func("concat"))) {
      std::string text;
      for (const Expression& argument : part.arguments) text += filling(argument, in_iri);
      return text;
    }
    if (in_iri && part.is_call_of(vocabulary::iri_safe))
      return fmt::format("{{{}}}", cell(part.arguments[0]));
    return fmt::format("{{{}{}}}", in_iri ? "+" : "", cell(part));
  }

  [[nodiscard]] std::string lexical_form(const Expression& text) const {
    return text.is_cell() ? term(text) : '"' + filling(text, false) + '"';
  }

  [[nodiscard]] std::optional<std::string> constructed(const Expression& call) const {
    const Expressions& given = call.arguments;
    if (call.is_call_of(vocabulary::iri))
      return fmt::format("<{}>", names_->relative(filling(given[0], true)));
    if (call.is_call_of(vocabulary::blank_node)) return "_:" + filling(given[0], false);
    if (call.is_call_of(vocabulary::text) || call.is_call_of(ns::func("concat")))
      return lexical_form(call);
    if (call.is_call_of(vocabulary::literal)) return lexical_form(given[0]) + "^^" + term(given[1]);
    if (call.is_call_of(vocabulary::lang_literal))
      return lexical_form(given[0]) + '@' + filling(given[1], false);
    return std::nullopt;
  }

  [[nodiscard]] std::string term(const Expression& given) const {
    if (given.is_constant()) return names_->term(given.constant());
    if (given.variable() != nullptr) return given.variable()->name;
    if (given.equality() != nullptr) return cell(given);
    if (given.is_cell()) return fmt::format("{{{}}}", cell(given));
    if (std::optional<std::string> text = constructed(given)) return std::move(*text);
    const Expressions& arguments = given.arguments;
    if (const std::string_view sign = comparison_sign(given); !sign.empty())
      return listed(arguments, fmt::format(" {} ", sign));
    if (given.function() != nullptr)
      return fmt::format("{}({})", function_name(given.function()->iri), listed(arguments, ", "));
    switch (std::get<Operator>(given.head)) {
      case Operator::all: return fmt::format("({})", listed(arguments, " and "));
      case Operator::any: return fmt::format("({})", listed(arguments, " or "));
      case Operator::negation: return fmt::format("not({})", term(arguments[0]));
      case Operator::has_value: return fmt::format("hasValue({})", term(arguments[0]));
      case Operator::each: return fmt::format("each({})", term(arguments[0]));
      default: return fmt::format("coalesce({})", listed(arguments, ", "));
    }
  }

  const ShortNames* names_;
  std::map<std::size_t, std::string> aliases_;  ///< Empty for a rule of one table.
};

}  // namespace

ShortNames::ShortNames(const Prefixes& prefixes, std::string base) : base_(std::move(base)) {
  prefixes_.declare("xsd", std::string(ns::xs.iri));
  for (const Prefix& prefix : prefixes.all()) {
    if (prefix.iri != ns::xs.iri) prefixes_.declare(prefix.name, prefix.iri);
  }
}

std::string_view ShortNames::relative(std::string_view start) const {
  if (!base_.ends_with('/') || !start.starts_with(base_)) return start;
  const std::string_view rest = start.substr(base_.size());
  return rest.empty() || rest.front() == '/' || rest.front() == '.' || has_scheme(rest) ? start
                                                                                        : rest;
}

std::string ShortNames::iri(std::string_view whole) const {
  return prefixes_.best_for(whole) != nullptr ? prefixes_.abbreviate(whole)
                                              : fmt::format("<{}>", relative(whole));
}

std::string ShortNames::term(const Value& value) const {
  if (value.is_iri()) return iri(value.text());
  if (value.type() == Datatype::integer || value.type() == Datatype::boolean) return value.text();
  if (value.is_local()) return write_term(value, {});
  if (value.is_literal()) return within(quote(value.text()) + term_closing(value, {}).substr(1));
  if (!value.is_list()) return paper_notation(value);
  std::vector<std::string> items;
  for (const Value& item : value.items()) items.push_back(term(item));
  return fmt::format("({})", join(items, " "));
}

std::string ShortNames::within(std::string_view text) const {
  std::string result;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t end =
        text[at] == '<' && !in_string ? text.find_first_of("<> \"", at + 1) : at;
    if (end < text.size() && end > at && text[end] == '>') {
      result += iri(text.substr(at + 1, end - at - 1));
      at = end;
      continue;
    }
    if (text[at] == '"') in_string = !in_string;
    if (in_string && text[at] == '\\' && at + 1 < text.size()) result += text[at++];
    result += text[at];
  }
  return result;
}

ReadableRules::ReadableRules(const RulePlan& plan, const ShortNames& names) {
  const auto add = [&](const ExecutableRule* origin, const std::string& line) {
    std::string& text = texts_[origin];
    text += (text.empty() ? "" : "\n") + line;
  };
  std::multimap<std::string, const DataRule*> summing;
  std::set<std::string> gathered;
  for (const DataRule& rule : plan.program.rules) {
    gathered.insert(rule.head.relation);
    if (!rule.aggregations.empty()) summing.emplace(rule.body.atoms.front().relation, &rule);
  }
  for (const DataRule& rule : plan.program.rules) {
    if (!rule.aggregations.empty() && gathered.contains(rule.body.atoms.front().relation)) continue;
    const auto [first, end] = summing.equal_range(rule.head.relation);
    const auto sum =
        std::find_if(first, end, [&](const auto& entry) { return sums_up(*entry.second, rule); });
    add(rule.head.origin,
        ReadableWriter(names).rule(sum == end ? rule : as_written(rule, *sum->second)));
  }
  for (const Construct& construct : plan.constructs)
    add(construct.statements.front().origin, ReadableWriter(names).rule(construct));
}

std::string ReadableRules::text_of(const ExecutableRule& rule) const {
  const auto found = texts_.find(&rule);
  return found == texts_.end() ? paper_notation(rule) : found->second;
}

}  // namespace rifd2rme
