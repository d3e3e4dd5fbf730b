#include "kb/iri.hpp"

#include <serd/serd.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <filesystem>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {
namespace {

bool is_ucschar(char32_t c) {
  if (c < 0x10000) {
    return (c >= 0xA0 && c <= 0xD7FF) || (c >= 0xF900 && c <= 0xFDCF) ||
           (c >= 0xFDF0 && c <= 0xFFEF);
  }
  return (c & 0xFFFFU) <= 0xFFFD && (c < 0xE0000 || (c >= 0xE1000 && c <= 0xEFFFD));
}

bool is_percent_escape(std::string_view text, std::size_t at) {
  return text[at] == '%' && at + 2 < text.size() && is_hex_digit(text[at + 1]) &&
         is_hex_digit(text[at + 2]);
}

/// Whether `text` holds only unreserved characters, escapes, sub-delimiters and `others`.
bool is_iri_part(std::string_view text, std::string_view others) {
  constexpr std::string_view sub_delimiters = "!$&'()*+,;=";
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    if (!is_ascii(c)) {
      if (!is_ucschar(next_character(text, at))) return false;
    } else if (is_unreserved(c) || others.find(c) != std::string_view::npos ||
               sub_delimiters.find(c) != std::string_view::npos || is_percent_escape(text, at)) {
      ++at;
    } else {
      return false;
    }
  }
  return true;
}

bool is_authority(std::string_view text) {
  if (const std::size_t at = text.find('@'); at != std::string_view::npos) {
    if (!is_iri_part(text.substr(0, at), ":")) return false;
    text.remove_prefix(at + 1);
  }
  if (const std::size_t colon = text.rfind(':');
      colon != std::string_view::npos && !text.ends_with(']')) {
    if (!std::ranges::all_of(text.substr(colon + 1), is_digit)) return false;
    text = text.substr(0, colon);
  }
  if (text.starts_with('[') && text.ends_with(']')) {
    return is_iri_part(text.substr(1, text.size() - 2), ":");
  }
  return is_iri_part(text, "");
}

const std::uint8_t* as_bytes(const std::string& text) {
  return reinterpret_cast<const std::uint8_t*>(text.c_str());
}

}  // namespace

bool has_scheme(std::string_view iri) {
  if (iri.empty() || !is_letter(iri.front())) return false;
  const auto* end = std::ranges::find_if_not(
      iri, [](char c) { return is_alphanumeric(c) || c == '+' || c == '-' || c == '.'; });
  return end != iri.end() && *end == ':';
}

bool is_absolute_iri(std::string_view iri) {
  if (!has_scheme(iri)) return false;
  iri.remove_prefix(iri.find(':') + 1);
  if (iri.starts_with("//")) {
    const std::size_t end = std::min(iri.find_first_of("/?#", 2), iri.size());
    if (!is_authority(iri.substr(2, end - 2))) return false;
    iri.remove_prefix(end);
  }
  const std::size_t hash = iri.find('#');
  return is_iri_part(iri.substr(0, hash), "/:@?") &&
         (hash == std::string_view::npos || is_iri_part(iri.substr(hash + 1), "/:@?"));
}

std::string resolve_iri(const std::string& reference, const std::string& base) {
  if (has_scheme(reference) || base.empty()) return reference;
  SerdURI parsed_base;
  serd_uri_parse(as_bytes(base), &parsed_base);
  SerdNode node = serd_node_new_uri_from_string(as_bytes(reference), &parsed_base, nullptr);
  std::string resolved(reinterpret_cast<const char*>(node.buf), node.n_bytes);
  serd_node_free(&node);
  return resolved;
}

char* write_iri_safe(char* out, std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    if (is_unreserved(text[at])) {
      *out++ = text[at++];
      continue;
    }
    const std::size_t start = at;
    const char32_t character = next_character(text, at);
    if (character == not_a_character) return nullptr;
    for (const char byte : text.substr(start, at - start)) {
      if (is_ucschar(character)) {
        *out++ = byte;
      } else {
        *out = '%';
        out = write_hex(out + 1, byte);
      }
    }
  }
  return out;
}

std::string iri_safe(std::string_view text) {
  std::string result(3 * text.size(), '\0');
  const char* end = write_iri_safe(result.data(), text);
  if (end == nullptr) throw Error(quote_briefly(text) + " is not UTF-8");
  result.resize(static_cast<std::size_t>(end - result.data()));
  return result;
}

std::string percent_encode(std::string_view text, bool (*keep)(char)) {
  std::string result;
  for (const char c : text) {
    if (keep(c)) {
      result += c;
    } else {
      append_hex(result += '%', {&c, 1});
    }
  }
  return result;
}

std::string percent_decode(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    auto byte = static_cast<unsigned char>(text[at]);
    if (is_percent_escape(text, at)) {
      std::from_chars(&text[at + 1], &text[at + 1] + 2, byte, 16);
      at += 2;
    }
    result += static_cast<char>(byte);
  }
  return result;
}

std::string local_name_of(std::string_view iri) {
  const std::string_view name = last_part_of(iri);
  if (name.empty()) return std::string(iri);
  std::string decoded = percent_decode(name);
  if (!is_utf8(decoded)) decoded = name;
  return decoded;
}

std::string file_iri(const std::string& path) {
  return "file://" + percent_encode(std::filesystem::absolute(path).lexically_normal().string(),
                                    [](char c) { return is_unreserved(c) || c == '/'; });
}

bool is_language_tag(std::string_view tag) {
  const std::vector<std::string_view> subtags = split(tag, "-");
  // The registry has no primary language of more than three letters: "english" is a mistake.
  const std::string_view primary = subtags.front();
  const bool singleton = primary == "x" || primary == "X" || primary == "i" || primary == "I";
  if (!std::ranges::all_of(primary, is_letter) || primary.size() > 3) return false;
  if (primary.size() < 2 && (!singleton || subtags.size() == 1)) return false;
  return std::ranges::all_of(subtags, [](std::string_view subtag) {
    return !subtag.empty() && subtag.size() <= 8 && std::ranges::all_of(subtag, is_alphanumeric);
  });
}

}  // namespace rifd2rme
