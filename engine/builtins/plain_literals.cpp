// Functions and predicates on rdf:PlainLiteral (RIF-DTB section 4.10).
#include "engine/builtins/strings.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

bool is_plain(const Value& value) {
  return value.is_string() || value.type() == Datatype::lang_string;
}

Result from_string_and_language(Arguments given) {
  if (!all_strings(given)) return std::nullopt;
  if (given.size() == 1 || given[1].text().empty()) return Value::string(given[0].text());
  if (!is_valid_lexical(given[1].text(), Datatype::language)) return std::nullopt;
  return Value::tagged(given[0].text(), ascii_lower(given[1].text()));
}

Result compare_plain(Arguments given) {
  if (!is_plain(given[0]) || !is_plain(given[1]) || !has_default_collation(given, 2) ||
      ascii_lower(given[0].language()) != ascii_lower(given[1].language())) {
    return std::nullopt;
  }
  const int order = given[0].text().compare(given[1].text());
  return Value::integer(order < 0 ? -1 : (order == 0 ? 0 : 1));
}

/// Extended filtering (RFC 4647, section 3.3.2).
bool matches_language_range(Arguments given) {
  if (given[0].type() != Datatype::lang_string || !given[1].is_string()) return false;
  const std::string language = ascii_lower(given[0].language());
  const std::string range = ascii_lower(given[1].text());
  const std::vector<std::string_view> subtags = split(language, "-");
  const std::vector<std::string_view> wanted = split(range, "-");
  if (wanted[0] != "*" && wanted[0] != subtags[0]) return false;
  std::size_t at = 1;
  for (const std::string_view part : std::span(wanted).subspan(1)) {
    if (part == "*") continue;
    while (at < subtags.size() && subtags[at] != part && subtags[at].size() > 1) ++at;
    if (at == subtags.size() || subtags[at++] != part) return false;
  }
  return true;
}

}  // namespace

void add_plain_literal_builtins(Library& library) {
  const auto accessor = [&](std::string_view name, Value (*read)(const Value&)) {
    library.function(ns::func(name), 1, 1, [read](Arguments given) {
      return is_plain(given[0]) ? Result(read(given[0])) : std::nullopt;
    });
  };
  accessor("string-from-PlainLiteral",
           [](const Value& value) { return Value::string(value.text()); });
  accessor("lang-from-PlainLiteral",
           [](const Value& value) { return Value::string(ascii_lower(value.language())); });
  accessor("PlainLiteral-length", [](const Value& value) {
    return Value::integer(static_cast<std::int64_t>(count_characters(value.text())));
  });
  library.function(ns::func("PlainLiteral-from-string-lang"), 1, 2, from_string_and_language);
  library.function(ns::func("PlainLiteral-compare"), 2, 3, compare_plain);
  library.predicate(ns::pred("matches-language-range"), 2, 2, matches_language_range);
}

}  // namespace rifd2rme
