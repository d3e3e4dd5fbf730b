// Small operations on UTF-8 text.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace rifd2rme {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_alphanumeric(char c) { return is_digit(c) || is_letter(c); }
constexpr bool is_space(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; }
constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
constexpr bool is_hex_digit(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F');
}
/// Whether `c` continues a character that an earlier byte began.
constexpr bool is_continuation(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80; }

inline constexpr char32_t not_a_character = 0xFFFFFFFF;

/// Reads the character at `at` and moves past it. Ill-formed bytes give `not_a_character`.
char32_t next_character(std::string_view text, std::size_t& at);
void append_character(std::string& out, char32_t character);
/// How many bytes come before the first ill-formed one.
std::size_t size_of_valid_utf8(std::string_view text);
inline bool is_utf8(std::string_view text) { return size_of_valid_utf8(text) == text.size(); }
std::size_t count_characters(std::string_view text);

std::string_view trim(std::string_view text);
std::string ascii_upper(std::string_view text);
std::string ascii_lower(std::string_view text);
/// Unicode case folding: two names that differ only in case fold to the same text.
std::string fold_case(std::string_view text);
/// Edits that turn one text into the other; swapping two neighbours is one edit.
std::size_t edit_distance(std::string_view a, std::string_view b);

std::string join(const std::vector<std::string>& parts, std::string_view separator);
std::vector<std::string_view> split(std::string_view text, std::string_view separator);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// Writes a byte as two upper-case hexadecimal digits and returns the end.
inline char* write_hex(char* out, char byte) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  out[0] = digits[static_cast<unsigned char>(byte) >> 4U];
  out[1] = digits[static_cast<unsigned char>(byte) & 15U];
  return out + 2;
}
void append_hex(std::string& out, std::string_view bytes);

/// `text` in double quotes on one line. Control characters and ill-formed bytes are escaped.
std::string quote(std::string_view text);
/// As `quote`, but a long text is cut short. For messages.
std::string quote_briefly(std::string_view text);
/// Text as it may stand in XML or HTML, in an element or an attribute.
std::string escape_markup(std::string_view text);
/// "1 row", "2 rows".
std::string count_of(std::size_t count, std::string_view noun);

/// `text/html` for `Text/HTML; charset=utf-8`.
std::string media_type_of(std::string_view field);

}  // namespace rifd2rme
