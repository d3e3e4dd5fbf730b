#include "tests/property/generated_data_rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/rdf/statement_text.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::test {
namespace {

/// A letter for each term: `r` is a resource, `n` a number and `s` a string.
struct Signature {
  std::string predicate;
  std::string sorts;
};
using Signatures = std::vector<Signature>;

std::string number_term(std::int64_t number) { return write_term(Value::integer(number), {}); }
bool is_variable(const std::string& term) { return term.starts_with('?'); }

class DataRuleGenerator {
 public:
  DataRuleGenerator(Random& random, bool is_rich) : random_(&random), is_rich_(is_rich) {}

  GeneratedStrata strata() && {
    Signatures lower{{"parent", "rr"}, {"boss", "rr"},  {"link", "rr"},
                     {"ofKind", "rr"}, {"Node", "r"},   {"Heavy", "r"},
                     {"weight", "rn"}, {"label", "rs"}, {"kind", "rs"}};
    GeneratedStrata strata(random_->between(1, 3));
    for (std::vector<GeneratedDataRule>& rules : strata) {
      Signatures own;
      while (own.size() < 2) own.push_back(new_signature());
      // The first stratum may also add to the mapping's own predicates.
      if (&rules == strata.data() && random_->chance(40)) own.push_back(lower[random_->below(6)]);
      Signatures all = lower;
      for (const Signature& signature : own) all.insert(all.end(), is_rich_ ? 3 : 1, signature);
      Signatures settled = lower;
      std::erase_if(settled,
                    [&](const Signature& one) { return one.predicate == own.back().predicate; });
      for (const Signature& signature : own) {
        rules.push_back(rule_for(signature, settled, settled));
        if (random_->chance(60)) rules.push_back(rule_for(signature, all, settled));
      }
      if (is_rich_ && random_->chance(50)) {
        own.push_back({fmt::format("total{}", ++predicates_), "rn"});
        rules.push_back(aggregate_for(own.back(), settled));
      }
      for (const Signature& signature : own) lower.insert(lower.end(), 2, signature);
    }
    return strata;
  }

 private:
  Signature new_signature() {
    if (random_->chance(25))
      return {fmt::format("own{}", ++predicates_), random_->pick({"r", "rr", "rrn", "rsr"})};
    return {fmt::format("p{}", ++predicates_), random_->pick({"r", "rr", "rr", "rn", "rs"})};
  }

  std::string constant(char sort) {
    if (sort == 'n') return number_term(static_cast<std::int64_t>(random_->below(4)));
    return sort == 'r' ? fmt::format("<urn:n:{}>", random_->between(1, 4))
                       : random_->pick({"\"a\"", "\"A\""});
  }

  static std::vector<std::string> of_sort(const std::vector<std::string>& variables, char sort) {
    std::vector<std::string> found;
    std::ranges::copy_if(variables, std::back_inserter(found),
                         [&](const std::string& one) { return one[1] == sort; });
    return found;
  }

  std::string known_or_constant(const std::vector<std::string>& known, char sort) {
    const std::vector<std::string> choices = of_sort(known, sort);
    return choices.empty() || random_->chance(5) ? constant(sort) : random_->pick(choices);
  }

  GeneratedAtom atom(const Signature& signature, std::vector<std::string>& known) {
    GeneratedAtom made{signature.predicate};
    const std::vector<std::string> before = known;
    const std::size_t shared = random_->below(signature.sorts.size());
    for (const char sort : signature.sorts) {
      const bool is_old =
          (made.terms.size() == shared || random_->chance(20)) && !of_sort(before, sort).empty();
      made.terms.push_back(is_old || random_->chance(7)
                               ? known_or_constant(known, sort)
                               : known.emplace_back(fmt::format("?{}{}", sort, ++variables_)));
    }
    return made;
  }

  GeneratedBody body(const Signatures& positive, const Signatures& settled,
                     std::vector<std::string>& known, std::size_t depth) {
    GeneratedBody made;
    for (std::size_t count = depth == 0 ? random_->pick({1U, 1U, 2U, 2U, 3U})
                                        : random_->pick({1U, 1U, 1U, 2U});
         count > 0; --count)
      made.atoms.push_back(atom(random_->pick(positive), known));
    // The prices are decimals, which match integers by value.
    if (!of_sort(known, 'n').empty() && random_->chance(15))
      made.atoms.push_back(
          {"price", {known_or_constant(known, 'r'), random_->pick(of_sort(known, 'n'))}});
    if (!known.empty() && random_->chance(35)) {
      const std::string& variable = random_->pick(known);
      made.tests.push_back({variable[1] == 'n' && random_->chance(60)
                                ? "less"
                                : random_->pick({"differ", "differ", "equal"}),
                            {variable, known_or_constant(known, variable[1])}});
    }
    if (depth < 2 && random_->chance(depth == 0 ? 35 : 15)) {
      std::vector<std::string> inner = known;
      made.negations.push_back(body(settled, settled, inner, depth + 1));
    }
    return made;
  }

  GeneratedDataRule rule_for(const Signature& signature, const Signatures& positive,
                             const Signatures& settled) {
    std::vector<std::string> known;
    GeneratedDataRule rule{{signature.predicate}, body(positive, settled, known, 0)};
    for (const char sort : signature.sorts)
      rule.head.terms.push_back(known_or_constant(known, sort));
    if (signature.sorts.back() == 'n' && random_->chance(40)) {
      rule.function = "next";
      rule.body.tests.push_back({"less", {rule.head.terms.back(), number_term(5)}});
    }
    return rule;
  }

  GeneratedDataRule aggregate_for(const Signature& signature, const Signatures& settled) {
    std::vector<std::string> known;
    GeneratedDataRule rule{{signature.predicate}, body(settled, settled, known, 0)};
    rule.head.terms = {known_or_constant(known, 'r'), known_or_constant(known, 'n')};
    rule.function = random_->pick({"count", "sum", "min", "max"});
    for (const std::string& variable : known) {
      if (std::ranges::count(rule.head.terms, variable) == 0 && random_->chance(30))
        rule.hidden.push_back(variable);
    }
    return rule;
  }

  Random* random_;
  bool is_rich_;
  std::size_t predicates_ = 0;
  std::size_t variables_ = 0;
};

std::string in_rif(const std::string& term) {
  return term.starts_with('"') && !term.ends_with('"') ? parse_term(term).text() : term;
}

std::string write_atom(const GeneratedAtom& atom, bool as_frames) {
  std::vector<std::string> terms;
  std::ranges::transform(atom.terms, std::back_inserter(terms), in_rif);
  if (atom.predicate.starts_with("own"))
    return fmt::format("t:{}({})", atom.predicate, join(terms, " "));
  if (terms.size() == 1)
    return fmt::format(
        fmt::runtime(as_frames ? "{}[rdf:type -> t:{}]" : "ex:triple({} rdf:type t:{})"), terms[0],
        atom.predicate);
  return fmt::format(fmt::runtime(as_frames ? "{}[t:{} -> {}]" : "ex:triple({} t:{} {})"), terms[0],
                     atom.predicate, terms[1]);
}

/// Those of its atoms that are not among `known`, to which they are added.
std::vector<std::string> new_variables(const GeneratedBody& body, std::set<std::string>& known) {
  std::vector<std::string> found;
  for (const GeneratedAtom& atom : body.atoms) {
    for (const std::string& term : atom.terms) {
      if (is_variable(term) && known.insert(term).second) found.push_back(term);
    }
  }
  return found;
}

std::string quantified(std::string_view word, const std::vector<std::string>& variables,
                       const std::string& text) {
  return variables.empty() ? text : fmt::format("{} {} ({})", word, join(variables, " "), text);
}

std::string write_generated_body(const GeneratedBody& body, const std::set<std::string>& known,
                                 bool as_frames) {
  const std::map<std::string, std::string> forms{
      {"differ", "Not({} = {})"},
      {"equal", "{} = {}"},
      {"less", "External(pred:numeric-less-than({} {}))"}};
  std::vector<std::string> parts;
  parts.reserve(body.atoms.size() + body.tests.size());
  for (const GeneratedAtom& atom : body.atoms) parts.push_back(write_atom(atom, as_frames));
  for (const GeneratedAtom& test : body.tests)
    parts.push_back(fmt::format(fmt::runtime(forms.at(test.predicate)), in_rif(test.terms[0]),
                                in_rif(test.terms[1])));
  for (const GeneratedBody& denied : body.negations) {
    std::set<std::string> inner = known;
    const std::vector<std::string> own = new_variables(denied, inner);
    parts.push_back(fmt::format(
        "Not({})", quantified("Exists", own, write_generated_body(denied, inner, as_frames))));
  }
  return fmt::format("And({})", join(parts, " "));
}

using Bindings = std::map<std::string, std::string>;
using GeneratedFacts = std::set<GeneratedAtom>;

std::string bound(const std::string& term, const Bindings& bindings) {
  return is_variable(term) ? bindings.at(term) : term;
}
std::int64_t number_in(const std::string& term) { return std::stoll(parse_term(term).text()); }
bool have_one_value(const std::string& a, const std::string& b) {
  return a == b || (a.starts_with('"') && same_value(parse_term(a), parse_term(b)));
}

bool passes(const GeneratedAtom& test, const Bindings& bindings) {
  const std::string a = bound(test.terms[0], bindings);
  const std::string b = bound(test.terms[1], bindings);
  return test.predicate == "less" ? number_in(a) < number_in(b)
                                  : have_one_value(a, b) == (test.predicate == "equal");
}

std::vector<Bindings> solutions(const GeneratedBody& body, const GeneratedFacts& facts,
                                const Bindings& given) {
  std::vector<Bindings> found{given};
  for (const GeneratedAtom& atom : body.atoms) {
    for (const Bindings& before : std::exchange(found, {})) {
      for (auto fact = facts.lower_bound({atom.predicate});
           fact != facts.end() && fact->predicate == atom.predicate; ++fact) {
        Bindings after = before;
        if (std::ranges::equal(
                atom.terms, fact->terms, [&](const std::string& term, const std::string& value) {
                  return have_one_value(
                      is_variable(term) ? after.try_emplace(term, value).first->second : term,
                      value);
                }))
          found.push_back(std::move(after));
      }
    }
  }
  std::erase_if(found, [&](const Bindings& one) {
    return !std::ranges::all_of(body.tests, [&](const GeneratedAtom& test) {
      return passes(test, one);
    }) || std::ranges::any_of(body.negations, [&](const GeneratedBody& denied) {
      return !solutions(denied, facts, one).empty();
    });
  });
  return found;
}

void add_conclusions(const GeneratedDataRule& rule, GeneratedFacts& facts) {
  std::set<Bindings> distinct;
  for (Bindings& solution : solutions(rule.body, facts, {})) {
    for (const std::string& variable : rule.hidden) solution.erase(variable);
    distinct.insert(std::move(solution));
  }
  std::map<std::string, std::vector<std::int64_t>> groups;
  for (const Bindings& solution : distinct) {
    GeneratedAtom fact = rule.head;
    for (std::string& term : fact.terms) term = bound(term, solution);
    if (rule.function == "next") fact.terms.back() = number_term(number_in(fact.terms.back()) + 1);
    if (rule.function.empty() || rule.function == "next") {
      facts.insert(std::move(fact));
    } else {
      groups[fact.terms[0]].push_back(number_in(fact.terms[1]));
    }
  }
  for (const auto& [subject, numbers] : groups) {
    const std::map<std::string, std::int64_t> results{
        {"count", std::ssize(numbers)},
        {"sum", std::reduce(numbers.begin(), numbers.end())},
        {"min", std::ranges::min(numbers)},
        {"max", std::ranges::max(numbers)}};
    facts.insert({rule.head.predicate, {subject, number_term(results.at(rule.function))}});
  }
}

}  // namespace

GeneratedStrata generate_data_rules(Random& random, bool is_rich) {
  return DataRuleGenerator(random, is_rich).strata();
}

std::string write_data_rules(const GeneratedStrata& strata, bool as_frames) {
  std::string text = fmt::format(
      "Document(Prefix(t <t:>) Prefix(ex <{}>) Prefix(rm <{}>) Prefix(pred <{}>) Prefix(func <{}>) "
      "Group(\n",
      ns::ex.iri, ns::rm.iri, ns::pred.iri, ns::func.iri);
  for (const std::vector<GeneratedDataRule>& rules : strata) {
    for (const GeneratedDataRule& rule : rules) {
      GeneratedAtom head = rule.head;
      std::string& last = head.terms.back();
      if (rule.function == "next")
        last = fmt::format("External(func:numeric-add({} 1))", in_rif(last));
      if (!rule.function.empty() && rule.function != "next")
        last = fmt::format("External(rm:{}({}))", rule.function, in_rif(last));
      const bool is_action = !as_frames && !head.predicate.starts_with("own");
      std::set<std::string> known(rule.hidden.begin(), rule.hidden.end());
      const std::vector<std::string> variables = new_variables(rule.body, known);
      text +=
          quantified(
              "Forall", variables,
              fmt::format(fmt::runtime(is_action ? "If {} Then Do(Execute({}))" : "If {} Then {}"),
                          quantified("Exists", rule.hidden,
                                     write_generated_body(rule.body, known, as_frames)),
                          write_atom(head, as_frames))) +
          '\n';
    }
  }
  return text + "))\n";
}

std::set<std::string> naive_closure(const GeneratedStrata& strata, std::set<std::string> lines) {
  const std::string type = fmt::format("<{}>", ns::rdf("type"));
  const auto name_in = [](std::string_view iri) {
    return std::string(iri.substr(3, iri.size() - 4));
  };
  GeneratedFacts facts;
  for (const std::string& line : lines) {
    const std::string whole = line + '\n';
    const auto [subject, predicate, object, graph] = split_stored_statement(whole);
    facts.insert(predicate == type ? GeneratedAtom{name_in(object), {std::string(subject)}}
                                   : GeneratedAtom{name_in(predicate),
                                                   {std::string(subject), std::string(object)}});
  }
  for (const std::vector<GeneratedDataRule>& rules : strata) {
    for (std::size_t before = SIZE_MAX; std::exchange(before, facts.size()) != facts.size();) {
      for (const GeneratedDataRule& rule : rules) add_conclusions(rule, facts);
    }
  }
  for (const auto& [predicate, terms] : facts) {
    if (predicate.starts_with("own")) continue;
    lines.insert(terms.size() == 1 ? fmt::format("{} {} <t:{}> .", terms[0], type, predicate)
                                   : fmt::format("{} <t:{}> {} .", terms[0], predicate, terms[1]));
  }
  return lines;
}

}  // namespace rifd2rme::test
