// Parses XML into a small tree with positions, on Xerces-C++. Nothing outside the text is loaded.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/syntax/comments.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/source.hpp"

namespace rifd2rme {

struct XmlElement {
  std::string name;                                             ///< Without its prefix.
  std::string space;                                            ///< The namespace.
  std::vector<std::pair<std::string, std::string>> attributes;  ///< By qualified name.
  std::string text;                                             ///< All text directly inside.
  std::vector<XmlElement> children;
  Position position;  ///< Of the `<` that opens it.

  [[nodiscard]] const std::string* attribute(std::string_view wanted) const;
};

struct XmlTree {
  XmlElement root;
  Prefixes entities;  ///< Those internal entities whose text is an IRI.
  std::vector<syntax::Comment> comments;
};

XmlTree parse_xml(const Source& source);

/// Whether `text` is well-balanced XML content.
bool is_xml_content(std::string_view text);

/// Whether the text is XML rather than presentation syntax or Turtle, which may start with an IRI.
bool looks_like_xml(std::string_view text);

}  // namespace rifd2rme
