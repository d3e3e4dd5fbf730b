#include "kb/support/encoding.hpp"

#include <fmt/core.h>
#include <unicode/ucnv.h>

#include <algorithm>
#include <utility>

#include "kb/support/diagnostics.hpp"
#include "kb/support/handle.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

/// The name after `coding:` or `coding=`, which XML's `encoding=` ends in too.
std::string encoding_named_in(std::string_view line) {
  for (std::size_t at = line.find("coding"); at != std::string_view::npos;
       at = line.find("coding", at + 1)) {
    std::string_view rest = trim(line.substr(at + 6));
    if (!rest.starts_with(':') && !rest.starts_with('=')) continue;
    rest.remove_prefix(std::min(rest.find_first_not_of(" \t\"'", 1), rest.size()));
    const auto* end = std::ranges::find_if_not(
        rest, [](char c) { return is_alphanumeric(c) || c == '-' || c == '_'; });
    return ascii_upper({rest.begin(), end});
  }
  return "";
}

bool is_known_encoding(const std::string& name) {
  UErrorCode status = U_ZERO_ERROR;
  return !name.empty() &&
         Handle<UConverter, ucnv_close>(ucnv_open(name.c_str(), &status)) != nullptr;
}

/// A declaration that reads as ASCII is not in UTF-16, whatever it says. So only others count.
std::string declared_encoding(std::string_view bytes) {
  const std::string head = replace_all(replace_all(bytes.substr(0, 400), "\r\n", "\n"), "\r", "\n");
  std::string name;
  if (head.starts_with("<?xml")) {
    name = encoding_named_in(std::string_view(head).substr(0, head.find("?>")));
  } else {
    const std::vector<std::string_view> lines = split(head, "\n");
    for (std::size_t i = 0; i < std::min<std::size_t>(lines.size(), 2) && name.empty(); ++i) {
      const std::string_view line = trim(lines[i]);
      const bool is_comment =
          line.starts_with('#') || line.starts_with("--") || line.starts_with("/*");
      if (!is_comment) continue;
      const std::string named = encoding_named_in(line);
      // A comment may speak of some other coding.
      if (is_known_encoding(named)) name = named;
    }
  }
  return name.starts_with("UTF") ? "" : name;
}

std::string to_utf8(const std::string& name, std::string_view bytes, const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  const Handle<UConverter, ucnv_close> from(ucnv_open(encoding.c_str(), &status));
  if (U_FAILURE(status) != 0) {
    throw Error(fmt::format("{} declares the unknown encoding {}", name, quote_briefly(encoding)));
  }
  ucnv_setToUCallBack(from.get(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
  std::string text;
  const char* end = bytes.data() + bytes.size();
  for (const char* at = bytes.data(); at != end;) {
    const UChar32 character = ucnv_getNextUChar(from.get(), &at, end, &status);
    // Control characters of this range are what Windows' quotes and dashes become in ISO 8859.
    const bool is_suspect = character >= 0x80 && character < 0xA0 && !encoding.starts_with("UTF");
    if (U_FAILURE(status) != 0 || is_suspect) {
      throw Error({std::make_shared<SourceFile>(name, text), text.size()},
                  fmt::format("the text is not valid {} from here on", encoding),
                  is_suspect
                      ? "it may be in a code page of Windows, such as windows-1252; declare that"
                      : "");
    }
    append_character(text, static_cast<char32_t>(character));
  }
  return text;
}

/// An editor that saves as UTF-8 leaves the old declaration standing.
void refuse_if_ambiguous(const std::string& name, const std::string& bytes,
                         const std::string& declared) {
  const auto first = std::ranges::find_if_not(bytes, is_ascii);
  if (first == bytes.end() || !is_utf8(bytes)) return;
  throw Error(
      {std::make_shared<SourceFile>(name, bytes), static_cast<std::size_t>(first - bytes.begin())},
      fmt::format("the encoding is ambiguous: the file declares {}, but reads as UTF-8", declared),
      "if this line looks right, declare UTF-8; else save the file as UTF-8");
}

void require_text(const Source& source) {
  const std::string& text = source->text();
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    const char32_t character = next_character(text, at);
    if (character == 0) throw Error({source, start}, "a NUL byte: this is not a text file");
    if (character != not_a_character) continue;
    throw Error(
        {source, start},
        fmt::format(
            "the encoding is ambiguous: the byte {} is not UTF-8, and the file declares no other",
            quote(text.substr(start, 1))),
        trim(text).starts_with('<') && text.find("xmlns") != std::string::npos
            ? R"(save the file as UTF-8, or start it with <?xml version="1.0" encoding="windows-1252"?> or the like)"
            : "save the file as UTF-8, or start it with a comment such as: coding: windows-1252");
  }
}

std::string decoded(const std::string& name, std::string bytes) {
  std::string encoding = wide_encoding(bytes);
  if (encoding.empty() && !bytes.starts_with(utf8_mark)) {
    encoding = declared_encoding(bytes);
    if (!encoding.empty()) refuse_if_ambiguous(name, bytes, encoding);
  }
  if (!encoding.empty()) bytes = to_utf8(name, bytes, encoding);
  if (bytes.starts_with(utf8_mark)) bytes.erase(0, utf8_mark.size());
  return bytes;
}

/// In a file of mixed line ends, a carriage return may be part of a string.
std::string_view line_end_of(std::string_view text) {
  if (text.find('\n') == std::string_view::npos)
    return text.find('\r') == std::string_view::npos ? "\n" : "\r";
  for (std::size_t at = text.find('\n'); at != std::string_view::npos;
       at = text.find('\n', at + 1)) {
    if (at == 0 || text[at - 1] != '\r') return "\n";
  }
  return "\r\n";
}

}  // namespace

std::string wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Every format that we read starts with ASCII, so UTF-16 shows even without its mark.
  if (bytes.size() < 4 || bytes.size() % 2 != 0) return "";
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return "UTF-16LE";
  return bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0 ? "UTF-16BE" : "";
}

Source decode_source(std::string name, std::string bytes) {
  std::string text = decoded(name, std::move(bytes));
  if (const std::string_view end = line_end_of(text); end != "\n")
    text = replace_all(text, end, "\n");
  auto source = std::make_shared<const SourceFile>(std::move(name), std::move(text));
  require_text(source);
  return source;
}

bool needs_decoding(std::string_view start) {
  return !wide_encoding(start).empty() || start.starts_with(utf8_mark) ||
         line_end_of(start) == "\r";
}

std::string encode_like(const std::string& old_bytes, std::string_view text) {
  const std::string wide = wide_encoding(old_bytes);
  const bool is_marked = !wide.empty() || old_bytes.starts_with(utf8_mark);
  const std::string encoding = is_marked ? wide : declared_encoding(text);
  std::string whole = std::string(is_marked ? utf8_mark : "") +
                      replace_all(text, "\n", line_end_of(decoded("the file", old_bytes)));
  if (encoding.empty()) return whole;
  std::string bytes((4 * whole.size()) + 16, '\0');
  UErrorCode status = U_ZERO_ERROR;
  bytes.resize(static_cast<std::size_t>(
      ucnv_convert(encoding.c_str(), "UTF-8", bytes.data(), static_cast<std::int32_t>(bytes.size()),
                   whole.data(), static_cast<std::int32_t>(whole.size()), &status)));
  if (U_FAILURE(status) != 0 || to_utf8("the text", bytes, encoding) != whole)
    throw Error("the text has a character that " + encoding + " lacks",
                "declare the encoding UTF-8");
  return bytes;
}

}  // namespace rifd2rme
