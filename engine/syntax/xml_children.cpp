#include "engine/syntax/xml_children.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme::syntax {
namespace {

std::vector<std::string> rif_element_names() {
  const std::vector<std::string_view> names = split(
      "And Assert Atom ConflictResolution Const Do Document Equal Execute Exists Expr External "
      "Forall Frame Group INeg Implies Import List Member Modify New Or Priority Retract Subclass "
      "Var actionVar actions args behavior class content declare directive formula id if instance "
      "items left location meta object op pattern payload profile right sentence slot sub super "
      "target then",
      " ");
  return {names.begin(), names.end()};
}

}  // namespace

void require_rif_namespace(const XmlElement& element) {
  if (element.space == ns::rif.iri) return;
  if (element.space == ns::rdf.iri) {
    throw Error(element.position, "this is RDF/XML, which is not read",
                "convert R2RML to Turtle, and write RIF in its own XML or its presentation syntax");
  }
  throw Error(element.position,
              fmt::format("the element <{}> is not in the RIF namespace", element.name),
              fmt::format("a RIF document starts with <Document xmlns=\"{}\">", ns::rif.iri));
}

Error misplaced(const XmlElement& element, std::string_view expected) {
  const std::vector<std::string> names = rif_element_names();
  if (std::ranges::find(names, element.name) != names.end()) {
    return {element.position, fmt::format("expected {}, found <{}>", expected, element.name)};
  }
  const bool negation = element.name == "Not" || element.name == "Naf" || element.name == "Neg";
  return {element.position,
          fmt::format("unknown element <{}>; expected {}", element.name, expected),
          negation ? "did you mean INeg?" : suggest(element.name, names)};
}

XmlChildren::XmlChildren(const XmlElement& parent) : parent_(&parent) {
  if (parent.name != "Const" && parent.name != "Var" && !trim(parent.text).empty()) {
    throw Error(
        parent.position,
        fmt::format("<{}> holds the stray text {}", parent.name, quote_briefly(trim(parent.text))),
        "text belongs in <Const> or <Var>");
  }
  for (const XmlElement& child : parent.children) require_rif_namespace(child);
}

const XmlElement* XmlChildren::optional(std::string_view name) {
  if (done() || parent_->children[next_].name != name) return nullptr;
  return &parent_->children[next_++];
}

const XmlElement& XmlChildren::required(std::string_view name) {
  const std::string expected = fmt::format("<{}>", name);
  const XmlElement& child = any(expected);
  if (child.name != name) throw misplaced(child, expected);
  return child;
}

const XmlElement& XmlChildren::any(std::string_view expected) {
  if (done()) throw Error(parent_->position, fmt::format("<{}> lacks {}", parent_->name, expected));
  return parent_->children[next_++];
}

void XmlChildren::finish() const {
  if (!done()) throw misplaced(parent_->children[next_], fmt::format("</{}>", parent_->name));
}

const XmlElement& only_child(const XmlElement& role, std::string_view expected) {
  XmlChildren children(role);
  const XmlElement& child = children.any(expected);
  children.finish();
  return child;
}

}  // namespace rifd2rme::syntax
