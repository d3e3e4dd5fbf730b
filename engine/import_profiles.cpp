#include "engine/import_profiles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/rule_bases.hpp"
#include "kb/namespaces.hpp"

namespace rifd2rme {
namespace {

struct ProfileLevel {
  std::string_view name;
  std::size_t level;
};

constexpr std::size_t owl_direct = 0;
constexpr std::size_t owl_rdf_based = 4;
constexpr std::array<std::string_view, 5> rule_base_of_level{"", "simple", "rdf", "rdfs", "owl-rl"};
constexpr std::array<ProfileLevel, 7> profile_levels{{{"Simple", 1},
                                                      {"RDF", 2},
                                                      {"RDFS", 3},
                                                      {"OWL-Direct", owl_direct},
                                                      {"OWL-DL", owl_direct},
                                                      {"OWL-RDF-Based", owl_rdf_based},
                                                      {"OWL-Full", owl_rdf_based}}};

/// Section 4.1: properties and classes are constants.
void check_dl_frames(const syntax::Formula& formula, Diagnostics& diagnostics) {
  const std::vector<syntax::Term>& terms = formula.terms;
  for (std::size_t i = 1; formula.kind == syntax::Formula::Kind::frame && i < terms.size();
       i += 2) {
    const syntax::Term& name =
        terms[i].value == Value::iri(ns::rdf("type")) ? terms[i + 1] : terms[i];
    if (name.kind != syntax::Term::Kind::constant)
      diagnostics.add(
          Error(name.node.position,
                "beside an OWL-Direct import, a frame's properties and classes must be constants",
                "the profile OWL-RDF-Based allows any term")
              .diagnostic());
  }
  for (const syntax::Formula& part : formula.parts) check_dl_frames(part, diagnostics);
}

void check_dl_frames(const syntax::Sentence& sentence, Diagnostics& diagnostics) {
  for (const syntax::Formula& formula : sentence.formulas) check_dl_frames(formula, diagnostics);
  for (const syntax::Action& action : sentence.actions) {
    if (action.target) check_dl_frames(*action.target, diagnostics);
  }
  for (const syntax::Sentence& child : sentence.children) check_dl_frames(child, diagnostics);
}

}  // namespace

void ImportProfiles::add(const syntax::Import& import) {
  // The second namespace is that of the drafts, which many documents still have.
  const auto* profile = std::ranges::find_if(profile_levels, [&](const ProfileLevel& one) {
    return import.profile == fmt::format("http://www.w3.org/ns/entailment/{}", one.name) ||
           import.profile == fmt::format("http://www.w3.org/2007/rif-import-profile#{}", one.name);
  });
  if (profile == profile_levels.end()) {
    throw Error(fmt::format("the import profile <{}> is not supported", import.profile),
                "the supported profiles are Simple, RDF, RDFS, OWL-Direct and OWL-RDF-Based, in "
                "<http://www.w3.org/ns/entailment/>");
  }
  rdf_level_ = std::max(rdf_level_, profile->level);
  if (profile->level == owl_direct) direct_import_ = import.node.position;
}

std::string_view ImportProfiles::rule_base() const {
  if (!direct_import_ || rdf_level_ == owl_rdf_based) return rule_base_of_level.at(rdf_level_);
  if (rdf_level_ != 0)
    throw Error(*direct_import_,
                "OWL-Direct cannot be combined with the profiles Simple, RDF and RDFS",
                "import all graphs with one profile, or one of them as OWL-RDF-Based");
  return "owl-direct";
}

void ImportProfiles::check(const syntax::Document& document, Diagnostics& diagnostics) const {
  if (document.group && is_direct() && !is_built_in(document.group->node.position))
    check_dl_frames(*document.group, diagnostics);
}

void ImportProfiles::check(const std::vector<Fact>& graph) const {
  if (is_direct() && std::ranges::none_of(graph, [](const Fact& triple) {
        return ns::owl.has("Ontology", triple.arguments.back().text());
      }))
    throw Error("a graph that is imported as OWL-Direct must declare an owl:Ontology");
}

}  // namespace rifd2rme
