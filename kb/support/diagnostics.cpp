#include "kb/support/diagnostics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>
#include <utility>

#include "kb/iri.hpp"
#include "kb/support/passwords.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The line of `position`, cut to a window if it is long, and a caret under the place.
std::string excerpt(const Position& position) {
  constexpr std::size_t reach = 100;
  const std::string_view whole = position.file->text();
  const std::size_t first = position.file->start_of_line(position.line());
  // The window could cut a password off from the words that give it away.
  const std::size_t from = std::max(first, position.offset - std::min(position.offset, 40 * reach));
  const std::string text =
      hide_passwords(std::string(whole.substr(std::min(from, whole.size()), 80 * reach)));
  const std::size_t offset = std::min(position.offset - from, text.size());
  std::size_t start = 0;
  std::size_t end = std::min({text.find_first_of("\r\n", offset), text.size(), offset + reach});
  if (offset - start > reach) start = offset - reach;
  while (start < offset && is_continuation(text[start])) ++start;
  while (end < text.size() && is_continuation(text[end])) ++end;

  std::string line;
  for (std::size_t at = start; at < end;) {
    const char32_t character = next_character(text, at);
    const bool control = character < 0x20 || character == 0x7F;
    append_character(line, character == not_a_character ? U'?' : (control ? U' ' : character));
  }
  const std::string number = std::to_string(position.line());
  return fmt::format(" {} | {}\n {} | {}^\n", number, line, std::string(number.size(), ' '),
                     std::string(count_characters(text.substr(start, offset - start)), ' '));
}

}  // namespace

std::string Diagnostic::render() const {
  std::string text = fmt::format("{}: {}: {}\n", position.file ? position.describe() : "rifd2rme",
                                 severity == Severity::error ? "error" : "warning", message);
  if (position.file) text += excerpt(position);
  if (!hint.empty()) text += fmt::format("  hint: {}\n", hint);
  return hide_passwords(std::move(text));
}

Error::Error(std::string message, std::string hint)
    : Error(Position{}, std::move(message), std::move(hint)) {}

Error::Error(Position position, std::string message, std::string hint)
    : diagnostic_{Diagnostic::Severity::error, std::move(position), std::move(message),
                  std::move(hint)} {}

Error Error::at(const Position& position) const {
  return {diagnostic_.position.file ? diagnostic_.position : position, diagnostic_.message,
          diagnostic_.hint};
}

Error system_failure(std::string_view what, int error_number) {
  return Error(fmt::format("{}: {}", what, std::generic_category().message(error_number)));
}

void Diagnostics::add(Diagnostic diagnostic) {
  if (diagnostic.severity == Diagnostic::Severity::error) ++errors_;
  const Position& place = diagnostic.position;
  std::string key = fmt::format("{}:{}:{}", place.file ? place.file->name() : "", place.offset,
                                diagnostic.message);
  if (!seen_.insert(std::move(key)).second) return;
  if (diagnostic.severity == Diagnostic::Severity::error) ++distinct_errors_;
  all_.push_back(std::move(diagnostic));
}

void Diagnostics::error(Position position, std::string message, std::string hint) {
  add({Diagnostic::Severity::error, std::move(position), std::move(message), std::move(hint)});
}

void Diagnostics::warn(Position position, std::string message, std::string hint) {
  add({Diagnostic::Severity::warning, std::move(position), std::move(message), std::move(hint)});
}

void Diagnostics::stop_on_too_many_errors() {
  constexpr std::size_t max_errors = 1000;
  if (distinct_errors_ < max_errors) return;
  error({}, fmt::format("stopped at the limit of {} errors", max_errors));
  throw ErrorsReported();
}

void Diagnostics::stop_on_errors() const {
  if (errors_ != 0) throw ErrorsReported();
}

std::string suggest(std::string_view name, const std::vector<std::string>& candidates) {
  if (name.size() > 200) return "";
  const std::string wanted = fold_case(name);
  const std::size_t tolerance = std::clamp<std::size_t>(last_part_of(name).size() / 3, 1, 4);
  const std::string* nearest = nullptr;
  std::size_t best = tolerance + 1;
  for (const std::string& candidate : candidates) {
    if (candidate == name) continue;
    const std::string folded = fold_case(candidate);
    // The right word in the wrong namespace counts as a far respelling.
    std::size_t distance = last_part_of(folded) == last_part_of(wanted) ? tolerance : best;
    if (folded.size() < wanted.size() + best && wanted.size() < folded.size() + best) {
      distance = std::min(distance, edit_distance(wanted, folded));
    }
    if (distance < best) {
      best = distance;
      nearest = &candidate;
    }
  }
  return nearest == nullptr ? "" : fmt::format("did you mean {}?", *nearest);
}

void require_choice(std::string_view what, const std::string& word, std::string_view choices) {
  const std::vector<std::string_view> known = split(choices, "|");
  if (std::ranges::count(known, word) != 0) return;
  throw UsageError(fmt::format("unknown {} {}: it is one of {}", what, quote(word),
                               replace_all(choices, "|", ", ")),
                   suggest(word, {known.begin(), known.end()}));
}

}  // namespace rifd2rme
