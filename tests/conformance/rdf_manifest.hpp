// The W3C's own manifests, which are RDF.
#pragma once

#include <filesystem>

#include "kb/iri.hpp"
#include "tests/conformance/sparql_results.hpp"

namespace rifd2rme::test {

class Manifest {
 public:
  explicit Manifest(const std::filesystem::path& path) : quads_(read_rdf_file(path)) {}

  /// By the property's local name.
  [[nodiscard]] std::vector<Value> all(const Value& subject, std::string_view name) const {
    std::vector<Value> found;
    for (const Quad& quad : quads_) {
      if (quad.subject == subject && local_name_of(quad.predicate.text()) == name)
        found.push_back(quad.object);
    }
    return found;
  }
  [[nodiscard]] Value one(const Value& subject, std::string_view name) const {
    return all(subject, name).at(0);
  }
  [[nodiscard]] std::vector<Value> entries() const {
    std::vector<Value> found;
    for (const Quad& quad : quads_) {
      if (ns::rdf.has("first", quad.predicate.text())) found.push_back(quad.object);
    }
    return found;
  }

 private:
  std::vector<Quad> quads_;
};

inline std::filesystem::path path_of(const Value& iri) {
  return percent_decode(iri.text().substr(std::string_view("file://").size()));
}

}  // namespace rifd2rme::test
