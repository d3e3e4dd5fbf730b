#include "sparql/evaluation/graph_source.hpp"

namespace rifd2rme::sparql {

BasicPattern BasicPattern::take_front(std::size_t count) {
  BasicPattern front = *this;
  front.quads.resize(count);
  quads.erase(quads.begin(), quads.begin() + static_cast<std::ptrdiff_t>(count));
  const Variables early = variables_of(front.quads);
  const Variables late = variables_of(quads);
  for (const Variable variable : early) {
    if (!late.contains(variable)) continue;
    front.needed.insert(variable);
    bound.insert(variable);
    front.summed.erase(variable);
    summed.erase(variable);
  }
  for (Variables* set : {&front.bound, &front.needed})
    std::erase_if(*set, [&](Variable one) { return !early.contains(one); });
  for (Variables* set : {&bound, &needed})
    std::erase_if(*set, [&](Variable one) { return !late.contains(one); });
  return front;
}

Matcher chained(Matcher first, Matcher second) {
  return [first = std::move(first), second = std::move(second)](const Solution& input,
                                                                const Emit& emit) {
    return first(input, [&](const Solution& partial) { return second(partial, emit); });
  };
}

}  // namespace rifd2rme::sparql
