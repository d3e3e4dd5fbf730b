#include "mapper/loading/foreign_mapping.hpp"

#include <algorithm>
#include <array>

#include "kb/namespaces.hpp"
#include "kb/support/diagnostics.hpp"
#include "mapper/loading/mapping.hpp"

namespace rifd2rme {

void refuse_foreign_mapping(const Source& source) {
  const auto has = [&](std::string_view mark) {
    return source->text().find(mark) != std::string::npos;
  };
  const auto refuse = [&](const std::string& what, const char* hint) {
    throw Error({source, 0}, "this is " + what + ", which is not read", hint);
  };
  if (has(ns::rif.iri) && !has("rml#") && (has(":payload") || has("#payload>")) && is_r2rml(source))
    refuse("RIF in RDF", "write the rules in RIF's XML or in its presentation syntax");
  // A file that we read may well mention the others. "rml#" ends R2RML's namespace too.
  if (std::ranges::any_of(std::array{"rml#", "/rml/", "Document", "selection"}, has)) return;
  if (has("\ndb_url"))
    refuse("a configuration of Morph-KGC",
           "give its mappings as arguments, and its db_url as --db");
  if (has("/D2RQ/0.1#"))
    refuse("D2RQ's mapping language", "docs/migrating.md shows the R2RML for each of its terms");
}

}  // namespace rifd2rme
