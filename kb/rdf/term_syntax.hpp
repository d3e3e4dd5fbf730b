// RDF terms as N-Triples and Turtle write them.
#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

#include "kb/namespaces.hpp"
#include "kb/value.hpp"

namespace rifd2rme {

/// The prefixes of a Turtle or TriG document. With none, terms are written as in N-Triples.
class Abbreviations {
 public:
  /// Gives the namespace of `iri` a prefix: that of `preferred`, else one made from its last word.
  /// If that is new, gives its `@prefix` line.
  std::string cover(std::string_view iri, const Prefixes& preferred);
  [[nodiscard]] std::string write_iri(std::string_view iri) const;
  [[nodiscard]] Prefixes prefixes() const;
  /// The `@prefix` lines.
  [[nodiscard]] std::string declarations() const;

 private:
  std::map<std::string, std::string, std::less<>> prefix_of_;
  std::set<std::string> taken_;
};

/// What stands before and after the text of a term like `shape`.
std::string term_opening(const Value& shape);
std::string term_closing(const Value& shape, const Abbreviations& abbreviations);

/// The term's text, escaped for its kind. Throws if it is not UTF-8.
std::string escape_text(std::string_view text, Value::Kind kind);

std::string write_term(const Value& term, const Abbreviations& abbreviations);
/// As N-Triples has it.
void append_term(std::string& out, const Value& term);

/// A text that no other value has, with a space after it.
std::string write_term_or_list(const Value& value);

/// The blank node that `write_term` gives this label.
Value blank_node_of_label(std::string_view label);

}  // namespace rifd2rme
