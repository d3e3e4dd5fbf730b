// The RDF syntaxes that can be written.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace rifd2rme {

enum class Format : std::uint8_t { n_triples, n_quads, turtle, trig, json_ld, rdf_xml };

constexpr bool has_graphs(Format format) {
  return format == Format::n_quads || format == Format::trig || format == Format::json_ld;
}

/// Whether it is written by a `DocumentWriter`, from N-Quads.
constexpr bool is_converted(Format format) {
  return format == Format::json_ld || format == Format::rdf_xml;
}

constexpr bool is_terse(Format format) {
  return format == Format::turtle || format == Format::trig;
}

/// By its extension or its full name, such as "ttl" or "turtle".
std::optional<Format> format_named(std::string_view name);

}  // namespace rifd2rme
