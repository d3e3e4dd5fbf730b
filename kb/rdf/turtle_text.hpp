// What is told of Turtle, and mended in it, before it is parsed.
#pragma once

#include "kb/support/source.hpp"

namespace rifd2rme {

/// Turtle or SPARQL with `< http://a >` read as `<http://a>`. All else stays in its place.
Source without_space_in_iris(const Source& source);

/// Whether the text is Turtle rather than RIF's presentation syntax. It is not XML.
bool looks_like_turtle(std::string_view text);

}  // namespace rifd2rme
