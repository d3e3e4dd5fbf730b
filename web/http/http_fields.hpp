// Reads the parts of a request that choose an answer: its form, and what it accepts.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

namespace rifd2rme {

using FormFields = std::multimap<std::string, std::string, std::less<>>;

/// Reads `a=1&b=2`.
FormFields read_form(std::string_view text);
/// Whether an Accept-Encoding field admits gzip.
bool accepts_gzip(std::string_view field);

/// The offer that an Accept field likes best, and of equals the first (RFC 9110, section 12.5.1).
std::optional<std::size_t> negotiate(std::string_view accept,
                                     std::span<const std::string_view> offers);

}  // namespace rifd2rme
