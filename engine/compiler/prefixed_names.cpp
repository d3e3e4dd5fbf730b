#include "engine/compiler/prefixed_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/syntax/xml_tree.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

class PrefixedNameSearch {
 public:
  PrefixedNameSearch(const Prefixes& declared, Diagnostics& diagnostics)
      : declared_(&declared), diagnostics_(&diagnostics) {}

  void visit(const Value& constant, const Position& position) const {
    if (!constant.is_iri() && constant.type() != Datatype::other) return;
    const std::string iri = constant.is_iri() ? constant.text() : constant.datatype();
    const std::optional<Prefix> prefix = prefix_of(iri);
    const std::string name = iri.substr(iri.find(':') + 1);
    if (!prefix || !is_plain_name(name) || name.empty() || is_digit(name.front())) return;
    std::string hint = fmt::format("did you mean <{}{}>?", prefix->iri, name);
    if (const bool is_declared = declared_->find(prefix->name) != nullptr;
        looks_like_xml(position.file->text())) {
      hint = fmt::format("did you mean {}{}? XML has no prefixes in text or attributes",
                         is_declared ? '&' + prefix->name + ';' : prefix->iri, name);
    } else if (is_declared) {
      hint = fmt::format("did you mean {}, without the angle brackets?", iri);
    }
    diagnostics_->warn(
        position, fmt::format("{} is taken as a whole IRI, and not as a prefixed name", quote(iri)),
        hint);
  }

  void visit_template(const std::string& text, const Position& position) const {
    const std::optional<Prefix> prefix = prefix_of(text);
    if (!prefix || declared_->find(prefix->name) == nullptr) return;
    diagnostics_->warn(
        position, fmt::format("the prefix {}: is not expanded in a template", prefix->name),
        fmt::format("did you mean {}?", quote(prefix->iri + text.substr(prefix->name.size() + 1))));
  }

  void visit(const syntax::Term& term) const {
    // The paper writes "rdf:type", which the mapper knows as a predicate.
    if (term.kind == syntax::Term::Kind::constant && term.value.text() != "rdf:type")
      visit(term.value, term.node.position);
    visit_each(term.terms);
  }
  void visit(const syntax::Formula& formula) const {
    visit_each(formula.terms);
    visit_each(formula.parts);
  }
  void visit(const syntax::Action& action) const {
    if (action.target) visit(*action.target);
    visit_each(action.terms);
  }
  void visit(const syntax::Sentence& sentence) const {
    visit_each(sentence.formulas);
    visit_each(sentence.actions);
    visit_each(sentence.children);
  }

 private:
  template <typename Part>
  void visit_each(const std::vector<Part>& parts) const {
    for (const Part& part : parts) visit(part);
  }

  [[nodiscard]] std::optional<Prefix> prefix_of(std::string_view text) const {
    // Registered schemes that people also use as prefixes.
    constexpr std::array<std::string_view, 9> schemes{"http", "https", "urn",  "geo",   "tag",
                                                      "doi",  "data",  "file", "mailto"};
    const std::size_t colon = text.find(':');
    const std::string_view name = text.substr(0, colon);
    if (colon == std::string_view::npos || std::ranges::count(schemes, name) != 0)
      return std::nullopt;
    if (const Prefix* own = declared_->find(name))
      return own->iri.starts_with(text.substr(0, colon + 1)) ? std::nullopt : std::optional(*own);
    if (name == "xsd") return Prefix{"xsd", std::string(ns::xs.iri)};
    const Prefix* usual = Prefixes::standard().find(name);
    return usual == nullptr ? std::nullopt : std::optional(*usual);
  }

  const Prefixes* declared_;
  Diagnostics* diagnostics_;
};

}  // namespace

void warn_of_prefixed_names(const syntax::Document& document, Diagnostics& diagnostics) {
  if (document.group) PrefixedNameSearch(document.prefixes, diagnostics).visit(*document.group);
}

void warn_of_prefixed_names(const RdfDocument& document, Diagnostics& diagnostics) {
  const PrefixedNameSearch search(document.prefixes, diagnostics);
  for (const Quad& quad : document.quads) {
    search.visit(quad.predicate, quad.position);
    search.visit(quad.object, quad.position);
    if (ns::rr.has("template", quad.predicate.text()))
      search.visit_template(quad.object.text(), quad.position);
  }
}

}  // namespace rifd2rme
