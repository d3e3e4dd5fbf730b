#include "kb/lexical.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "kb/number.hpp"
#include "kb/support/text.hpp"
#include "kb/temporal.hpp"

namespace rifd2rme {
namespace {

constexpr std::string_view base64_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// NameStartChar of XML 1.0, fifth edition.
bool starts_xml_name(char32_t c) {
  constexpr std::array<std::pair<char32_t, char32_t>, 16> ranges{{{':', ':'},
                                                                  {'A', 'Z'},
                                                                  {'_', '_'},
                                                                  {'a', 'z'},
                                                                  {0xC0, 0xD6},
                                                                  {0xD8, 0xF6},
                                                                  {0xF8, 0x2FF},
                                                                  {0x370, 0x37D},
                                                                  {0x37F, 0x1FFF},
                                                                  {0x200C, 0x200D},
                                                                  {0x2070, 0x218F},
                                                                  {0x2C00, 0x2FEF},
                                                                  {0x3001, 0xD7FF},
                                                                  {0xF900, 0xFDCF},
                                                                  {0xFDF0, 0xFFFD},
                                                                  {0x10000, 0xEFFFF}}};
  return std::ranges::any_of(ranges,
                             [c](auto range) { return c >= range.first && c <= range.second; });
}

bool continues_xml_name(char32_t c) {
  return starts_xml_name(c) || c == '-' || c == '.' || (c >= '0' && c <= '9') || c == 0xB7 ||
         (c >= 0x300 && c <= 0x36F) || c == 0x203F || c == 0x2040;
}

bool is_xml_name(std::string_view text, Datatype type) {
  for (std::size_t at = 0; at < text.size();) {
    const bool first = at == 0 && type != Datatype::nm_token;
    const char32_t c = next_character(text, at);
    if (!(first ? starts_xml_name(c) : continues_xml_name(c))) return false;
    if (c == ':' && type == Datatype::nc_name) return false;
  }
  return !text.empty();
}

bool is_valid_string(std::string_view text, Datatype type) {
  if (type == Datatype::string) return true;
  if (text.find_first_of("\t\n\r") != std::string_view::npos) return false;
  if (type == Datatype::normalized_string) return true;
  if (type == Datatype::token)
    return trim(text) == text && text.find("  ") == std::string_view::npos;
  if (type != Datatype::language) return is_xml_name(text, type);
  const std::vector<std::string_view> parts = split(text, "-");
  return std::ranges::all_of(parts.front(), is_letter) &&
         std::ranges::all_of(parts, [](std::string_view part) {
           return !part.empty() && part.size() <= 8 && std::ranges::all_of(part, is_alphanumeric);
         });
}

bool is_valid_decimal(std::string_view text, Datatype type) {
  const std::optional<Numeral> numeral = parse_numeral(text);
  if (!numeral || type == Datatype::decimal) return numeral.has_value();
  const DatatypeInfo& info = known_datatypes()[static_cast<std::size_t>(type)];
  const std::optional<Numeral> least = parse_numeral(info.least);
  const std::optional<Numeral> greatest = parse_numeral(info.greatest);
  return !numeral->has_point && (!least || compare_numerals(*numeral, *least) >= 0) &&
         (!greatest || compare_numerals(*numeral, *greatest) <= 0);
}

bool is_valid_base64(std::string_view text) {
  return encode_binary(decode_binary(text, Datatype::base64_binary), Datatype::base64_binary) ==
         replace_all(text, " ", "");
}

/// The type whose value space holds the values of `type`.
Datatype primitive_of(Datatype type, std::string_view canonical) {
  if (is_string_type(type)) return Datatype::string;
  if (is_decimal_type(type)) {
    return canonical.find('.') == std::string_view::npos ? Datatype::integer : Datatype::decimal;
  }
  if (is_duration_type(type)) return Datatype::duration;
  return type == Datatype::date_time_stamp ? Datatype::date_time : type;
}

std::optional<Value> canonical_list(const Value& value) {
  std::vector<Value> items;
  for (std::size_t i = 0; i < value.items().size(); ++i) {
    std::optional<Value> item = canonical_form(value.items()[i]);
    if (!item) continue;
    if (items.empty()) items.assign(value.items().begin(), value.items().end());
    items[i] = std::move(*item);
  }
  if (items.empty()) return std::nullopt;
  return Value::list(std::move(items));
}

}  // namespace

bool is_valid_lexical(std::string_view lexical, Datatype type) {
  if (is_string_type(type)) return is_valid_string(lexical, type);
  if (is_decimal_type(type)) return is_valid_decimal(lexical, type);
  if (is_floating_type(type)) return is_floating_numeral(lexical);
  if (is_moment_type(type)) return parse_moment(lexical, type).has_value();
  if (is_duration_type(type)) return parse_duration(lexical, type).has_value();
  switch (type) {
    case Datatype::boolean:
      return lexical == "true" || lexical == "false" || lexical == "1" || lexical == "0";
    case Datatype::hex_binary:
      return lexical.size() % 2 == 0 && std::ranges::all_of(lexical, is_hex_digit);
    case Datatype::base64_binary: return is_valid_base64(lexical);
    default: return true;
  }
}

std::optional<std::string> canonical_lexical(std::string_view lexical, Datatype type) {
  if (!is_valid_lexical(lexical, type)) return std::nullopt;
  std::string result;
  if (is_decimal_type(type)) {
    append_numeral(result, parse_numeral(lexical).value());
  } else if (type == Datatype::double_precision) {
    append_floating(result, parse_double(lexical).value());
  } else if (type == Datatype::single_precision) {
    append_floating(result, parse_float(lexical).value());
  } else if (is_moment_type(type)) {
    append_moment(result, parse_moment(lexical, type).value(), type);
  } else if (is_duration_type(type)) {
    append_duration(result, parse_duration(lexical, type).value(), type);
  } else if (type == Datatype::boolean) {
    result = lexical == "true" || lexical == "1" ? "true" : "false";
  } else if (type == Datatype::hex_binary || type == Datatype::base64_binary) {
    result = encode_binary(decode_binary(lexical, type), type);
  } else {
    result = lexical;
  }
  return result;
}

std::optional<Value> canonical_form(const Value& value) {
  // A deferred term is left alone: its arguments' spelling may reach the output.
  if (value.is_list()) return canonical_list(value);
  if (value.type() == Datatype::string || value.type() == Datatype::other) return std::nullopt;
  if (value.type() == Datatype::integer && value.text()[0] >= '1') return std::nullopt;
  if (value.type() == Datatype::lang_string) {
    std::string language = ascii_lower(value.language());
    if (language == value.language()) return std::nullopt;
    return Value::tagged(value.text(), std::move(language));
  }
  std::optional<std::string> canonical = canonical_lexical(
      value.text(), is_duration_type(value.type()) ? Datatype::duration : value.type());
  if (!canonical) return std::nullopt;
  const Datatype type = primitive_of(value.type(), *canonical);
  if (type == value.type() && *canonical == value.text()) return std::nullopt;
  return Value::literal(std::move(*canonical), type);
}

bool same_value(const Value& a, const Value& b) {
  if (a == b) return true;
  const std::optional<Value> first = canonical_form(a);
  const std::optional<Value> second = canonical_form(b);
  return (first ? *first : a) == (second ? *second : b);
}

std::string decode_binary(std::string_view lexical, Datatype type) {
  std::string bytes;
  if (type == Datatype::hex_binary) {
    for (std::size_t at = 0; at + 1 < lexical.size(); at += 2) {
      unsigned byte = 0;
      std::from_chars(&lexical[at], &lexical[at] + 2, byte, 16);
      bytes += static_cast<char>(byte);
    }
    return bytes;
  }
  std::size_t bits = 0;
  unsigned held = 0;
  for (const char c : lexical) {
    const std::size_t digit = base64_digits.find(c);
    if (digit == std::string_view::npos) continue;
    bits = (bits << 6U) | digit;
    held += 6;
    if (held >= 8) {
      held -= 8;
      bytes += static_cast<char>(bits >> held);
    }
  }
  return bytes;
}

std::string encode_binary(std::string_view bytes, Datatype type) {
  std::string text;
  if (type == Datatype::hex_binary) {
    append_hex(text, bytes);
    return text;
  }
  std::size_t bits = 0;
  unsigned held = 0;
  for (const char byte : bytes) {
    bits = (bits << 8U) | static_cast<unsigned char>(byte);
    for (held += 8; held >= 6; held -= 6) text += base64_digits[(bits >> (held - 6)) & 63U];
  }
  if (held > 0) text += base64_digits[(bits << (6 - held)) & 63U];
  return text.append((4 - text.size() % 4) % 4, '=');
}

}  // namespace rifd2rme
