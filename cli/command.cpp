#include "cli/command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "kb/number.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

std::vector<std::string> Invocation::values(const Option& option) const {
  const auto found = options.find(option.name);
  return found == options.end() ? std::vector<std::string>() : found->second;
}

std::optional<std::string> Invocation::value(const Option& option) const {
  return has(option) ? std::optional(values(option).back()) : std::nullopt;
}

std::optional<std::uint64_t> Invocation::count(const Option& option) const {
  const std::optional<std::string> text = value(option);
  if (!text) return std::nullopt;
  std::uint64_t number = 0;
  const char* end = text->data() + text->size();
  if (std::from_chars(text->data(), end, number).ptr != end || number == 0) {
    throw UsageError(
        fmt::format("--{} takes a whole number above zero, not {}", option.name, quote(*text)));
  }
  return number;
}

std::optional<std::uint16_t> Invocation::port(const Option& option) const {
  const std::optional<std::string> digits = value(option);
  if (!digits) return std::nullopt;
  std::uint16_t number = 0;
  const auto [end, fault] =
      std::from_chars(digits->data(), digits->data() + digits->size(), number);
  if (fault != std::errc() || *end != '\0')
    throw UsageError(
        fmt::format("--{} takes a number from 0 to 65535, not {}", option.name, quote(*digits)));
  return number;
}

std::optional<std::uint64_t> Invocation::size(const Option& option) const {
  const std::optional<std::string> text = value(option);
  if (!text) return std::nullopt;
  std::uint64_t number = 0;
  const char* end = text->data() + text->size();
  const std::string unit = ascii_upper(trim({std::from_chars(text->data(), end, number).ptr, end}));
  unsigned shift = 0;
  for (const std::string prefix : {"", "K", "M", "G", "T"}) {
    const bool matches = unit == prefix || unit == prefix + "B" || unit == prefix + "IB";
    if (matches && number != 0 && number <= (UINT64_MAX >> shift)) return number << shift;
    shift += 10;
  }
  throw UsageError(
      fmt::format("--{} takes a size such as 256M or 2G, not {}", option.name, quote(*text)));
}

std::optional<std::string> Invocation::choice(const Option& option) const {
  std::optional<std::string> word = value(option);
  if (word) require_choice(fmt::format("value of --{}", option.name), *word, option.value);
  return word;
}

std::optional<std::chrono::duration<double>> parse_pause(std::string_view text) {
  const std::map<std::string, double, std::less<>> units{
      {"ms", 0.001}, {"", 1}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}};
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789."));
  const std::optional<double> number = parse_double(digits);
  const auto unit = units.find(trim(text.substr(digits.size())));
  if (!number || unit == units.end() || *number * unit->second > 1e9) return std::nullopt;
  return std::chrono::duration<double>(*number * unit->second);
}

std::optional<std::chrono::duration<double>> Invocation::duration(const Option& option) const {
  const std::optional<std::string> text = value(option);
  const auto length = text ? parse_pause(*text) : std::nullopt;
  if (text && !length)
    throw UsageError(
        fmt::format("--{} takes a duration such as 30s or 5m, not {}", option.name, quote(*text)));
  return length;
}

}  // namespace rifd2rme
