#include "algebra/join_chain.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "algebra/properties.hpp"

namespace rifd2rme {
JoinChain JoinChain::of(Node tree) {
  JoinChain chain;
  if (tree.as<OneRow>() != nullptr) return chain;
  if (auto* own = tree.as<Filter>()) {
    chain = of(std::move(tree.inputs[0]));
    std::ranges::move(own->conditions, std::back_inserter(chain.filter));
  } else if (Join* join = tree.as<Join>()) {
    chain = of(std::move(tree.inputs[0]));
    chain.steps.push_back({std::move(*join), std::move(tree.inputs[1])});
  } else {
    chain.steps.push_back({{}, std::move(tree)});
  }
  return chain;
}

Node JoinChain::tree() && {
  if (steps.empty()) return {};
  Node node = std::move(steps.front().source);
  for (JoinStep& step : std::span(steps).subspan(1)) {
    node = applied_to(std::move(node), std::move(step.join));
    node.inputs.push_back(std::move(step.source));
  }
  return filtered(std::move(node), std::move(filter));
}

void JoinChain::require(Expression condition) {
  const Aliases aliases = aliases_of(condition);
  std::size_t last = steps.size() - 1;
  while (last != 0 && !aliases.contains(steps[last].table().alias)) --last;
  Expressions& conditions =
      last != 0 && steps[last].is(Join::Kind::inner) ? steps[last].join.conditions : filter;
  if (std::ranges::count(conditions, condition) == 0) conditions.push_back(std::move(condition));
}

void JoinChain::rename(const Renaming& renaming) {
  for (JoinStep& step : steps) {
    rename_aliases(step.source, renaming);
    for (Expression& condition : step.join.conditions) rename_aliases(condition, renaming);
  }
  for (Expression& condition : filter) rename_aliases(condition, renaming);
}

OpenConstruct::OpenConstruct(Construct& construct)
    : chain(JoinChain::of(std::move(construct.input))), construct_(&construct) {
  renumber();
}

void OpenConstruct::renumber() {
  std::map<std::size_t, std::size_t> numbers;
  for (const JoinStep& step : chain.steps) numbers.emplace(step.table().alias, numbers.size());
  if (std::ranges::any_of(numbers, [](const auto& entry) { return entry.first != entry.second; }))
    rename([&](std::size_t alias) { return numbers.at(alias); });
}

void OpenConstruct::rename(const Renaming& renaming) {
  chain.rename(renaming);
  for (Statement& statement : statements())
    for_each_expression(statement,
                        [&](Expression& expression) { rename_aliases(expression, renaming); });
}

void OpenConstruct::for_each_use(const std::function<void(Expression&)>& visit) {
  for_each_use_outside(chain.steps.size(), visit);
}

void OpenConstruct::for_each_use_outside(std::size_t step,
                                         const std::function<void(Expression&)>& visit) {
  for (Statement& statement : statements()) for_each_expression(statement, visit);
  for (std::size_t other = 0; other < chain.steps.size(); ++other) {
    if (other != step) std::ranges::for_each(chain.steps[other].join.conditions, std::cref(visit));
  }
  std::ranges::for_each(chain.filter, std::cref(visit));
}

void OpenConstruct::make_optional(std::size_t step) {
  JoinStep& joined = chain.steps[step];
  if (!joined.is(Join::Kind::inner)) return;
  joined.join.kind = Join::Kind::left;
  const std::vector<JoinKey> keys = join_keys_of(joined);
  if (keys.empty()) throw std::logic_error("a join with no key cannot be made optional");
  for (Statement& statement : statements()) {
    if (!present_aliases(chain, statement).contains(step))
      statement.require({Operator::has_value, {Expression::of(keys.front().own)}});
  }
}

}  // namespace rifd2rme
