// Checking, resolving and percent-encoding IRIs (RFC 3987), and checking language tags.
#pragma once

#include <string>
#include <string_view>

#include "kb/support/text.hpp"

namespace rifd2rme {

constexpr bool is_unreserved(char c) {
  return is_alphanumeric(c) || c == '-' || c == '.' || c == '_' || c == '~';
}

bool has_scheme(std::string_view iri);
/// Whether `iri` is valid and has a scheme. It may have a fragment.
bool is_absolute_iri(std::string_view iri);
/// Resolves a relative reference (RFC 3986, section 5.2).
std::string resolve_iri(const std::string& reference, const std::string& base);

/// What follows the last `#`, `/` or `:`.
constexpr std::string_view last_part_of(std::string_view iri) {
  return iri.substr(iri.find_last_of("#/:") + 1);
}
/// That part, decoded. The whole IRI if it is empty.
std::string local_name_of(std::string_view iri);

/// The `file:` IRI of a path.
std::string file_iri(const std::string& path);

/// Writes the IRI-safe form of `text` (R2RML, section 7.3), at most three bytes for each byte.
/// Returns the end, or null if `text` is not UTF-8.
char* write_iri_safe(char* out, std::string_view text);
std::string iri_safe(std::string_view text);
/// Percent-encodes every byte that `keep` rejects.
std::string percent_encode(std::string_view text, bool (*keep)(char));
std::string percent_decode(std::string_view text);

/// Whether `tag` has the form of a BCP 47 language tag.
bool is_language_tag(std::string_view tag);

}  // namespace rifd2rme
