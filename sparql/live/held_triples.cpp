#include "sparql/live/held_triples.hpp"

#include <algorithm>

#include "mapper/lowering/validation.hpp"

namespace rifd2rme::live {
namespace {

/// Binds the quad's variables to `term(position)`. False if it has other terms, or those are no
/// RDF.
template <typename Term>
bool bind_quad(const sparql::QuadPattern& quad, const Term& term, sparql::Solution& solution,
               sparql::Context& context) {
  for (std::size_t position = 0; position < quad.size(); ++position) {
    const sparql::TermId id = term(position);
    const Value& value = context[id];
    if (value.is_list() || !misplacement(value.kind(), position).empty()) return false;
    if (quad[position].constant ? *quad[position].constant != value
                                : !sparql::unify(solution[quad[position].variable], id))
      return false;
  }
  return true;
}

bool has_constants_of(const sparql::QuadPattern& quad, const Fact& triple) {
  return std::ranges::equal(quad, triple.arguments,
                            [](const sparql::PatternTerm& slot, const Value& term) {
                              return !slot.constant || *slot.constant == term;
                            });
}

}  // namespace

class LiveFixpoint::QuadMatcher {
 public:
  QuadMatcher(const sparql::BasicPattern& pattern, fixpoint::TupleStore& store,
              sparql::Context& context)
      : quad_(pattern.quads.front()),
        terms_(&store.terms()),
        context_(&context),
        matcher_(store.terms(), [&context] { context.budget.check_time(); }) {
    Body body{{{}}};
    for (std::size_t position = 0; position < quad_.size(); ++position) {
      const sparql::PatternTerm& slot = quad_[position];
      body.atoms[0].terms.push_back(slot.constant ? Expression::of(*slot.constant)
                                                  : Expression{RuleVariable{position}});
      if (!slot.constant && pattern.bound.contains(slot.variable)) given_.push_back(position);
    }
    plan_ = plan_match({&body, quad_.size(), {}, given_}, store);
    // To a rule, three terms match in any graph. To a query, they are of the default graph.
    std::erase_if(
        std::get<fixpoint::AtomStep>(plan_.steps.front().operation).probes,
        [&](const fixpoint::Probe& probe) { return probe.table->fixed().size() != quad_.size(); });
    plan_.prepare(store.terms());
  }

  bool match(const sparql::Solution& input, const sparql::Emit& emit) {
    matcher_.start(plan_);
    for (const std::size_t position : given_)
      matcher_.registers[position] = terms_->intern((*context_)[input[quad_[position].variable]]);
    bool goes_on = true;
    sparql::Solution solution;
    std::vector<fixpoint::TermId> ids;
    matcher_.run([&] {
      context_->budget.spend();
      const fixpoint::MatchedRow row = matcher_.matched_rows().front();
      row.table->read(row.row, ids);
      solution = input;
      if (bind_quad(
              quad_, [&](std::size_t position) { return in_query(ids[position]); }, solution,
              *context_))
        goes_on = emit(solution);
      return goes_on;
    });
    return goes_on;
  }

 private:
  sparql::TermId in_query(fixpoint::TermId term) {
    sparql::TermId& known = known_terms_[term];
    if (known == sparql::unbound) known = context_->intern(terms_->value(term));
    return known;
  }

  sparql::QuadPattern quad_;
  fixpoint::Dictionary* terms_;
  sparql::Context* context_;
  std::vector<std::size_t> given_;  ///< The positions that each input binds.
  fixpoint::MatchPlan plan_;
  fixpoint::BodyMatcher matcher_;
  std::unordered_map<fixpoint::TermId, sparql::TermId> known_terms_;
};

LiveFixpoint::LiveFixpoint(const Fixpoint& plan, Connection& connection, const LiveOptions& options,
                           sparql::Context& context)
    : connection_(&connection),
      options_(&options),
      context_(&context),
      claim_(context.budget),
      run_{{.skip_errors = options.skip_errors, .max_facts = options.max_facts},
           {},
           StatementSet(0),
           {},
           {}},
      graph_(plan, run_, [this](std::size_t bytes) {
        context_->budget.check_time();
        if (bytes > claimed_) claim_.add(bytes - std::exchange(claimed_, bytes));
      }) {}

fixpoint::TupleStore& LiveFixpoint::store() {
  if (std::exchange(is_derived_, true)) return graph_.store();
  connection_->make_free();
  Diagnostics warnings;
  graph_.load(*connection_->database, warnings);
  for (const Diagnostic& warning : warnings.all()) {
    if (options_->warn) options_->warn(warning);
  }
  return graph_.store();
}

sparql::Matcher LiveFixpoint::prepare(const sparql::BasicPattern& pattern) {
  return [this, pattern, matcher = std::shared_ptr<QuadMatcher>()](
             const sparql::Solution& input, const sparql::Emit& emit) mutable {
    if (!matcher) matcher = std::make_shared<QuadMatcher>(pattern, store(), *context_);
    return matcher->match(input, emit);
  };
}

bool has_matches(const Background& background, const sparql::QuadPattern& quad) {
  bool found = false;
  background.by_topic().for_each_overlap(topic_of(quad), [&](const Fact* triple) {
    found = found || has_constants_of(quad, *triple);
  });
  return found;
}

sparql::Matcher with_background(const Background& background, sparql::QuadPattern quad,
                                sparql::Matcher others, sparql::Context& context) {
  const auto matches =
      std::make_shared<sparql::SolutionTable>(sparql::variables_of({quad}), context.budget);
  std::size_t width = 0;
  for (const sparql::PatternTerm& slot : quad)
    width = std::max<std::size_t>(width, slot.variable + 1);
  background.by_topic().for_each_overlap(topic_of(quad), [&](const Fact* triple) {
    sparql::Solution solution(width);
    if (has_constants_of(quad, *triple) &&
        bind_quad(
            quad, [&](std::size_t position) { return context.intern(triple->arguments[position]); },
            solution, context))
      matches->add(solution);
  });
  return [&background, &context, matches, quad = std::move(quad), others = std::move(others)](
             const sparql::Solution& input, const sparql::Emit& emit) {
    return matches->join(input, emit) && others(input, [&](const sparql::Solution& solution) {
             const auto term = [&](std::size_t position) -> const Value& {
               return quad[position].constant ? *quad[position].constant
                                              : context[solution[quad[position].variable]];
             };
             return background.has_triple(term(0), term(1), term(2)) || emit(solution);
           });
  };
}

}  // namespace rifd2rme::live
