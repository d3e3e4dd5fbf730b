#include "sparql/live/stage.hpp"

#include <algorithm>
#include <utility>

#include "algebra/passes/passes.hpp"

namespace rifd2rme::live {

Stage::Stage(sparql::BasicPattern& pattern, const RuleFinder& rules, Connection& connection,
             const LiveOptions& options, sparql::Context& context)
    : connection_(&connection), options_(&options), context_(&context), claim_(context.budget) {
  constexpr std::size_t bytes_a_statement = 4096;
  choose_quads(pattern, rules);
  claim_.add(branches_.size() * pattern_.quads.size() * bytes_a_statement);
  repeating_.resize(pattern_.quads.size());
  for (const Branch& branch : branches_) {
    for (std::size_t i = 0; i < branch.rules.size(); ++i) repeating_[i].insert(branch.rules[i]);
  }
  find_repeating_rules(true);
}

// It starts with a quad that has a known end and few rules, and adds those that are connected.
void Stage::choose_quads(sparql::BasicPattern& pattern, const RuleFinder& rules_for) {
  constexpr std::size_t max_quads = 64;
  std::vector<std::pair<sparql::QuadPattern, std::vector<const IndexedRule*>>> left;
  std::vector<sparql::QuadPattern> others;
  for (const sparql::QuadPattern& quad : std::exchange(pattern.quads, {})) {
    const RuleIndex* rules = rules_for(quad);
    if (rules == nullptr) {
      others.push_back(quad);
      continue;
    }
    context_->budget.spend(rules->all().size());
    WantedTerms constants;
    for (const sparql::PatternTerm& term : quad) constants.push_back(term.constant);
    left.emplace_back(quad, rules->candidates(constants));
  }
  std::ranges::sort(left, {}, [&](const auto& candidate) {
    const auto& [quad, its_rules] = candidate;
    const auto is_key = [&, &some = its_rules, &slots = quad](std::size_t position) {
      return some.empty() ||
             (slots[position].constant ? !some[0]->shapes.at(position).constant()
                                       : pattern.bound.contains(slots[position].variable));
    };
    return std::tuple(!is_key(Statement::subject), !is_key(Statement::object), its_rules.size());
  });
  branches_.emplace_back();
  sparql::Variables met;
  const auto is_met = [&](const sparql::PatternTerm& slot) {
    return !slot.constant && met.contains(slot.variable);
  };
  for (auto next = left.begin(); next != left.end() && pattern.quads.size() < max_quads;) {
    context_->budget.check_time();
    auto grown = pattern.quads.empty() || std::ranges::any_of(next->first, is_met)
                     ? unfold(branches_, next->first, next->second, *connection_->database)
                     : std::nullopt;
    if (!grown) {
      ++next;
      continue;
    }
    branches_ = std::move(*grown);
    met.merge(sparql::variables_of({pattern.quads.emplace_back(next->first)}));
    left.erase(next);
    next = left.begin();
  }
  const std::size_t count = pattern.quads.size();
  for (auto& [quad, its_rules] : left) pattern.quads.push_back(std::move(quad));
  std::ranges::move(others, std::back_inserter(pattern.quads));
  pattern_ = pattern.take_front(count);
}

void Stage::find_repeating_rules(bool in_any_state) {
  DataFacts facts(*connection_->database,
                  in_any_state ? DataFacts::Effort::any_state : DataFacts::Effort::ranges);
  for (std::set<const IndexedRule*>& rules : repeating_) {
    Constructs constructs;
    for (const IndexedRule* rule : rules) constructs.push_back(rule->construct);
    prove_distinct(constructs, facts);
    auto construct = constructs.begin();
    for (auto rule = rules.begin(); rule != rules.end(); ++construct)
      rule = construct->statements[0].may_repeat ? std::next(rule) : rules.erase(rule);
  }
}

bool Stage::may_repeat(const Branch& branch) const {
  for (std::size_t i = 0; i < branch.rules.size(); ++i) {
    if (repeating_[i].contains(branch.rules[i])) return true;
  }
  return false;
}

// A graph is a set, so where rules can repeat a triple, whole solutions are made and compared.
bool Stage::ask(const sparql::BasicPattern& pattern, const sparql::Solution& input,
                const sparql::Emit& emit) {
  const Dialect& dialect = connection_->database->dialect();
  sparql::BasicPattern whole = pattern;
  whole.needed = sparql::variables_of(pattern.quads);
  whole.summed.clear();
  sparql::TermRows seen(whole.needed.size(), context_->budget);
  sparql::Solution row;
  const sparql::Emit emit_once = [&](const sparql::Solution& solution) {
    return !seen.insert(sparql::project(solution, whole.needed, row)).second || emit(solution);
  };
  return std::ranges::all_of(branches_, [&](const Branch& branch) {
    context_->budget.spend();
    const std::optional<LookUp> look_up = narrow(branch, pattern, input, *context_, dialect);
    if (!look_up) return true;
    // A proof from the data may read a table, which only a scan can afford.
    if (look_up->conditions.empty() && may_repeat(branch) &&
        !std::exchange(has_asked_the_data_, true))
      find_repeating_rules(false);
    const bool repeats = may_repeat(branch);
    return BranchReader(branch, repeats ? whole : pattern, *look_up, dialect, *context_)
        .run(*connection_, pattern.is_summarised || whole_.has_value(), *options_, input,
             repeats ? emit_once : emit);
  });
}

// Nothing tells whether many look-ups or one scan will be quicker. So from time to time a scan gets
// as long as the look-ups have had, which wastes at most a constant share either way.
void Stage::try_to_read_whole(std::size_t width) {
  sparql::BasicPattern open = pattern_;
  open.needed.merge(std::exchange(open.bound, {}));
  const Clock::time_point end = Clock::now() + spent_;
  const std::size_t reserve = context_->budget.free_memory() / 2;
  patience_ = 2 * spent_;
  whole_.emplace(open.needed, context_->budget);
  const bool is_complete =
      ask(open, sparql::Solution(width), [&](const sparql::Solution& solution) {
        whole_->add(solution);
        if (context_->budget.free_memory() >= reserve) return Clock::now() < end;
        patience_ = Clock::duration::max();
        return false;
      });
  if (!is_complete) whole_.reset();
}

bool Stage::match(const sparql::Solution& input, const sparql::Emit& emit) {
  if (std::exchange(is_first_call_, false)) return ask(pattern_, input, emit);
  if (!whole_ && spent_ > patience_) try_to_read_whole(input.size());
  if (whole_) return whole_->join(input, emit);
  Clock::time_point start = Clock::now();
  const bool goes_on = ask(pattern_, input, [&](const sparql::Solution& solution) {
    spent_ += Clock::now() - start;
    const bool wants_more = emit(solution);
    start = Clock::now();
    return wants_more;
  });
  spent_ += Clock::now() - start;
  return goes_on;
}

}  // namespace rifd2rme::live
