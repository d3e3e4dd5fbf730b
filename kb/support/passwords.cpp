#include "kb/support/passwords.hpp"

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t nowhere = std::string::npos;

void blot(std::string& text, std::size_t start, std::size_t end) {
  end = std::min({end, text.find('\n', start), text.size()});
  if (start < end) text.replace(start, end - start, end - start, '*');
}

// A password that is not percent-encoded may hold `/` or `@`, so it runs to the last `@`.
void hide_in_urls(std::string& text) {
  for (std::size_t at = 0; (at = text.find("://", at)) != nowhere;) {
    const bool is_web = text.substr(at - std::min<std::size_t>(at, 5), 5).find("http") != nowhere;
    at += 3;
    const std::string_view rest =
        std::string_view(text).substr(at, text.find_first_of(is_web ? "/ \"<>\n" : " \n", at) - at);
    const std::size_t colon = rest.find_first_of(":/");
    const std::size_t sign = rest.rfind('@');
    if (sign != nowhere && colon < sign && rest[colon] == ':')
      blot(text, at + colon + 1, at + sign);
  }
}

/// Where the string ends that opens at `quote`.
std::size_t closing_quote(const std::string& text, std::size_t quote) {
  // Three quotes, or a string that is never closed: all the rest of the line may be the password.
  if (text[quote + 1] == text[quote]) return text.rfind(text[quote], text.find('\n', quote));
  std::size_t at = quote + 1;
  while (at < text.size() && text[at] != text[quote]) at += text[at] == '\\' ? 2U : 1U;
  return at;
}

// `key` is where "pwd" or "password" starts, and `sign` is the `=` after it. An equation of SQL or
// SPARQL has spaces or a variable, and a setting has neither unless it is in a connection string.
void hide_setting(std::string& text, std::size_t key, std::size_t sign) {
  const std::size_t line = key == 0 ? 0 : text.rfind('\n', key - 1) + 1;
  std::string before = ascii_lower(text.substr(line, key - line));
  while (!before.empty() && (is_alphanumeric(before.back()) || before.back() == '_'))
    before.pop_back();
  const std::string_view word = std::string_view(before).substr(before.find_last_of(" \t\"") + 1);
  const bool in_url = word.find("://") != nowhere || word.find("jdbc:") != nowhere;
  if ((before.ends_with('?') || before.ends_with('$')) && !in_url) return;
  const bool in_odbc = trim(before).ends_with(';') || trim(before).ends_with("odbc:");
  if (!in_odbc && is_space(text[sign - 1]) && !trim(before).empty()) return;

  const std::size_t value = std::min(text.find_first_not_of(" \t", sign + 1), text.size());
  if (text[value] == '{') {
    blot(text, value, text.rfind('}', text.find('\n', value)));
  } else if (text[value] == '"' || text[value] == '\'') {
    blot(text, value + 1, closing_quote(text, value));
  } else {
    blot(text, value, text.find_first_of(in_odbc ? ";\"<" : "&; \"<", value));
  }
}

}  // namespace

std::string hide_passwords(std::string text) {
  hide_in_urls(text);
  const std::string lower = ascii_lower(text);
  for (const std::string_view key : {"pwd", "password"}) {
    for (std::size_t at = 0; (at = lower.find(key, at)) != nowhere; at += key.size()) {
      const std::size_t mark = lower.find_first_not_of(" \t>", at + key.size());
      if (mark == nowhere) break;
      const bool is_property = at != 0 && (text[at - 1] == ':' || text[at - 1] == '#');
      if (text[mark] == '=' && text[mark - 1] != '>') {
        hide_setting(text, at, mark);
      } else if (is_property && mark != at + key.size() &&
                 (text[mark] == '"' || text[mark] == '\'')) {
        blot(text, mark + 1, closing_quote(text, mark));
      }
    }
  }
  return text;
}

}  // namespace rifd2rme
