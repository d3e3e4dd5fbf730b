// GROUP BY in memory. Once its groups have their share of that, the solutions of any further ones
// wait on disk, and are grouped part by part.
#include <deque>

#include "database/database_error.hpp"
#include "sparql/execution/accumulator.hpp"
#include "sparql/execution/producer.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

using Input = std::function<bool(const Emit&)>;

class Groups {
 public:
  Groups(const op::Group& group, const VariableList& read, std::uint64_t level,
         Execution& execution)
      : group_(&group),
        read_(&read),
        execution_(&execution),
        claim_(*execution.budget),
        keys_(claim_),
        seen_(claim_),
        later_(Partitions::usual_count, level),
        named_(list_of(group.named)) {
    for (const Assignment& key : group.keys)
      key_variables_.push_back(key.expression.variable()->number);
    // With no GROUP BY there is one group, even of no solutions.
    if (group.keys.empty()) find_or_add("");
  }

  void add(const Solution& solution) {
    const std::optional<std::size_t> number = find_or_add(pack(solution, key_variables_, key_));
    if (!number) later_.add(key_, pack(solution, *read_, bytes_));
    for (std::size_t i = 0; number && i < group_->functions.size(); ++i)
      accumulate((*number * group_->functions.size()) + i, group_->functions[i], solution);
  }

  bool emit_all(const Emit& emit) {
    Solution solution(execution_->width);
    VariableList names;
    for (const Assignment& key : group_->keys) names.push_back(key.variable);
    auto accumulator = accumulators_.begin();
    for (std::size_t number = 0; number < keys_.size(); ++number) {
      execution_->budget->spend();
      unpack(keys_[number], names, solution);
      for (const SetFunction& function : group_->functions)
        solution[function.result] = accumulator++->result(function);
      if (!emit(solution)) return false;
    }
    return true;
  }

  std::vector<PackedFile> take_rest() { return std::move(later_.parts()); }

 private:
  std::optional<std::size_t> find_or_add(std::string_view key) {
    is_full_ = is_full_ || (claim_.is_large() && keys_.size() != 0);
    if (is_full_) return keys_.find(key);
    const auto [number, is_new] = keys_.insert(key);
    if (is_new) claim_.add(group_->functions.size() * sizeof(Accumulator));
    if (is_new) accumulators_.resize(accumulators_.size() + group_->functions.size());
    return number;
  }

  void accumulate(std::size_t number, const SetFunction& function, const Solution& solution) {
    static const Value any_term;
    const auto term_of = [&](std::optional<Variable> variable) {
      return variable && solution[*variable] ? &*solution[*variable] : nullptr;
    };
    const Value* count = term_of(function.count);
    const std::int64_t times = count == nullptr ? 1 : count->small_integer().value();
    if (const Value* total = term_of(function.total)) {
      accumulators_[number].add_total(*total, times);
      return;
    }
    const Value* term =
        function.argument ? term_of(function.argument->variable()->number) : &any_term;
    if (function.is_distinct && term != nullptr && times != 0) {
      pack(solution,
           function.argument ? VariableList{function.argument->variable()->number} : named_,
           bytes_);
      if (!seen_.insert(bytes_.append(reinterpret_cast<const char*>(&number), sizeof number))
               .second)
        return;
    }
    accumulators_[number].add(
        function, term, function.is_distinct ? std::min<std::int64_t>(times, 1) : times, claim_);
  }

  const op::Group* group_;
  const VariableList* read_;
  Execution* execution_;
  Claim claim_;
  PackedSet keys_;
  PackedSet seen_;                        ///< A term and an accumulator's number, for DISTINCT.
  std::deque<Accumulator> accumulators_;  ///< For each group, one for each function.
  Partitions later_;
  bool is_full_ = false;
  VariableList named_;
  VariableList key_variables_;
  std::string key_;
  std::string bytes_;
};

/// SQLite could not add up some rows. Nothing has been emitted yet.
struct TotalIsMissing : std::exception {};

bool emit_groups(const op::Group& wanted, const VariableList& read, const Input& input,
                 std::uint64_t level, Execution& execution, const Emit& emit) {
  std::vector<PackedFile> rest;
  {
    Groups groups(wanted, read, level, execution);
    input([&](const Solution& solution) {
      groups.add(solution);
      return true;
    });
    if (!groups.emit_all(emit)) return false;
    rest = groups.take_rest();
  }
  return std::ranges::all_of(rest, [&](PackedFile& part) {
    return emit_groups(
        wanted, read,
        [&](const Emit& take) { return replay(std::move(part), read, execution, take); }, level + 1,
        execution, emit);
  });
}

/// SQLite's sums fail where they overflow, and are wrong where a value is no number.
bool run_with_totals(const op::Group& wanted, const Producer& input, const LookUps& look_ups,
                     const Emit& take) try {
  return input(look_ups, [&](Solution& solution) {
    for (const SetFunction& function : wanted.functions) {
      const Result& total = solution[function.total.value()];
      if (total && total->is_string()) throw TotalIsMissing();
    }
    return take(solution);
  });
} catch (const DatabaseError&) {
  throw TotalIsMissing();
}

}  // namespace

Producer grouper(const Pattern& group, Execution& execution) {
  const Demand demand{read_by(group)};
  std::vector<Producer> inputs;
  inputs.reserve(group.inputs.size());
  for (const Pattern& input : group.inputs) inputs.push_back(producer_of(input, demand, execution));
  return [&wanted = *group.as<op::Group>(), &execution, read = list_of(demand.needed),
          inputs = std::move(inputs)](const LookUps& outside, const Emit& emit) {
    LookUps look_ups;
    for (const Assignment& key : wanted.keys) {
      if (outside.contains(key.variable))
        look_ups[key.expression.variable()->number] = outside.at(key.variable);
    }
    try {
      if (inputs.size() > 1)
        return emit_groups(
            wanted, read,
            [&](const Emit& take) {
              return run_with_totals(wanted, inputs.front(), look_ups, take);
            },
            0, execution, emit);
    } catch (const TotalIsMissing&) {
      execution.budget->check_time();
    }
    return emit_groups(
        wanted, read, [&](const Emit& take) { return inputs.back()(look_ups, take); }, 0, execution,
        emit);
  };
}

}  // namespace rifd2rme::sparql
