// pred:matches and func:replace. XPath's regular expressions are rewritten into ICU's.
#include <fmt/core.h>
#include <unicode/regex.h>

#include <map>
#include <memory>
#include <utility>

#include "engine/builtins/strings.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// In units of ICU's, of roughly ten thousand steps each.
constexpr int longest_match = 20000;

/// The sets whose escapes mean something else to ICU than to XML Schema.
std::string escape_class(char letter) {
  constexpr std::string_view name_start =
      R"(\:A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F)"
      R"(\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\x{10000}-\x{EFFFF})";
  const std::string_view complement = letter >= 'a' ? "" : "^";
  switch (letter) {
    case 's':
    case 'S': return fmt::format(R"([{}\x20\t\n\r])", complement);
    case 'w': return R"([^\p{P}\p{Z}\p{C}])";
    case 'W': return R"([\p{P}\p{Z}\p{C}])";
    case 'i':
    case 'I': return fmt::format("[{}{}]", complement, name_start);
    case 'c':
    case 'C':
      return fmt::format(R"([{}{}\-.0-9\xB7\u0300-\u036F\u203F\u2040])", complement, name_start);
    default: return {'\\', letter};
  }
}

std::string to_icu_pattern(std::string_view pattern, std::string_view flags) {
  const auto has = [&](char flag) { return flags.find(flag) != std::string_view::npos; };
  std::string out;
  // Each class is written as [[...]], so that a subtraction applies to all of it.
  std::vector<bool> subtracted;
  for (std::size_t at = 0; at < pattern.size(); ++at) {
    const char c = pattern[at];
    const std::string_view rest = pattern.substr(at);
    if (rest.starts_with("\\p{Is") || rest.starts_with("\\P{Is")) {
      out.append(rest.substr(0, 3)).append("Block=");
      at += 4;
    } else if (c == '\\' && rest.size() > 1) {
      out += escape_class(pattern[++at]);
    } else if (c == '[') {
      out += "[[";
      subtracted.push_back(false);
    } else if (subtracted.empty()) {
      if (c == '.' && !has('s')) {
        out += "[^\\n\\r]";
      } else if (c == '$' && !has('m')) {
        out += "\\z";
      } else if (!has('x') || !is_space(c)) {
        out += c;
      }
    } else if (rest.starts_with("-[")) {
      out += "]--";
      subtracted.back() = true;
    } else if (c == ']') {
      out += subtracted.back() ? "]" : "]]";
      subtracted.pop_back();
    } else {
      if (std::string_view("&:$ ").find(c) != std::string_view::npos) out += '\\';
      out += c;
    }
  }
  return out;
}

std::unique_ptr<icu::RegexMatcher> compile_regex(const std::string& pattern,
                                                 const std::string& flags) {
  std::uint32_t options = UREGEX_UNIX_LINES | UREGEX_ERROR_ON_UNKNOWN_ESCAPES;
  for (const char flag : flags) {
    switch (flag) {
      case 's': options |= UREGEX_DOTALL; break;
      case 'm': options |= UREGEX_MULTILINE; break;
      case 'i': options |= UREGEX_CASE_INSENSITIVE; break;
      case 'x': break;
      default:
        throw Error("unknown flags " + quote_briefly(flags) + " for a regular expression",
                    "the flags are s, m, i and x");
    }
  }
  UErrorCode status = U_ZERO_ERROR;
  const std::string translated = pattern.empty() ? "(?:)" : to_icu_pattern(pattern, flags);
  auto matcher = std::make_unique<icu::RegexMatcher>(icu::UnicodeString::fromUTF8(translated),
                                                     options, status);
  matcher->setTimeLimit(longest_match, status);
  if (U_FAILURE(status) != 0) {
    throw Error(fmt::format("{} is not a valid regular expression ({})", quote_briefly(pattern),
                            u_errorName(status)));
  }
  return matcher;
}

/// Runs one pattern over one text.
class Search {
 public:
  Search(const std::string& text, const std::string& pattern, const std::string& flags)
      : text_(icu::UnicodeString::fromUTF8(text)), pattern_(&pattern) {
    static thread_local std::map<std::pair<std::string, std::string>,
                                 std::unique_ptr<icu::RegexMatcher>>
        compiled;
    if (compiled.size() > 256) compiled.clear();
    std::unique_ptr<icu::RegexMatcher>& entry = compiled[{pattern, flags}];
    if (!entry) entry = compile_regex(pattern, flags);
    matcher_ = &entry->reset(text_);
  }

  bool find() {
    const bool found = matcher_->find(status_) != 0;
    if (U_FAILURE(status_) != 0) {
      throw Error(
          fmt::format("the regular expression {} backtracks too much", quote_briefly(*pattern_)));
    }
    return found;
  }

  Result replace_all(std::string_view replacement) {
    std::string out;
    int copied = 0;
    while (find()) {
      text_.tempSubStringBetween(copied, matcher_->start(status_)).toUTF8String(out);
      if (!substitute(replacement, out)) return std::nullopt;
      copied = matcher_->end(status_);
    }
    text_.tempSubString(copied).toUTF8String(out);
    return Value::string(std::move(out));
  }

 private:
  /// False if the replacement has a stray `$` or `\`.
  bool substitute(std::string_view replacement, std::string& out) {
    const auto at = [&](std::size_t i) { return i < replacement.size() ? replacement[i] : '\0'; };
    for (std::size_t i = 0; i < replacement.size(); ++i) {
      if (at(i) == '\\') {
        ++i;
        if (at(i) != '\\' && at(i) != '$') return false;
        out += at(i);
      } else if (at(i) != '$') {
        out += at(i);
      } else {
        if (!is_digit(at(++i))) return false;
        int group = at(i) - '0';
        while (is_digit(at(i + 1)) && group * 10 + (at(i + 1) - '0') <= matcher_->groupCount()) {
          group = group * 10 + (at(++i) - '0');
        }
        if (group <= matcher_->groupCount()) matcher_->group(group, status_).toUTF8String(out);
      }
    }
    return true;
  }

  icu::UnicodeString text_;
  const std::string* pattern_;
  icu::RegexMatcher* matcher_;
  UErrorCode status_ = U_ZERO_ERROR;
};

}  // namespace

void add_regex_builtins(Library& library) {
  library.predicate(ns::pred("matches"), 2, 3, [](Arguments given) {
    return all_strings(given) &&
           Search(given[0].text(), given[1].text(), given.size() > 2 ? given[2].text() : "").find();
  });
  library.function(ns::func("replace"), 3, 4, [](Arguments given) -> Result {
    const std::string flags = given.size() > 3 ? given[3].text() : "";
    // A pattern that matches the empty string is an error of fn:replace.
    if (!all_strings(given) || Search("", given[1].text(), flags).find()) return std::nullopt;
    return Search(given[0].text(), given[1].text(), flags).replace_all(given[2].text());
  });
}

}  // namespace rifd2rme
