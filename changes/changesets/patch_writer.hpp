// Writes a changeset as RDF Patch or SPARQL Update.
#pragma once

#include <optional>

#include "changes/changesets/changeset.hpp"
#include "kb/rdf/statement_text.hpp"
#include "kb/rdf/statement_writer.hpp"

namespace rifd2rme {

/// `n_quads` is for a changeset that only adds.
enum class PatchFormat : std::uint8_t { rdf_patch, sparql, n_quads };

/// One statement as it stands within the braces of INSERT DATA or DELETE DATA.
std::string sparql_statement(const TermTexts& terms);

class PatchWriter {
 public:
  /// `sink` gets large blocks. With `as_transaction`, a patch stands between TX and TC.
  PatchWriter(PatchFormat format, Sink sink, bool as_transaction);

  /// Before any statement. It is a comment where the format has no headers.
  void header(std::string_view name, std::string_view value);
  void write(Change change, std::string_view lines);
  void finish();

 private:
  void write_update(Change change, std::string_view line);

  PatchFormat format_;
  Sink sink_;
  bool as_transaction_;
  ByteBuffer text_;
  std::optional<Change> open_;
  std::size_t in_operation_ = 0;
};

}  // namespace rifd2rme
