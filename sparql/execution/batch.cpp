#include "sparql/execution/batch.hpp"

#include <unordered_set>

namespace rifd2rme::sparql {
// The index is paid for now, since there may be no room for it later.
void Batch::add(const Solution& solution) {
  solutions_.add(pack(solution, *variables_, bytes_));
  reserved_.add(bytes_.size() + (4 * sizeof(std::string_view)) + (2 * sizeof(std::uint32_t)));
}

LookUps Batch::terms_of(const VariableList& variables) {
  std::map<Variable, std::unordered_set<Value, ValueHash>> terms;
  for (const Variable variable : variables) terms[variable];
  for (std::size_t number = 0; number < size() && !terms.empty(); ++number) {
    unpack(solutions_[number], *variables_, solution_);
    for (auto entry = terms.begin(); entry != terms.end();) {
      const Result& term = solution_[entry->first];
      if (term) entry->second.insert(*term);
      entry = term && entry->second.size() <= max_looked_up ? std::next(entry) : terms.erase(entry);
    }
  }
  LookUps look_ups;
  for (const auto& [variable, some] : terms) look_ups[variable].assign(some.begin(), some.end());
  return look_ups;
}

bool Batch::binds_all_keys(const Solution& solution) const {
  return std::ranges::all_of(*key_variables_,
                             [&](Variable variable) { return solution[variable].has_value(); });
}

void Batch::index_on(const VariableList& keys) {
  key_variables_ = &keys;
  reserved_.release();
  next_with_key_.resize(size());
  for (auto number = static_cast<std::uint32_t>(size()); number-- > 0;) {
    unpack(solutions_[number], *variables_, solution_);
    if (!binds_all_keys(solution_)) {
      without_keys_.push_back(number);
      continue;
    }
    const auto [key, is_new] = keys_.insert(pack(solution_, keys, bytes_));
    if (is_new) first_with_key_.push_back(none);
    next_with_key_[number] = std::exchange(first_with_key_[key], number);
  }
}

bool in_batches(const Producer& input, const LookUps& look_ups, const VariableList& variables,
                bool may_stop, Execution& execution, const std::function<bool(Batch&)>& take) {
  constexpr std::size_t first_size = 50;
  constexpr std::size_t growth = 10;
  std::size_t size = may_stop ? first_size : SIZE_MAX;
  std::optional<Batch> batch;
  const bool goes_on = input(look_ups, [&](const Solution& solution) {
    (batch ? *batch : batch.emplace(variables, execution)).add(solution);
    if (batch->size() < size && !batch->is_large()) return true;
    size = size > max_looked_up / growth ? SIZE_MAX : size * growth;
    const bool wants_more = take(*batch);
    batch.reset();
    return wants_more;
  });
  return goes_on && (!batch || take(*batch));
}

}  // namespace rifd2rme::sparql
