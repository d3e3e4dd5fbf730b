// Joins in memory, of every kind.
//
// The first input's solutions are gathered in a batch, with an index on the shared variables, and
// the second input streams past that. It is asked only for the batch's terms, unless those are too
// many. A batch is as large as the budget allows, but starts small if a LIMIT may want only the
// first few.
#include <algorithm>

#include "sparql/execution/batch.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

using JoinKind = op::Join::Kind;

class Joiner {
 public:
  Joiner(const Pattern& pattern, const Demand& demand, Execution& execution)
      : join_(pattern.as<op::Join>()),
        execution_(&execution),
        may_stop_(demand.may_stop),
        tests_(compile(join_->tests, execution.evaluation)) {
    const Variables needed = needed_of_inputs(pattern, demand.needed);
    const Variables first = common(scope_of(pattern.inputs[0]), needed);
    const Variables second = common(scope_of(pattern.inputs[1]),
                                    join_->only_tests() ? needed_of_inputs(pattern, {}) : needed);
    const Variables shared = common(first, second);
    const Variables sure =
        common(shared, common(certain_in(pattern.inputs[0]), certain_in(pattern.inputs[1])));
    first_variables_ = list_of(first);
    second_variables_ = list_of(second);
    shared_ = list_of(shared);
    keys_ = list_of(sure.empty() ? shared : sure);
    first_ = producer_of(pattern.inputs[0], {first, may_stop_}, execution);
    second_ = producer_of(
        pattern.inputs[1],
        {second, join_->only_tests() ? join_->is_lateral || shared.empty() : may_stop_}, execution);
    merged_.resize(execution.width);
  }

  bool run(const LookUps& look_ups, const Emit& emit) {
    if (join_->is_lateral)
      return first_(look_ups, [&](const Solution& solution) { return join_one(solution, emit); });
    return in_batches(first_, look_ups, first_variables_, may_stop_, *execution_,
                      [&](Batch& batch) { return join_batch(batch, look_ups, emit); });
  }

 private:
  /// Leaves the first input's solution in `merged_`, and nothing else.
  void start_with(std::string_view first) {
    for (const Variable variable : second_variables_) {
      if (!std::ranges::binary_search(first_variables_, variable)) merged_[variable].reset();
    }
    unpack(first, first_variables_, merged_);
  }

  /// If the two match, `merged_` has them both.
  bool matches(std::string_view first, const Solution& second) {
    execution_->budget->spend();
    unpack(first, first_variables_, merged_);
    bool overlaps = false;
    for (const Variable variable : shared_) {
      if (!merged_[variable] || !second[variable]) continue;
      if (merged_[variable] != second[variable]) return false;
      overlaps = true;
    }
    for (const Variable variable : second_variables_) {
      if (!std::ranges::binary_search(first_variables_, variable) || !merged_[variable])
        merged_[variable] = second[variable];
    }
    return (overlaps || join_->kind != JoinKind::minus) && all_hold(tests_, merged_);
  }

  /// Emits what is left to say of a solution, once it is known whether it has a match.
  bool finish(std::string_view first, bool has_match, const Emit& emit) {
    const bool is_kept =
        join_->kind == JoinKind::mark ||
        (join_->kind != JoinKind::inner && has_match == (join_->kind == JoinKind::semi));
    if (!is_kept) return true;
    start_with(first);
    if (join_->kind == JoinKind::mark) merged_[join_->mark] = Value::boolean(has_match);
    return emit(merged_);
  }

  bool join_one(const Solution& solution, const Emit& emit) {
    std::string first;
    std::string outer;
    pack(solution, first_variables_, first);
    pack(execution_->outer, first_variables_, outer);
    // What is above this join may be lateral too, and has terms of its own at hand.
    const auto emit_outside = [&](Solution& whole) {
      unpack(outer, first_variables_, execution_->outer);
      const bool wants_more = emit(whole);
      unpack(first, first_variables_, execution_->outer);
      return wants_more;
    };
    unpack(first, first_variables_, execution_->outer);
    bool has_match = false;
    bool goes_on = true;
    second_({}, [&](const Solution& second) {
      if (!matches(first, second)) return true;
      has_match = true;
      return !join_->only_tests() && (goes_on = emit_outside(merged_));
    });
    unpack(outer, first_variables_, execution_->outer);
    return goes_on && finish(first, has_match, emit);
  }

  bool join_batch(Batch& batch, const LookUps& from_above, const Emit& emit) {
    batch.index_on(keys_);
    LookUps look_ups = batch.terms_of(shared_);
    if (join_->kind == JoinKind::inner) look_ups.insert(from_above.begin(), from_above.end());
    std::vector<bool> has_match(batch.size());
    std::size_t unmatched = batch.size();
    bool goes_on = true;
    second_(look_ups, [&](const Solution& second) {
      goes_on = batch.for_each_candidate(second, [&](std::size_t number) {
        if ((join_->only_tests() && has_match[number]) || !matches(batch[number], second))
          return true;
        unmatched -= has_match[number] ? 0U : 1U;
        has_match[number] = true;
        return join_->only_tests() || emit(merged_);
      });
      const bool is_decided = join_->only_tests() && shared_.empty() && unmatched == 0;
      return goes_on && !is_decided;
    });
    for (std::size_t number = 0; goes_on && number < batch.size(); ++number)
      goes_on = finish(batch[number], has_match[number], emit);
    return goes_on;
  }

  const op::Join* join_;
  Execution* execution_;
  bool may_stop_;
  std::vector<CompiledExpression> tests_;
  VariableList first_variables_;
  VariableList second_variables_;
  VariableList shared_;
  VariableList keys_;  ///< Those of them that the index is on.
  Producer first_;
  Producer second_;
  Solution merged_;
};

}  // namespace

Producer joiner(const Pattern& join, const Demand& demand, Execution& execution) {
  return [own = std::make_shared<Joiner>(join, demand, execution)](
             const LookUps& look_ups, const Emit& emit) { return own->run(look_ups, emit); };
}

}  // namespace rifd2rme::sparql
