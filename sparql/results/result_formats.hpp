// Writes answers in the W3C's result formats, as RDF, and as a table for people.
#pragma once

#include <memory>

#include "kb/rdf/statement_writer.hpp"
#include "sparql/answer.hpp"

namespace rifd2rme::sparql {

/// It writes in large blocks, and so nothing of a short answer before `finish`.
class ResultWriter {
 public:
  explicit ResultWriter(Sink sink) : sink_(std::move(sink)) {}
  ResultWriter(const ResultWriter&) = delete;
  ResultWriter& operator=(const ResultWriter&) = delete;
  virtual ~ResultWriter() = default;

  /// Throws `UnwritableTerm` if the format cannot hold it.
  void add(Row row);
  void finish();

 protected:
  virtual void append_row(Row row, std::string& out) = 0;
  virtual void append_end(std::string& /*out*/) {}
  virtual void pass_on(std::string_view block, bool /*is_last*/) { sink_(block); }

  std::string& block() { return block_; }
  [[nodiscard]] const Sink& sink() const { return sink_; }

 private:
  Sink sink_;
  std::string block_;
};

struct ResultFormat {
  std::string_view name;
  std::string_view media_type;
  bool is_for_graphs = false;

  /// The query must outlive the writer.
  std::unique_ptr<ResultWriter> (*open)(const Query&, Sink) = nullptr;
};

/// In order of preference. Those for solutions can write a graph too, as three columns.
std::span<const ResultFormat> result_formats();

}  // namespace rifd2rme::sparql
