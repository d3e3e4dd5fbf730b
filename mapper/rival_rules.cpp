#include "mapper/rival_rules.hpp"

#include <algorithm>

namespace rifd2rme {

void RivalRules::add(const Statement& statement) {
  if (!statement.is_triple()) return;
  numbers_[&statement] = statements_.size();
  by_predicate_[statement.terms[Statement::predicate].constant()].push_back(statements_.size());
  statements_.emplace_back(&statement, shapes_of(statement));
}

const Statement* RivalRules::rival_of(const Statement& statement,
                                      std::initializer_list<std::size_t> positions) const {
  const Shapes& own = statements_[numbers_.at(&statement)].second;
  const Statement* rival = nullptr;
  const auto search = [&](const std::vector<std::size_t>& numbers) {
    for (auto at = numbers.begin(); at != numbers.end() && rival == nullptr; ++at) {
      const Shapes& shapes = statements_[*at].second;
      const auto may_agree = [&](std::size_t position) {
        return own.at(position).may_equal(shapes.at(position));
      };
      if (&shapes != &own && std::ranges::all_of(positions, may_agree) &&
          may_agree(Statement::predicate))
        rival = statements_[*at].first;
    }
  };
  const Value& predicate = statement.terms[Statement::predicate].constant();
  if (predicate == Value()) {
    for (const auto& [other, numbers] : by_predicate_) search(numbers);
    return rival;
  }
  search(by_predicate_.at(predicate));
  if (const auto open = by_predicate_.find(Value()); open != by_predicate_.end())
    search(open->second);
  return rival;
}

}  // namespace rifd2rme
