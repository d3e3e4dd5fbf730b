// The profiles with which rules import graphs (RIF RDF and OWL Compatibility, section 5).
#pragma once

#include <optional>
#include <string_view>

#include "engine/syntax/document.hpp"
#include "kb/fact.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

class ImportProfiles {
 public:
  /// Throws if the profile is unknown.
  void add(const syntax::Import& import);
  /// That of the highest profile, in `rules/entailment/`. Empty if none is named. Throws if none of
  /// those that are named is the highest.
  [[nodiscard]] std::string_view rule_base() const;
  /// Reports the frames that the highest profile does not allow.
  void check(const syntax::Document& document, Diagnostics& diagnostics) const;

  /// Throws if it does not allow a graph of these frames.
  void check(const std::vector<Fact>& graph) const;

 private:
  [[nodiscard]] bool is_direct() const { return direct_import_ && rdf_level_ == 0; }
  /// Simple, RDF and RDFS rise in this order. OWL-Direct lies beside them, and OWL-RDF-Based above
  /// all.
  std::size_t rdf_level_ = 0;
  std::optional<Position> direct_import_;
};

}  // namespace rifd2rme
