// Reads a data file of XML with libxml2. It opens nothing else, and no entity can grow without
// bound.
#pragma once

#include <libxml/tree.h>

#include <functional>

#include "database/files/byte_stream.hpp"

namespace rifd2rme {

struct XmlHandlers {
  /// Called as each element begins, with its attributes and namespaces.
  std::function<void(xmlNode& element)> on_start;
  /// Called as each element ends, with its depth from 1. If it gives true, the children of the
  /// element's parent are dropped.
  std::function<bool(xmlNode& element, std::size_t depth)> on_end;
};

using XmlDocument = Handle<xmlDoc, xmlFreeDoc>;

/// `encoding` is for a file that declares none. Throws at the first fault, with its place.
XmlDocument parse_xml_file(const DataFile& file, const std::string& encoding,
                           const XmlHandlers& handlers);

/// The line on which an element of that document starts.
std::size_t line_of_element(const xmlNode& node);

inline std::string_view xml_text(const xmlChar* text) {
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}
inline const xmlChar* xml_chars(const std::string& text) {
  return reinterpret_cast<const xmlChar*>(text.c_str());
}

}  // namespace rifd2rme
