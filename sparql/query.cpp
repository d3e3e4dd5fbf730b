#include "sparql/query.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rifd2rme::sparql {
Pattern joined(Pattern left, Pattern right) {
  const auto is_empty = [](const Pattern& one) {
    return one.as<op::Basic>() != nullptr && one.as<op::Basic>()->quads.empty();
  };
  if (is_empty(left)) return right;
  if (is_empty(right)) return left;
  return pattern_of(op::Join{}, std::move(left), std::move(right));
}

Pattern filtered(Pattern input, Expressions tests) {
  if (tests.empty()) return input;
  return pattern_of(op::Filter{std::move(tests)}, std::move(input));
}

Pattern union_of(std::vector<Pattern> inputs) {
  Pattern all{op::Union{}};
  for (Pattern& input : inputs) {
    if (input.as<op::Union>() == nullptr) {
      all.inputs.push_back(std::move(input));
    } else {
      std::ranges::move(input.inputs, std::back_inserter(all.inputs));
    }
  }
  return all.inputs.size() == 1 ? std::move(all.inputs.front()) : std::move(all);
}

Expression variable_named(Variable variable) {
  return {RuleVariable{variable, fmt::format("?{}", variable)}};
}

}  // namespace rifd2rme::sparql
