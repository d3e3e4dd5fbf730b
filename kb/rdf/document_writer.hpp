// Writes N-Quads as JSON-LD, in its expanded form, or as RDF/XML. Statements that follow each other
// and have one subject make one node, so a document streams, and a resource may have several nodes.
#pragma once

#include <mutex>

#include "kb/rdf/format.hpp"
#include "kb/rdf/statement_writer.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// The format has no way to write a term.
struct UnwritableTerm : Error {
  using Error::Error;
};

/// The text as XML has it. Throws `UnwritableTerm` if XML has no place for a character of it.
std::string xml_text(std::string_view text);

/// With its quotes.
void append_json_string(std::string& out, std::string_view text);

class DocumentWriter {
 public:
  /// `sink` is called by one thread at a time.
  DocumentWriter(Format format, Sink sink) : format_(format), sink_(std::move(sink)) {}

  /// Takes whole lines. Several threads may call it at once.
  void write(std::string_view lines);
  void finish();

 private:
  [[nodiscard]] std::string opening() const;

  Format format_;
  Sink sink_;
  std::mutex mutex_;
  bool has_begun_ = false;
};

}  // namespace rifd2rme
