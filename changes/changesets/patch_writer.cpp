#include "changes/changesets/patch_writer.hpp"

#include <fmt/core.h>

namespace rifd2rme {

std::string sparql_statement(const TermTexts& terms) {
  // A server may expand `\u` before it parses, even after a backslash that is itself escaped.
  std::string object(terms[2]);
  for (std::size_t at = 0; (at = object.find('\\', at)) != std::string::npos; at += 2) {
    if (object[at + 1] == '\\' && (object[at + 2] == 'u' || object[at + 2] == 'U'))
      object.replace(at + 2, 1, object[at + 2] == 'u' ? "\\u0075" : "\\u0055");
  }
  const std::string triple = fmt::format("{} {} {} .", terms[0], terms[1], object);
  return terms[3].empty() ? triple + '\n' : fmt::format("GRAPH {} {{ {} }}\n", terms[3], triple);
}

PatchWriter::PatchWriter(PatchFormat format, Sink sink, bool as_transaction)
    : format_(format),
      sink_(std::move(sink)),
      as_transaction_(as_transaction && format == PatchFormat::rdf_patch) {}

void PatchWriter::header(std::string_view name, std::string_view value) {
  text_.append(
      fmt::format("{} {} {} .\n", format_ == PatchFormat::rdf_patch ? "H" : "#", name, value));
}

void PatchWriter::write_update(Change change, std::string_view line) {
  // Some stores cannot take more in one operation.
  constexpr std::size_t max_statements = 1000;
  if (open_ != change || in_operation_ == max_statements) {
    if (open_) text_.append("} ;\n");
    text_.append(change == Change::removal ? "DELETE DATA {\n" : "INSERT DATA {\n");
    in_operation_ = 0;
  }
  ++in_operation_;
  text_.append(sparql_statement(split_stored_statement(line)));
}

void PatchWriter::write(Change change, std::string_view lines) {
  constexpr std::size_t block_size = std::size_t{256} << 10U;
  const std::array<char, 2> mark{static_cast<char>(change), ' '};
  for_each_line(lines, [&](std::string_view line) {
    if (!open_ && as_transaction_) text_.append("TX .\n");
    if (format_ == PatchFormat::rdf_patch) text_.append({mark.data(), mark.size()});
    if (format_ == PatchFormat::sparql) {
      write_update(change, line);
    } else {
      text_.append(line);
    }
    open_ = change;
  });
  if (text_.size() < block_size) return;
  sink_(text_.view());
  text_.clear();
}

void PatchWriter::finish() {
  if (open_ && format_ == PatchFormat::sparql) text_.append("} ;\n");
  if (open_ && as_transaction_) text_.append("TC .\n");
  if (text_.size() != 0) sink_(text_.view());
}

}  // namespace rifd2rme
