// Reads Turtle and the syntaxes around it, on Serd.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "kb/namespaces.hpp"
#include "kb/support/source.hpp"
#include "kb/value.hpp"

namespace rifd2rme {

struct Quad {
  Value subject;
  Value predicate;
  Value object;
  std::optional<Value> graph;
  Position position;  ///< Where the object is written.
};

struct RdfDocument {
  std::vector<Quad> quads;
  Prefixes prefixes;
};

/// Turtle includes N-Triples.
enum class RdfSyntax : std::uint8_t { turtle, trig, n_quads };

/// Literals keep their lexical form, and are not checked against their datatype. Blank nodes are
/// local to the source.
RdfDocument read_rdf(const Source& source, RdfSyntax syntax, const std::string& base,
                     const Prefixes& inherited = {});

/// The same for a text that is too large to hold. `next_piece` gives excerpts of whole lines, and
/// then null. Each statement goes to `take`.
void stream_rdf(const std::function<Source()>& next_piece, RdfSyntax syntax,
                const std::string& base, const std::function<void(const Quad&)>& take);

}  // namespace rifd2rme
