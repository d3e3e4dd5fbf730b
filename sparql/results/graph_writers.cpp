#include "sparql/results/graph_writers.hpp"

#include "kb/rdf/document_writer.hpp"
#include "kb/rdf/term_syntax.hpp"

namespace rifd2rme::sparql {
namespace {

/// A prefix is declared where its first property comes.
class TurtleWriter final : public ResultWriter {
 public:
  TurtleWriter(const Query& query, Sink sink)
      : ResultWriter(std::move(sink)), preferred_(&query.prefixes) {}

 private:
  void append_row(Row triple, std::string& out) override {
    const std::string declaration = names_.cover(triple[1]->text(), *preferred_);
    const bool goes_on = declaration.empty() && subject_ == *triple[0];
    if (subject_) out += goes_on ? " ;\n" : " .\n";
    out.append(declaration).append(goes_on ? " " : write_term(*triple[0], names_));
    out.append(" ")
        .append(write_term(*triple[1], names_))
        .append(" ")
        .append(write_term(*triple[2], names_));
    subject_ = *triple[0];
  }

  void append_end(std::string& out) override { out += subject_ ? " .\n" : ""; }

  const Prefixes* preferred_;
  Abbreviations names_;
  std::optional<Value> subject_;
};

class TripleWriter final : public ResultWriter {
 public:
  TripleWriter(Format format, Sink given) : ResultWriter(std::move(given)) {
    if (is_converted(format)) document_.emplace(format, sink());
  }

 private:
  void append_row(Row triple, std::string& out) override {
    for (const Value* term : triple) {
      append_term(out, *term);
      out += ' ';
    }
    out += ".\n";
  }

  void pass_on(std::string_view block, bool is_last) override {
    if (!document_) sink()(block);
    if (document_) document_->write(block);
    if (document_ && is_last) document_->finish();
  }

  std::optional<DocumentWriter> document_;
};

}  // namespace

std::unique_ptr<ResultWriter> turtle_writer(const Query& query, Sink sink) {
  return std::make_unique<TurtleWriter>(query, std::move(sink));
}

std::unique_ptr<ResultWriter> triple_writer(Format format, Sink sink) {
  return std::make_unique<TripleWriter>(format, std::move(sink));
}

}  // namespace rifd2rme::sparql
