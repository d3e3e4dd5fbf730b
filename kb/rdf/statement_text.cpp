#include "kb/rdf/statement_text.hpp"

#include <algorithm>

#include "kb/iri.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr std::string_view escape_letters = "\"\\nrtbf";
constexpr std::string_view escaped_characters = "\"\\\n\r\t\b\f";

// Each of these gives the length of what the text starts with, or 0 if that is malformed.

std::size_t iri_length(std::string_view text) {
  const std::size_t end = text.find('>');
  if (!text.starts_with('<') || end == std::string_view::npos) return 0;
  return std::ranges::none_of(text.substr(1, end - 1),
                              [](char c) {
                                return (is_ascii(c) && c <= ' ') || c == '<' || c == '"' ||
                                       c == '{' || c == '}' || c == '|' || c == '^' || c == '`' ||
                                       c == '\\';
                              })
             ? end + 1
             : 0;
}

std::size_t word_length(std::string_view text, std::size_t start) {
  std::size_t at = start;
  while (at < text.size() && (is_alphanumeric(text[at]) || text[at] == '-' || text[at] == '_'))
    ++at;
  return at == start ? 0 : at;
}

std::size_t escape_length(std::string_view text) {
  if (text.size() > 1 && escape_letters.find(text[1]) != std::string_view::npos) return 2;
  // Only control characters are written so. A SPARQL server would expand others before it parses.
  return text.size() > 5 && (text.starts_with("\\u007F") ||
                             ((text.starts_with("\\u000") || text.starts_with("\\u001")) &&
                              is_hex_digit(text[5])))
             ? 6
             : 0;
}

std::size_t literal_length(std::string_view text) {
  std::size_t at = 1;
  while (at < text.size() && text[at] != '"') {
    const std::size_t step = text[at] == '\\' ? escape_length(text.substr(at)) : 1;
    if (step == 0 || text[at] == '\r' || text[at] == '\n') return 0;
    at += step;
  }
  if (at == text.size()) return 0;
  const std::string_view rest = text.substr(at + 1);
  if (!rest.starts_with('@') && !rest.starts_with("^^")) return at + 1;
  if (rest.starts_with('@')) return word_length(text, at + 2);
  const std::size_t datatype = iri_length(rest.substr(2));
  return datatype == 0 ? 0 : at + 3 + datatype;
}

std::size_t term_length(std::string_view text, std::size_t place) {
  if (text.starts_with('"')) return place == 2 ? literal_length(text) : 0;
  return text.starts_with("_:") && place != 1 ? word_length(text, 2) : iri_length(text);
}

std::string unescaped(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\\') {
      result += text[at];
    } else if (text[++at] == 'u') {
      result += percent_decode(std::string("%").append(text.substr(at + 3, 2)));
      at += 4;
    } else {
      result += escaped_characters[escape_letters.find(text[at])];
    }
  }
  return result;
}

}  // namespace

std::optional<TermTexts> split_statement(std::string_view line) {
  if (!is_utf8(line)) return std::nullopt;
  TermTexts terms;
  for (std::size_t place = 0; place < terms.size() && (place < 3 || line != ".\n"); ++place) {
    const std::size_t length = term_length(line, place);
    if (length == 0 || !line.substr(length).starts_with(' ')) return std::nullopt;
    terms.at(place) = line.substr(0, length);
    line.remove_prefix(length + 1);
  }
  return line == ".\n" ? std::optional(terms) : std::nullopt;
}

TermTexts split_stored_statement(std::string_view line) {
  if (const std::optional<TermTexts> terms = split_statement(line)) return *terms;
  throw Error("a stored statement is damaged: " + quote_briefly(line));
}

Value parse_term(std::string_view text) {
  if (text.starts_with('<')) return Value::iri(std::string(text.substr(1, text.size() - 2)));
  if (text.starts_with('_')) return blank_node_of_label(text.substr(2));
  const std::size_t close = text.rfind('"');
  std::string lexical = unescaped(text.substr(1, close - 1));
  const std::string_view rest = text.substr(close + 1);
  if (rest.empty()) return Value::string(std::move(lexical));
  return rest.starts_with('@')
             ? Value::tagged(std::move(lexical), std::string(rest.substr(1)))
             : Value::literal(std::move(lexical), rest.substr(3, rest.size() - 4));
}

}  // namespace rifd2rme
