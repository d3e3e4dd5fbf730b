#include "mapper/yarrrml/yarrrml_text.hpp"

#include "kb/support/text.hpp"
#include "mapper/vocabulary/string_template.hpp"
#include "mapper/yarrrml/inline_call.hpp"

namespace rifd2rme {
namespace {

/// The usual ones of RDFa's initial context, and those of the functions.
const std::map<std::string, std::string>& predefined_prefixes() {
  static const std::map<std::string, std::string> prefixes{
      {"as", "https://www.w3.org/ns/activitystreams#"},
      {"cc", "http://creativecommons.org/ns#"},
      {"csvw", "http://www.w3.org/ns/csvw#"},
      {"dbo", "http://dbpedia.org/ontology/"},
      {"dbr", "http://dbpedia.org/resource/"},
      {"dc", "http://purl.org/dc/terms/"},
      {"dc11", "http://purl.org/dc/elements/1.1/"},
      {"dcat", "http://www.w3.org/ns/dcat#"},
      {"dcterms", "http://purl.org/dc/terms/"},
      {"dqv", "http://www.w3.org/ns/dqv#"},
      {"foaf", "http://xmlns.com/foaf/0.1/"},
      {"gr", "http://purl.org/goodrelations/v1#"},
      {"grel", "http://users.ugent.be/~bjdmeest/function/grel.ttl#"},
      {"ical", "http://www.w3.org/2002/12/cal/icaltzd#"},
      {"idlab-fn", "https://w3id.org/imec/idlab/function#"},
      {"ldp", "http://www.w3.org/ns/ldp#"},
      {"oa", "http://www.w3.org/ns/oa#"},
      {"odrl", "http://www.w3.org/ns/odrl/2/"},
      {"og", "http://ogp.me/ns#"},
      {"org", "http://www.w3.org/ns/org#"},
      {"owl", "http://www.w3.org/2002/07/owl#"},
      {"prov", "http://www.w3.org/ns/prov#"},
      {"qb", "http://purl.org/linked-data/cube#"},
      {"rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"},
      {"rdfs", "http://www.w3.org/2000/01/rdf-schema#"},
      {"rev", "http://purl.org/stuff/rev#"},
      {"rr", "http://www.w3.org/ns/r2rml#"},
      {"schema", "http://schema.org/"},
      {"sd", "http://www.w3.org/ns/sparql-service-description#"},
      {"sioc", "http://rdfs.org/sioc/ns#"},
      {"skos", "http://www.w3.org/2004/02/skos/core#"},
      {"skosxl", "http://www.w3.org/2008/05/skos-xl#"},
      {"sosa", "http://www.w3.org/ns/sosa/"},
      {"ssn", "http://www.w3.org/ns/ssn/"},
      {"time", "http://www.w3.org/2006/time#"},
      {"vcard", "http://www.w3.org/2006/vcard/ns#"},
      {"void", "http://rdfs.org/ns/void#"},
      {"xsd", "http://www.w3.org/2001/XMLSchema#"}};
  return prefixes;
}

std::string without_escapes(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool escapes = text[at] == '\\' && at + 1 < text.size() &&
                         std::string_view("$(){}").find(text[at + 1]) != std::string_view::npos;
    plain += text[escapes ? ++at : at];
  }
  return plain;
}

}  // namespace

std::string YarrrmlScope::expand(const std::string& text) const {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos || text.compare(colon, 3, "://") == 0 ||
      text.compare(colon, 2, ": ") == 0)
    return text;
  const std::string name = text.substr(0, colon);
  if (const Prefix* declared = prefixes.find(name)) return declared->iri + text.substr(colon + 1);
  return predefined_prefixes().contains(name)
             ? predefined_prefixes().at(name) + text.substr(colon + 1)
             : text;
}

std::string YarrrmlScope::with_externals(const std::string& text) const {
  constexpr std::size_t longest = std::size_t{1} << 20U;
  std::string result;
  std::size_t copied = 0;
  for (std::size_t at = text.find("$(_"); at != std::string::npos; at = text.find("$(_", at + 1)) {
    const std::size_t end = text.find(')', at);
    if (end == std::string::npos) break;
    const auto known =
        externals.find(text.substr(at + 3, std::min(end - at - 3, std::size_t{256})));
    if (known == externals.end() || at < copied) continue;
    result += text.substr(copied, at - copied) + known->second;
    copied = end + 1;
    if (result.size() > longest)
      throw Error("with its external references, this is longer than the limit of 1 MiB");
  }
  return result + text.substr(copied);
}

YarrrmlText YarrrmlScope::read(const std::string& text, const Position& position) const {
  const std::string whole = replace_all(expand(with_externals(text)), "$(\\_", "$(_");
  std::vector<std::string> parts;  // Text and references in turn.
  std::size_t copied = 0;
  for (std::size_t at = whole.find("$("); at != std::string::npos;
       at = whole.find("$(", std::max(at + 1, copied))) {
    if (at != 0 && whole[at - 1] == '\\') continue;
    const std::size_t end = end_of_reference(whole, at);
    if (end == std::string::npos)
      throw Error(position, "a reference's bracket is never closed",
                  "within [brackets], a reference that has a comma needs quotes");
    if (end == at + 3) throw Error(position, "a reference is empty");
    parts.push_back(without_escapes(whole.substr(copied, at - copied)));
    parts.push_back(without_escapes(whole.substr(at + 2, end - at - 3)));
    copied = end;
  }
  parts.push_back(without_escapes(whole.substr(copied)));
  if (parts.size() == 1) return {"constant", parts.front()};
  if (parts.size() == 3 && parts.front().empty() && parts.back().empty())
    return {"reference", parts[1]};
  std::string filled;
  for (std::size_t i = 0; i < parts.size(); ++i)
    filled +=
        i % 2 == 0 ? escape_template_text(parts[i]) : '{' + escape_template_text(parts[i]) + '}';
  return {"template", filled};
}

}  // namespace rifd2rme
