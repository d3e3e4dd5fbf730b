#include "kb/support/text.hpp"

#include <fmt/core.h>
#include <unicode/bytestream.h>
#include <unicode/casemap.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <numeric>

namespace rifd2rme {

char32_t next_character(std::string_view text, std::size_t& at) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data()) + at;
  const int length = static_cast<int>(std::min<std::size_t>(text.size() - at, U8_MAX_LENGTH));
  int used = 0;
  UChar32 character = 0;
  U8_NEXT(bytes, used, length, character);  // NOLINT: a macro of ICU's
  at += static_cast<std::size_t>(used);
  return character < 0 ? not_a_character : static_cast<char32_t>(character);
}

void append_character(std::string& out, char32_t character) {
  std::array<std::uint8_t, U8_MAX_LENGTH> bytes{};
  std::size_t used = 0;
  U8_APPEND_UNSAFE(bytes, used, character);  // NOLINT: a macro of ICU's
  out.append(reinterpret_cast<const char*>(bytes.data()), used);
}

std::size_t size_of_valid_utf8(std::string_view text) {
  constexpr std::uint64_t high_bits = 0x8080'8080'8080'8080U;
  for (std::size_t at = 0; at < text.size();) {
    std::uint64_t word = high_bits;
    if (at + sizeof word <= text.size()) std::memcpy(&word, text.data() + at, sizeof word);
    if ((word & high_bits) == 0) {
      at += sizeof word;
    } else if (is_ascii(text[at])) {
      ++at;
    } else if (const std::size_t start = at; next_character(text, at) == not_a_character) {
      return start;
    }
  }
  return text.size();
}

std::size_t count_characters(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, is_continuation));
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string ascii_upper(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  return result;
}

std::string ascii_lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::string fold_case(std::string_view text) {
  if (std::ranges::all_of(text, is_ascii)) return ascii_lower(text);
  std::string result;
  icu::StringByteSink<std::string> sink(&result);
  UErrorCode status = U_ZERO_ERROR;
  icu::CaseMap::utf8Fold(0, {text.data(), static_cast<int>(text.size())}, sink, nullptr, status);
  return result;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> above(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string result;
  for (const std::string& part : parts) {
    if (&part != parts.data()) result += separator;
    result += part;
  }
  return result;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t end = 0; !separator.empty() && (end = text.find(separator)) != text.npos;) {
    pieces.push_back(text.substr(0, end));
    text.remove_prefix(end + separator.size());
  }
  pieces.push_back(text);
  return pieces;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  const std::vector<std::string_view> pieces = split(text, from);
  return join({pieces.begin(), pieces.end()}, to);
}

void append_hex(std::string& out, std::string_view bytes) {
  const std::size_t start = out.size();
  out.resize(start + 2 * bytes.size());
  char* end = out.data() + start;
  for (const char byte : bytes) end = write_hex(end, byte);
}

std::string quote(std::string_view text) {
  std::string result = "\"";
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    const char32_t character = next_character(text, at);
    switch (character) {
      case '"': result += "\\\""; break;
      case '\\': result += "\\\\"; break;
      case '\n': result += "\\n"; break;
      case '\r': result += "\\r"; break;
      case '\t': result += "\\t"; break;
      case not_a_character:
        for (std::size_t i = start; i < at; ++i) append_hex(result += "\\x", text.substr(i, 1));
        break;
      default:
        if (character < 0x20 || character == 0x7F) {
          append_hex(result += "\\u00", text.substr(start, 1));
        } else {
          result += text.substr(start, at - start);
        }
    }
  }
  return result += '"';
}

std::string quote_briefly(std::string_view text) {
  std::size_t length = 200;
  if (text.size() <= length) return quote(text);
  while (length > 0 && is_continuation(text[length])) --length;
  return quote(text.substr(0, length)) + "...";
}

std::string escape_markup(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (const char c : text) {
    if (c != '<' && c != '>' && c != '&' && c != '"' && c != '\'' && c != '\r') {
      result += c;
    } else {
      result += fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return result;
}

std::string count_of(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string media_type_of(std::string_view field) {
  return ascii_lower(trim(field.substr(0, field.find(';'))));
}

}  // namespace rifd2rme
