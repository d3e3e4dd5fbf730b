#include "kb/rdf/escaping.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "kb/support/text.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace rifd2rme {
namespace {

bool is_plain(char c) { return is_ascii(c) && c >= ' ' && c != '"' && c != '\\' && c != '\x7F'; }

/// Tests eight bytes at a step, in an ordinary register.
bool are_eight_plain(const char* bytes) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  // Each term sets a high bit if some byte is, in turn, not ASCII, below 32, 127, `"` or `\`.
  const std::uint64_t marks = word | (word - (ones * ' ')) | (word + ones) |
                              ((word ^ (ones * '"')) - ones) | ((word ^ (ones * '\\')) - ones);
  return (marks & (ones * 0x80)) == 0;
}

#ifdef __SSE2__
bool are_sixteen_plain(const char* bytes) {
  const __m128i block = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes));
  const auto is = [&](char c) { return _mm_cmpeq_epi8(block, _mm_set1_epi8(c)); };
  // Bytes outside ASCII are negative, and so below the space too.
  const __m128i marks =
      _mm_or_si128(_mm_or_si128(_mm_cmplt_epi8(block, _mm_set1_epi8(' ')), is('\x7F')),
                   _mm_or_si128(is('"'), is('\\')));
  return _mm_movemask_epi8(marks) == 0;
}
#else
bool are_sixteen_plain(const char* bytes) {
  return are_eight_plain(bytes) && are_eight_plain(bytes + 8);
}
#endif

/// Copies the bytes from `at` on that need no escape, and returns where they end.
std::size_t copy_plain(char* out, std::string_view text, std::size_t at) {
  const std::size_t start = at;
  for (; at + 16 <= text.size() && are_sixteen_plain(&text[at]); at += 16)
    std::memcpy(out + (at - start), &text[at], 16);
  if (at + 8 <= text.size() && are_eight_plain(&text[at])) {
    std::memcpy(out + (at - start), &text[at], 8);
    at += 8;
  }
  for (; at < text.size() && is_plain(text[at]); ++at) out[at - start] = text[at];
  return at;
}

char* write_escape(char* out, char c) {
  constexpr std::string_view characters = "\"\\\n\r\t\b\f";
  constexpr std::string_view letters = "\"\\nrtbf";
  *out++ = '\\';
  if (const std::size_t known = characters.find(c); known != std::string_view::npos) {
    *out++ = letters[known];
    return out;
  }
  return write_hex(std::copy_n("u00", 3, out), c);
}

}  // namespace

char* write_escaped(char* out, std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = copy_plain(out, text, at);
    out += start - at;
    at = start;
    if (at == text.size()) break;
    if (is_ascii(text[at])) {
      out = write_escape(out, text[at++]);
    } else if (next_character(text, at) != not_a_character) {
      out = std::copy(&text[start], &text[start] + (at - start), out);
    } else {
      return nullptr;
    }
  }
  return out;
}

char* write_label(char* out, std::string_view text) {
  for (const char c : text) {
    if (is_alphanumeric(c)) {
      *out++ = c;
    } else {
      *out = '-';
      out = write_hex(out + 1, c);
    }
  }
  return out;
}

}  // namespace rifd2rme
