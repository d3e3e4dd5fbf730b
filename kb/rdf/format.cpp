#include "kb/rdf/format.hpp"

#include "kb/support/text.hpp"

namespace rifd2rme {

std::optional<Format> format_named(std::string_view name) {
  const std::string word = replace_all(ascii_lower(name), "-", "");
  if (word == "nt" || word == "ntriples") return Format::n_triples;
  if (word == "nq" || word == "nquads") return Format::n_quads;
  if (word == "ttl" || word == "turtle") return Format::turtle;
  if (word == "trig") return Format::trig;
  if (word == "jsonld") return Format::json_ld;
  if (word == "rdf" || word == "rdfxml") return Format::rdf_xml;
  return std::nullopt;
}

}  // namespace rifd2rme
