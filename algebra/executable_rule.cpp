#include "algebra/executable_rule.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/rule_bases.hpp"

namespace rifd2rme {
Error rule_error(const ExecutableRule& rule, std::string_view message, std::string hint,
                 std::string_view text) {
  const auto& strings = rule.rule->strings;
  const auto written = std::ranges::find_if(strings, [&](const auto& string) {
    return !text.empty() && (string.first == text ||
                             string.first.find(fmt::format("{{{}}}", text)) != std::string::npos);
  });
  return {written == strings.end() ? rule.position : written->second, rule.rule->about(message),
          std::move(hint)};
}

Error error_at_users_rule(const ExecutableRule& rule, std::string message, std::string hint,
                          std::string_view text) {
  if (is_built_in(rule.position)) return Error(std::move(message), std::move(hint));
  return rule_error(rule, message, std::move(hint), text);
}

}  // namespace rifd2rme
