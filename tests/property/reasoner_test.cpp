// The reasoner fires what the naive interpreter fires, in the same order, on generated rule sets.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>

#include "engine/syntax/xml_writer.hpp"
#include "kb/support/text.hpp"
#include "tests/property/naive_interpreter.hpp"
#include "tests/support/random.hpp"
#include "tests/support/rules.hpp"

namespace rifd2rme::test::naive {
namespace {

class RuleGenerator {
 public:
  explicit RuleGenerator(std::uint64_t seed) : random_(seed) {}

  std::set<Fact> facts() {
    std::set<Fact> result;
    for (std::size_t left = random_.between(12, 40); left > 0; --left) {
      const Formula made = pattern(0);
      Fact fact{made.symbol, {}};
      for (const Term& term : made.terms) fact.second.push_back(term.constant);
      result.insert(fact);
    }
    return result;
  }

  std::vector<Rule> rules() {
    std::vector<Rule> result(random_.between(2, 5));
    for (Rule& rule : result) {
      rule.priority = random_.pick({0, 0, 0, 1, -1});
      rule.variables = random_.pick({0, 1, 1, 2, 2, 3});
      for (int left = random_.pick({1, 1, 1, 2}); left > 0; --left)
        rule.alternatives.push_back(conjunction(0, rule.variables, 0, false));
      for (std::size_t left = random_.between(1, 3); left > 0; --left)
        rule.actions.push_back(action(rule.variables));
    }
    return result;
  }

 private:
  Term term(int variables) {
    const auto constant = static_cast<int>(random_.below(values));
    if (variables == 0 || random_.chance(25)) return {-1, constant};
    return {static_cast<int>(random_.below(static_cast<std::size_t>(variables))), 0,
            random_.chance(15)};
  }

  Formula pattern(int variables) {
    Formula result{random_.pick({'p', 'q', 'q', 'r', '[', '[', '#'})};
    const int arity = result.symbol == 'p' ? 1 : (result.symbol == '[' ? 3 : 2);
    for (int i = 0; i < arity; ++i) result.terms.push_back(term(variables));
    return result;
  }

  /// Binds the variables from `first` up to `end`. The engine makes a rule of each alternative, so
  /// a disjunction is generated only at the top or inside a negation.
  Formula conjunction(int first, int end, int depth, bool negated) {
    Formula result;
    for (int variable = first; variable < end; ++variable) {
      const bool by_equation = variable > 0 && random_.chance(15);
      Formula part = by_equation ? Formula{'=', {term(variable), term(variable)}} : pattern(end);
      part.terms[random_.below(part.terms.size())] = {variable};
      result.parts.push_back(part);
    }
    for (std::size_t left =
             random_.between(first == end ? 1 : 0, depth == 0 && random_.chance(50) ? 2 : 1);
         left > 0; --left) {
      const auto place = static_cast<std::ptrdiff_t>(random_.below(result.parts.size() + 1));
      result.parts.insert(result.parts.begin() + place, formula(end, depth + 1, negated));
    }
    return result;
  }

  Formula formula(int variables, int depth, bool negated) {
    switch (depth > 3 ? 0 : random_.below(8)) {
      case 1: return {random_.pick({'=', '<'}), {term(variables), term(variables)}};
      case 2:
      case 3:
      case 4: return {'!', {}, {formula(variables, depth + 1, true)}};
      case 5:
      case 6: return {'E', {{variables}}, {conjunction(variables, variables + 1, depth, negated)}};
      case 7:
        return {negated ? '|' : '&',
                {},
                {formula(variables, depth + 1, negated), formula(variables, depth + 1, negated)}};
      default: return pattern(variables);
    }
  }

  Action action(int variables) {
    Action result{random_.pick({'A', 'A', 'A', 'R', 'R', 'M', 'M', 'S', 'O'}), pattern(variables)};
    if (result.verb != 'A' && (result.verb != 'R' || result.target.symbol == '#')) {
      result.target = {'[', {term(variables), term(variables), term(variables)}};
    }
    return result;
  }

  Random random_;
};

std::string written(const Term& term) {
  const std::string plain =
      term.variable < 0 ? std::to_string(term.constant) : fmt::format("?v{}", term.variable);
  return term.next ? fmt::format("External(func:numeric-mod(External(func:numeric-add({} 1)) {}))",
                                 plain, values)
                   : plain;
}

std::string written(const Formula& formula) {
  std::vector<std::string> terms;
  std::vector<std::string> parts;
  std::ranges::transform(formula.terms, std::back_inserter(terms),
                         [](const Term& term) { return written(term); });
  std::ranges::transform(formula.parts, std::back_inserter(parts),
                         [](const Formula& part) { return written(part); });
  switch (formula.symbol) {
    case '&': return fmt::format("And({})", join(parts, " "));
    case '|': return fmt::format("Or({})", join(parts, " "));
    case '!': return fmt::format("Not({})", parts[0]);
    case 'E': return fmt::format("Exists {} ({})", terms[0], parts[0]);
    case '[': return fmt::format("{}[{} -> {}]", terms[0], terms[1], terms[2]);
    case '<': return fmt::format("External(pred:numeric-less-than({} {}))", terms[0], terms[1]);
    case '#':
    case '=': return fmt::format("{} {} {}", terms[0], formula.symbol, terms[1]);
    default: return fmt::format("t:{}({})", formula.symbol, join(terms, " "));
  }
}

std::string written(const Action& action) {
  const std::vector<Term>& terms = action.target.terms;
  if (action.verb == 'O') return fmt::format("Retract({})", written(terms[0]));
  if (action.verb == 'S')
    return fmt::format("Retract({} {})", written(terms[0]), written(terms[1]));
  return fmt::format("{}({})",
                     action.verb == 'A' ? "Assert" : (action.verb == 'R' ? "Retract" : "Modify"),
                     written(action.target));
}

std::string written(const std::vector<Rule>& rules, const std::set<Fact>& facts) {
  std::string text;
  for (const auto& [symbol, arguments] : facts) {
    Formula fact{symbol};
    for (const int value : arguments) fact.terms.push_back({-1, value});
    text += written(fact) + '\n';
  }
  for (std::size_t number = 0; number < rules.size(); ++number) {
    const Rule& rule = rules[number];
    std::string variables;
    for (int variable = 0; variable < rule.variables; ++variable)
      variables += fmt::format(" ?v{}", variable);
    std::string body =
        fmt::format("If {} Then Do(Execute(act:print(External(func:concat(\"{}:\"{}))))",
                    written(Formula{'|', {}, rule.alternatives}), number, variables);
    for (const Action& action : rule.actions) body += ' ' + written(action);
    text += fmt::format(
        "Group {} ({})\n", rule.priority,
        variables.empty() ? body + ')' : fmt::format("Forall{} ({}))", variables, body));
  }
  return document_with(text);
}

Run run_reasoner(const std::string& document, std::size_t max_firings, bool defers) {
  Program program = compile_text(document);
  // With this, the planner takes the ways that it takes in a mapping.
  program.defers = defers;
  Run run{.halted = true};
  const KnowledgeBase facts = reason(program, {}, {}, [&](const Execution& execution) {
    run.halted = run.firings.size() < max_firings;
    if (run.halted) run.firings.push_back(execution.arguments[0].text());
    return run.halted;
  });
  for (const rifd2rme::Fact& fact : facts.facts()) {
    const bool is_atom = fact.predicate.form == Predicate::Form::atom;
    Fact plain{
        is_atom ? fact.predicate.name.text().back() : (fact.arguments.size() == 3 ? '[' : '#'), {}};
    for (const Value& argument : fact.arguments) plain.second.push_back(std::stoi(argument.text()));
    run.facts.insert(plain);
  }
  return run;
}

}  // namespace

TEST_CASE("the reasoner agrees with a naive interpreter of the semantics") {
  constexpr std::size_t max_firings = 40;
  std::size_t firings = 0;
  std::size_t endless = 0;
  for (std::uint64_t seed = 0; seed < 1200; ++seed) {
    RuleGenerator generator(seed);
    const std::set<Fact> facts = generator.facts();
    const std::vector<Rule> rules = generator.rules();
    const std::string document = written(rules, facts);
    INFO("seed ", seed, "\n", document);

    Diagnostics diagnostics;
    const std::string xml =
        syntax::write_xml(read_document(std::make_shared<SourceFile>("", document), diagnostics));
    const Run expected = interpret(rules, facts, max_firings);
    const Run actual = run_reasoner(seed % 10 == 0 ? xml : document, max_firings, seed % 3 == 0);
    REQUIRE(join(actual.firings, " ") == join(expected.firings, " "));
    REQUIRE(actual.halted == expected.halted);
    REQUIRE(actual.facts == expected.facts);
    firings += expected.firings.size();
    endless += expected.halted ? 0 : 1;
  }
  // The generator must go on making rule sets that do something.
  CHECK(firings > 5000);
  CHECK(endless > 50);
}

}  // namespace rifd2rme::test::naive
