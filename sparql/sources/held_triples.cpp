#include "sparql/sources/held_triples.hpp"

#include <algorithm>

#include "algebra/fixpoint/body_matcher.hpp"
#include "mapper/lowering/validation.hpp"

namespace rifd2rme::sparql {
namespace {

bool is_rdf(std::span<const Value> terms) {
  for (std::size_t position = 0; position < terms.size(); ++position) {
    if (terms[position].is_list() || !misplacement(terms[position].kind(), position).empty())
      return false;
  }
  return true;
}

Expressions atom_of(const WantedTerms& wanted) {
  Expressions terms;
  terms.reserve(wanted.size());
  for (const std::optional<Value>& term : wanted)
    terms.push_back(term ? Expression::of(*term) : Expression{RuleVariable{terms.size()}});
  return terms;
}

}  // namespace

LiveFixpoint::LiveFixpoint(const Fixpoint& plan, const RunOptions& options, Database& database,
                           Budget& budget, Diagnostics& warnings)
    : budget_(&budget),
      claim_(budget),
      run_{options, {}, StatementSet(0), {}, {}},
      graph_(plan, run_, [this](std::size_t bytes) {
        budget_->check_time();
        if (bytes > claimed_) claim_.add(bytes - std::exchange(claimed_, bytes));
      }) {
  graph_.load(database, warnings);
}

bool LiveFixpoint::match(const WantedTerms& wanted, const TripleVisitor& visit) {
  fixpoint::TupleStore& store = graph_.store();
  WantedTerms fixed(wanted.size());
  fixed[Statement::predicate] = wanted[Statement::predicate];
  std::vector<bool> is_given;
  std::vector<std::size_t> given;
  for (std::size_t position = 0; position < wanted.size(); ++position) {
    is_given.push_back(wanted[position] && !fixed[position]);
    if (is_given.back()) given.push_back(position);
  }
  const auto [entry, is_new] = plans_.try_emplace({is_given, fixed});
  auto& [body, plan] = entry->second;
  if (is_new) {
    body.atoms = {{.terms = atom_of(fixed)}};
    plan = plan_match({&body, wanted.size(), {}, given}, store);
    // To a rule, three terms match in any graph. To a query, they are of the default graph.
    std::erase_if(
        std::get<fixpoint::AtomStep>(plan.steps.front().operation).probes,
        [&](const fixpoint::Probe& probe) { return probe.table->fixed().size() != wanted.size(); });
    plan.prepare(store.terms());
  }

  fixpoint::BodyMatcher matcher(store.terms(), [this] { budget_->check_time(); });
  matcher.start(plan);
  for (const std::size_t position : given)
    matcher.registers[position] = store.terms().intern(wanted[position].value());
  bool goes_on = true;
  std::vector<fixpoint::TermId> numbers;
  std::vector<Value> terms(wanted.size());
  matcher.run([&] {
    const fixpoint::MatchedRow row = matcher.matched_rows().front();
    row.table->read(row.row, numbers);
    std::ranges::transform(numbers, terms.begin(),
                           [&](fixpoint::TermId number) { return store.terms().value(number); });
    // The matcher goes by values, and look-ups by terms.
    const bool fits = std::ranges::all_of(
        given, [&](std::size_t position) { return wanted[position] == terms[position]; });
    return goes_on = !fits || !is_rdf(terms) || visit(terms);
  });
  return goes_on;
}

bool match_background(const Background& background, const WantedTerms& wanted,
                      const TripleVisitor& visit) {
  bool goes_on = true;
  const auto offer = [&](const Fact& triple) {
    const auto fits = [](const std::optional<Value>& one, const Value& term) {
      return !one || *one == term;
    };
    goes_on = goes_on && (!std::ranges::equal(wanted, triple.arguments, fits) ||
                          !is_rdf(triple.arguments) || visit(triple.arguments));
  };
  if (const std::optional<Value>& subject = wanted[Statement::subject]) {
    std::ranges::for_each(background.about(*subject), offer);
  } else {
    background.by_topic().for_each_overlap(Topic::of("", atom_of(wanted)),
                                           [&](const Fact* triple) { offer(*triple); });
  }
  return goes_on;
}

}  // namespace rifd2rme::sparql
