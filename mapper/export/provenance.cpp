#include "mapper/export/provenance.hpp"

#include <fmt/core.h>

#include "kb/iri.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/hash.hpp"

namespace rifd2rme {

// The node of a statement is named by its hash, so that all the rules that make it share the node.
void Provenance::add(const WrittenTerms& terms, const Statement& statement) {
  ByteBuffer line;
  append_line(line, terms, Format::n_quads);
  const std::string node = "_:statement" + text_hash(line.view());
  const RuleSource& rule = *statement.origin->rule;
  const std::string source = write_term(
      is_absolute_iri(rule.id) ? Value::iri(rule.id) : Value::string(rule.position.describe()), {});

  const std::scoped_lock lock(mutex_);
  const auto say = [&](const std::string& property, std::string_view value) {
    const std::string triple = fmt::format("{} <{}> {} .\n", node, property, value);
    if (!statement.may_repeat || seen_.insert(triple)) writer_.write_line(triple);
  };
  say(ns::rdf("type"), fmt::format("<{}>", ns::rdf("Statement")));
  say(ns::rdf("subject"), terms.subject->view());
  say(ns::rdf("predicate"), terms.predicate->view());
  say(ns::rdf("object"), terms.object->view());
  if (terms.graph != nullptr) say(ns::rm("graph"), terms.graph->view());
  say("http://purl.org/dc/terms/source", source);
}

void Provenance::finish() {
  if (seen_.finish())
    seen_.drain(memory_, [&](std::string_view line) { writer_.write_line(line); });
  writer_.flush();
}

}  // namespace rifd2rme
