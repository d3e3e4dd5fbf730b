// Writes a term of a plan as an R2RML term map.
#pragma once

#include <functional>
#include <string>

#include "algebra/plan.hpp"
#include "kb/rdf/term_syntax.hpp"

namespace rifd2rme {

/// Thrown for what R2RML has no way to say. The message names it.
struct Inexpressible : Error {
  using Error::Error;
};

class TermMapWriter {
 public:
  /// Gives the name of a cell's column in the logical table.
  using ColumnNames = std::function<std::string(const ColumnRef&)>;

  explicit TermMapWriter(const Prefixes& preferred);

  /// What stands between the brackets of the term map.
  std::string properties(const Expression& term, const ColumnNames& names);
  /// An IRI or a literal, in Turtle.
  std::string constant(const Value& term);

  [[nodiscard]] const Abbreviations& abbreviations() const { return abbreviations_; }
  /// The base, if some term needs it to complete a relative IRI.
  [[nodiscard]] const std::string& needed_base() const { return needed_base_; }

 private:
  std::string iri_properties(const Expression& term, const ColumnNames& names);

  const Prefixes* preferred_;
  Abbreviations abbreviations_;
  std::string needed_base_;
};

/// A Turtle string.
std::string turtle_string(std::string_view text);
/// A Turtle string that holds a delimited SQL identifier.
std::string turtle_identifier(std::string_view name);

}  // namespace rifd2rme
