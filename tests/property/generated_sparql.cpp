#include "tests/property/generated_sparql.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::test {
namespace {

/// `pattern` has `@` for the operand.
std::string applied(std::string_view pattern, std::string_view operand) {
  return replace_all(pattern, "@", operand);
}

}  // namespace

SparqlGenerator::SparqlGenerator(const std::string& graph, Random& random) : random_(&random) {
  for_each_line(
      graph, [&](std::string_view line) { statements_.push_back(split_statement(line).value()); });
}

SparqlGenerator::Example SparqlGenerator::example() {
  if (examples_.empty()) return {"?none", last_[2]};
  const Example& one = random_->pick(examples_);
  return one.term.starts_with('"') || random_->chance(35) ? one : random_->pick(examples_);
}

std::string SparqlGenerator::slot(std::string_view term, std::size_t chance_of_constant) {
  if (!term.starts_with('_') && random_->chance(chance_of_constant)) return std::string(term);
  const auto known = std::ranges::find(examples_, term, &Example::term);
  if (known != examples_.end()) return known->variable;
  return examples_.emplace_back(Example{fmt::format("?v{}", new_variables_++), term}).variable;
}

std::string SparqlGenerator::constant_like(std::string_view term) {
  std::vector<std::string_view> alike{
      "0", "2", "2.5", "1.5e0", "-1", "\"a\"", "\"2020-02-28\"^^xsd:date", "true"};
  if (random_->chance(15) || term.starts_with('_')) return std::string(random_->pick(alike));
  alike.clear();
  for (const TermTexts& statement : statements_) {
    const auto found = std::ranges::find(statement, term);
    for (const TermTexts& other :
         found == statement.end() ? std::vector<TermTexts>() : statements_) {
      const std::string_view own = other.at(static_cast<std::size_t>(found - statement.begin()));
      if (other[1] == statement[1] && !own.empty() && !own.starts_with('_')) alike.push_back(own);
    }
    if (!alike.empty()) break;
  }
  return std::string(alike.empty() ? term : random_->pick(alike));
}

std::string SparqlGenerator::triple() {
  std::vector<TermTexts> near;
  for (const TermTexts& other : statements_) {
    if (other[0] == last_[0] || other[0] == last_[2] || other[2] == last_[0] ||
        (other[2] == last_[2] && random_->chance(30)))
      near.push_back(other);
  }
  last_ = random_->pick(near);
  std::string text = slot(last_[0], 8);
  text.append(" ").append(slot(last_[1], 93));
  text.append(" ").append(slot(last_[2], 12));
  return last_[3].empty() ? text + " . "
                          : fmt::format("GRAPH {} {{ {} }} ", slot(last_[3], 50), text);
}

std::string SparqlGenerator::triples(std::size_t most) {
  std::string text;
  for (std::size_t count = random_->between(1, most); count > 0; --count) text += triple();
  return text;
}

std::string SparqlGenerator::path() {
  std::vector<TermTexts> links;
  std::ranges::copy_if(statements_, std::back_inserter(links),
                       [](const TermTexts& one) { return !one[2].starts_with('"'); });
  const TermTexts link = links.empty() ? last_ : random_->pick(links);
  const std::string other(random_->pick(statements_)[1]);
  const std::string form =
      replace_all(random_->pick({"@*", "@+", "@+", "@?", "^@+", "(@|#)+", "(@/#)*", "@|#", "!(@|#)",
                                 "(@|^@)+", "@*/#"}),
                  "#", other);
  const std::string start = slot(random_->chance(70) ? last_[0] : link[0], 30);
  return fmt::format("{} {} {} . ", start, applied(form, link[1]), slot(link[2], 15));
}

std::string SparqlGenerator::values() {
  const Example first = example();
  const Example second = example();
  const bool has_two = first.variable != second.variable && random_->chance(35);
  std::string rows;
  for (std::size_t count = random_->between(1, 4); count > 0; --count) {
    const std::string one = random_->chance(8) ? "UNDEF" : constant_like(first.term);
    rows += fmt::format("({} {}) ", one, has_two ? constant_like(second.term) : "");
  }
  return fmt::format("VALUES ({} {}) {{ {}}} ", first.variable, has_two ? second.variable : "",
                     rows);
}

std::string SparqlGenerator::subquery(int depth) {
  const std::string pattern = group(depth + 1);
  const std::string key = slot(last_[0], 0);
  const Example other = example();
  switch (random_->below(3)) {
    case 0:
      return fmt::format("{{ SELECT DISTINCT {} {} {{ {} }} }} ", key, other.variable, pattern);
    case 1:
      return fmt::format("{{ SELECT {0} {{ {1} }} ORDER BY {2} LIMIT 3 }} ", key, pattern,
                         order_key(key));
    default: {
      const std::string function = aggregate();
      examples_.push_back({fmt::format("?v{}", new_variables_++),
                           R"("2"^^<http://www.w3.org/2001/XMLSchema#integer>)"});
      return fmt::format("{{ SELECT {0} ({1} AS {2}) {{ {3} }} GROUP BY {0} }} ", key, function,
                         examples_.back().variable, pattern);
    }
  }
}

std::string SparqlGenerator::group(int depth) {
  std::string text = triples(depth == 0 ? 3 : 2);
  for (std::size_t more = depth > 1 ? 0 : random_->below(depth == 0 ? 4 : 2); more > 0; --more)
    text += continuation(depth);
  return text;
}

std::string SparqlGenerator::continuation(int depth) {
  const std::vector<Example> outside = examples_;
  switch (random_->below(16)) {
    case 0:
    case 1: {
      const char* keyword = random_->pick({"MINUS", "FILTER NOT EXISTS", "FILTER EXISTS"});
      std::string text = fmt::format("{} {{ {} }} ", keyword, group(depth + 1));
      examples_ = outside;
      return text;
    }
    case 2: return path();
    case 3: return values();
    case 4: return subquery(depth);
    case 5: {
      const std::string first = group(depth + 1);
      return fmt::format("{{ {} }} UNION {{ {} }} ", first, group(depth + 1));
    }
    case 6: {
      const Example of = example();
      const std::string expression = random_->chance(25) ? test(0) : value(of);
      examples_.push_back({fmt::format("?v{}", new_variables_++), of.term});
      return fmt::format("BIND ({} AS {}) ", expression, examples_.back().variable);
    }
    case 7: return triple();
    case 8:
    case 9:
    case 10: return fmt::format("OPTIONAL {{ {} }} ", group(depth + 1));
    default: return fmt::format("FILTER ({}) ", test(0));
  }
}

std::string SparqlGenerator::value(const Example& of) {
  if (random_->chance(12)) {
    const std::string other = example().variable;
    return applied(
        replace_all(random_->pick({"COALESCE(@, #)", "COALESCE(@, 0)", "IF(BOUND(#), @, 1)",
                                   R"(IF(@ > 1, "many", "few"))", "STR(@)", "DATATYPE(@)"}),
                    "#", other),
        of.variable);
  }
  const Datatype type = parse_term(of.term).type();
  if (is_numeric_type(type)) {
    const std::string other = example().variable;
    return applied(replace_all(random_->pick({"(@ + 1)", "(@ * 2)", "(@ * #)", "(@ - #)",
                                              "(@ * 0.5)", "(-@)", "ABS(@)", "(@ * @ * @)"}),
                               "#", other),
                   of.variable);
  }
  if (is_moment_type(type))
    return applied(random_->pick({"YEAR(@)", "MONTH(@)", "DAY(@)"}), of.variable);
  return applied(of.term.starts_with('"')
                     ? random_->pick({"STRLEN(@)", "LCASE(@)", "UCASE(@)", "STR(@)", "LANG(@)"})
                     : "STR(@)",
                 of.variable);
}

std::string SparqlGenerator::comparison() {
  const Example one = example();
  const char* sign = random_->pick({"=", "=", "!=", "<", "<=", ">", ">="});
  const std::string constant = constant_like(one.term);
  switch (random_->below(9)) {
    case 0: return fmt::format("{} {} {}", one.variable, sign, example().variable);
    case 1: {
      const std::string computed = value(one);
      return fmt::format("{} {} {}", computed, sign,
                         random_->pick({"1", "2", "2020", "\"a\"", "2.5", constant.c_str()}));
    }
    case 2: {
      const std::string other = constant_like(one.term);
      return fmt::format("{} {}IN ({}, {})", one.variable, random_->pick({"", "NOT "}), constant,
                         other);
    }
    case 3:
      return applied(random_->pick({"BOUND(@)", "isIRI(@)", "isLiteral(@)", "isNumeric(@)",
                                    "isBlank(@)", "@", "LANGMATCHES(LANG(@), \"en\")"}),
                     one.variable);
    case 4: {
      const std::string text = applied(
          one.term.starts_with('"') ? random_->pick({"@", "@", "LCASE(@)", "STR(@)"}) : "STR(@)",
          one.variable);
      const char* function = random_->pick({"CONTAINS", "STRSTARTS", "STRENDS", "REGEX"});
      return fmt::format("{}({}, \"{}\")", function, text,
                         random_->pick({"a", "A", "", "b", "^a", "a$", "^a$", "a.*b", "1",
                                        "http://t/", "ab?", "é"}));
    }
    case 5:
      return random_->chance(50) ? fmt::format("sameTerm({}, {})", one.variable, constant)
                                 : fmt::format(R"(REGEX({}, "A", "i"))", one.variable);
    default:
      return random_->chance(80) ? fmt::format("{} {} {}", one.variable, sign, constant)
                                 : fmt::format("{} {} {}", constant, sign, one.variable);
  }
}

std::string SparqlGenerator::test(int depth) {
  if (depth > 1 || random_->chance(65)) return comparison();
  if (random_->chance(15)) {
    const std::vector<Example> outside = examples_;
    const std::string pattern = group(2);
    const std::string filter = random_->chance(40) ? fmt::format("FILTER ({})", comparison()) : "";
    examples_ = outside;
    return fmt::format("EXISTS {{ {} {} }}", pattern, filter);
  }
  const std::string first = test(depth + 1);
  if (random_->chance(35)) return fmt::format("!({})", first);
  const char* connective = random_->pick({"||", "||", "&&"});
  return fmt::format("({}) {} ({})", first, connective, test(depth + 1));
}

// The order of a concatenation is open, but its length is not.
std::string SparqlGenerator::aggregate() {
  const Example of = example();
  const std::string operand = random_->chance(30) ? value(of) : of.variable;
  return applied(random_->pick({"COUNT(*)", "COUNT(@)", "COUNT(DISTINCT @)", "SUM(@)", "SUM(@)",
                                "AVG(@)", "MIN(@)", "MAX(@)", "SUM(DISTINCT @)",
                                "COUNT(DISTINCT *)", "STRLEN(GROUP_CONCAT(@))"}),
                 operand);
}

// The last two keys part the terms that have one value.
std::string SparqlGenerator::order_key(const std::string& variable) {
  return applied(random_->chance(50) ? "@ STR(@) DATATYPE(@)" : "DESC(@) STR(@) DATATYPE(@)",
                 variable);
}

GeneratedSparql SparqlGenerator::next() {
  examples_.clear();
  new_variables_ = 0;
  last_ = random_->pick(statements_);
  const std::string pattern = group(0);
  const Example one = example();
  const std::string other = example().variable;
  const std::string key = random_->chance(30) ? value(one) : one.variable;
  const std::string first = aggregate();
  const std::string second = aggregate();
  const char* distinct = random_->pick({"", "DISTINCT "});
  const char* slice = random_->pick({"", "LIMIT 1", "LIMIT 3", "LIMIT 2 OFFSET 1", "OFFSET 2"});
  const std::string order = order_key("?key");
  switch (random_->below(11)) {
    case 0: return {fmt::format("SELECT ({} AS ?a) {{ {} }}", first, pattern)};
    case 1: return {fmt::format("SELECT ({} AS ?a) ({} AS ?b) {{ {} }}", first, second, pattern)};
    case 2:
      return {fmt::format("SELECT ?key ({} AS ?a) ({} AS ?b) {{ {} }} GROUP BY ({} AS ?key)", first,
                          second, pattern, key)};
    case 3:
      return {fmt::format("SELECT ?key (COUNT(*) AS ?n) {{ {} }} GROUP BY ({} AS ?key) HAVING ({} "
                          "> 1) ORDER BY DESC(?n) {} {}",
                          pattern, key, first, order, slice),
              true};
    case 4:
      return {fmt::format("SELECT {}({} AS ?key) {} {{ {} }}", distinct, key, other, pattern)};
    case 5:
      return {fmt::format("SELECT {}({} AS ?key) {} {{ {} }} ORDER BY {} {} {}", distinct, key,
                          other, pattern, order, order_key(other), slice),
              true};
    case 6:
      return {fmt::format("SELECT (COUNT(*) AS ?n) {{ SELECT {}{} {{ {} }} {} }}", distinct, other,
                          pattern, slice)};
    case 7: return {fmt::format("ASK {{ {} }}", pattern)};
    default: return {fmt::format("SELECT * {{ {} }}", pattern)};
  }
}

}  // namespace rifd2rme::test
