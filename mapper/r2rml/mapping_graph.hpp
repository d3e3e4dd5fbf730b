// A mapping that is an RDF graph, such as R2RML: its triples as facts, and where each is written.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "engine/reasoner/reasoner.hpp"
#include "kb/rdf/turtle_reader.hpp"

namespace rifd2rme {

/// The places of a mapping that an action stems from.
struct Citation {
  std::shared_ptr<const RuleSource> source;
  std::vector<Position> places;
  std::string note;  ///< A hint for any message about them.
};

class MappingGraph {
 public:
  /// Takes the triples of a file, and gives each as a frame. Beside those it gives `rm:folder`
  /// for a node that names a file, and `rm:ordinal` for each node where the order of inputs may
  /// count.
  std::vector<Fact> add(const Source& source, std::vector<Quad> quads);
  [[nodiscard]] bool empty() const { return !start_.file; }

  /// What `rm:cite(owner List(place ...))` means. A place is a node, or a list that starts with a
  /// node and one of its properties. With no arguments, it is the start of the first file.
  [[nodiscard]] Citation cite(const std::vector<Value>& arguments) const;

  [[nodiscard]] Position position_of(const Value& place) const;
  [[nodiscard]] bool describes(const Value& subject) const { return by_subject_.contains(subject); }

 private:
  /// Says so if another file than that of `place` describes the node.
  [[nodiscard]] std::string other_file(const Value& node, const Position& place) const;
  void add_strings(const Value& place, RuleSource& source, int depth) const;

  std::unordered_map<Value, std::vector<Quad>, ValueHash> by_subject_;
  std::unordered_map<Value, Position, ValueHash> first_as_object_;
  Position start_;
};

/// Whether a property is named as those of functions and conditions are.
bool calls_functions(const std::vector<Quad>& quads);

}  // namespace rifd2rme
