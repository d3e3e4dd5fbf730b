// Makes the triples by which the loader of a language hands its text to a rule base.
#pragma once

#include "kb/namespaces.hpp"
#include "kb/rdf/turtle_reader.hpp"

namespace rifd2rme {

class FrameBuilder {
 public:
  /// The properties are named in `slots`.
  FrameBuilder(Source source, Namespace slots) : source_(std::move(source)), slots_(slots) {}

  /// A blank node that no other has.
  Value node() { return Value::local("n" + std::to_string(++nodes_), source_->name()); }

  void add(const Value& owner, std::string_view slot, Value value, std::size_t offset) {
    document.quads.push_back(
        {owner, Value::iri(slots_(slot)), std::move(value), std::nullopt, position(offset)});
  }
  void add(const Value& owner, std::string_view slot, std::string text, std::size_t offset) {
    add(owner, slot, Value::string(std::move(text)), offset);
  }

  /// A new node, as a value of the slot.
  Value add_node(const Value& owner, std::string_view slot, std::size_t offset) {
    Value added = node();
    add(owner, slot, added, offset);
    return added;
  }

  [[nodiscard]] Position position(std::size_t offset) const { return {source_, offset}; }

  RdfDocument document;

 private:
  Source source_;
  Namespace slots_;
  std::size_t nodes_ = 0;
};

}  // namespace rifd2rme
