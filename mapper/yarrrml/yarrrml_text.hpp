// The syntax within YARRRML's strings: prefixed names, `$(references)` and their escapes.
#pragma once

#include <map>

#include "kb/namespaces.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// A string as one of R2RML's three kinds of term map.
struct YarrrmlText {
  std::string_view kind;  ///< constant, reference or template
  std::string text;       ///< A template is in R2RML's syntax.
};

class YarrrmlScope {
 public:
  Prefixes prefixes;  ///< Those that are declared. YARRRML has more by itself.
  std::map<std::string, std::string> externals;

  /// The text with the IRI in place of a prefix that it starts with.
  [[nodiscard]] std::string expand(const std::string& text) const;
  /// The text with the value of each external reference in its place.
  [[nodiscard]] std::string with_externals(const std::string& text) const;
  [[nodiscard]] YarrrmlText read(const std::string& text, const Position& position) const;
};

}  // namespace rifd2rme
