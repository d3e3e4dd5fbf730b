// Functions and predicates on strings (RIF-DTB section 4.7), but for regular expressions.
#include "engine/builtins/strings.hpp"

#include <unicode/bytestream.h>
#include <unicode/casemap.h>

#include <cmath>
#include <limits>
#include <utility>

#include "engine/builtins/casts.hpp"
#include "kb/iri.hpp"
#include "kb/namespaces.hpp"
#include "kb/number.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// As fn:substring: the first character is number 1.
Result substring(Arguments given) {
  const auto number = [&](std::size_t i) {
    return std::floor(parse_double(given[i].text()).value() + 0.5);
  };
  if (!given[0].is_string() || !is_numeric_type(given[1].type()) ||
      !is_numeric_type(given[given.size() - 1].type())) {
    return std::nullopt;
  }
  const double first = number(1);
  const double end =
      given.size() == 3 ? first + number(2) : std::numeric_limits<double>::infinity();
  std::string result;
  double position = 0;
  for (const char byte : given[0].text()) {
    if (!is_continuation(byte)) ++position;
    if (position >= first && position < end) result += byte;
  }
  return Value::string(std::move(result));
}

Result string_join(Arguments given) {
  if (!all_strings(given)) return std::nullopt;
  std::vector<std::string> parts;
  for (std::size_t i = 0; i + 1 < given.size(); ++i) parts.push_back(given[i].text());
  return Value::string(join(parts, given[given.size() - 1].text()));
}

template <bool upper>
std::string change_case(const std::string& text) {
  std::string result;
  icu::StringByteSink<std::string> sink(&result);
  UErrorCode status = U_ZERO_ERROR;
  if (upper) {
    icu::CaseMap::utf8ToUpper("", 0, text, sink, nullptr, status);
  } else {
    icu::CaseMap::utf8ToLower("", 0, text, sink, nullptr, status);
  }
  return result;
}

bool is_printable(char c) { return c >= ' ' && c <= '~'; }

bool may_stand_in_uri(char c) {
  return is_printable(c) && std::string_view("<>\" {}|\\^`").find(c) == std::string_view::npos;
}

void add_conversions(Library& library) {
  const auto add = [&](std::string_view name, std::string (*convert)(const std::string&)) {
    library.function(ns::func(name), 1, 1, [convert](Arguments given) -> Result {
      if (!given[0].is_string()) return std::nullopt;
      return Value::string(convert(given[0].text()));
    });
  };
  add("upper-case", change_case<true>);
  add("lower-case", change_case<false>);
  add("encode-for-uri",
      [](const std::string& text) { return percent_encode(text, is_unreserved); });
  add("iri-to-uri", [](const std::string& text) { return percent_encode(text, may_stand_in_uri); });
  add("escape-html-uri",
      [](const std::string& text) { return percent_encode(text, is_printable); });
}

/// The built-ins that take two strings and, optionally, a collation.
void add_searches(Library& library) {
  using Text = std::string_view;
  const auto applies = [](Arguments given) {
    return given[0].is_string() && given[1].is_string() && has_default_collation(given, 2);
  };
  const auto function = [&](Text name, Value (*compute)(Text, Text)) {
    library.function(ns::func(name), 2, 3, [=](Arguments given) {
      return applies(given) ? Result(compute(given[0].text(), given[1].text())) : std::nullopt;
    });
  };
  const auto predicate = [&](Text name, bool (*holds)(Text, Text)) {
    library.predicate(ns::pred(name), 2, 3, [=](Arguments given) {
      return applies(given) && holds(given[0].text(), given[1].text());
    });
  };
  function("compare", [](Text a, Text b) { return Value::integer(a < b ? -1 : (a == b ? 0 : 1)); });
  function("substring-before", [](Text text, Text part) {
    const std::size_t at = text.find(part);
    return Value::string(std::string(at == Text::npos ? "" : text.substr(0, at)));
  });
  function("substring-after", [](Text text, Text part) {
    const std::size_t at = text.find(part);
    return Value::string(std::string(at == Text::npos ? "" : text.substr(at + part.size())));
  });
  predicate("contains", [](Text text, Text part) { return text.find(part) != Text::npos; });
  predicate("starts-with", [](Text text, Text part) { return text.starts_with(part); });
  predicate("ends-with", [](Text text, Text part) { return text.ends_with(part); });
}

}  // namespace

bool all_strings(Arguments given) {
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (!given[i].is_string()) return false;
  }
  return true;
}

bool has_default_collation(Arguments given, std::size_t position) {
  return given.size() <= position ||
         given[position].text() == "http://www.w3.org/2005/xpath-functions/collation/codepoint";
}

Result concatenate_strings(Arguments given) {
  std::string result;
  for (std::size_t i = 0; i < given.size(); ++i) {
    const std::optional<std::string> part = string_value(given[i]);
    if (!part) return std::nullopt;
    result += *part;
  }
  return Value::string(std::move(result));
}

void add_string_builtins(Library& library) {
  library.function(ns::func("concat"), 0, Builtin::any_number, concatenate_strings);
  library.function(ns::func("string-join"), 1, Builtin::any_number, string_join);
  library.function(ns::func("substring"), 2, 3, substring);
  library.function(ns::func("string-length"), 1, 1, [](Arguments given) -> Result {
    if (!given[0].is_string()) return std::nullopt;
    return Value::integer(static_cast<std::int64_t>(count_characters(given[0].text())));
  });
  add_conversions(library);
  add_searches(library);
}

}  // namespace rifd2rme
