// Puts terms together into statements, in large blocks.
#pragma once

#include <array>
#include <functional>
#include <string_view>

#include "kb/rdf/format.hpp"
#include "kb/support/byte_buffer.hpp"

namespace rifd2rme {

/// Takes blocks of whole statements.
using Sink = std::function<void(std::string_view)>;

struct WrittenTerms {
  const ByteBuffer* subject = nullptr;
  const ByteBuffer* predicate = nullptr;
  const ByteBuffer* object = nullptr;
  const ByteBuffer* graph = nullptr;  ///< Null for the default graph.
};

/// Appends a statement as one line that stands on its own in the format.
void append_line(ByteBuffer& out, const WrittenTerms& terms, Format format);

class StatementWriter {
 public:
  StatementWriter(Format format, Sink sink) : format_(format), sink_(std::move(sink)) {}

  void write(const WrittenTerms& terms) {
    if (is_terse(format_)) {
      write_grouped(terms);
    } else {
      append_line(block_, terms, format_);
    }
  }
  /// The same for a triple in N-Triples or N-Quads. `middle` is the predicate with a space at
  /// either end.
  void write_triple(const ByteBuffer& subject, const ByteBuffer& middle, const ByteBuffer& object) {
    constexpr std::array<char, 4> end{' ', '.', '\n'};
    char* out = block_.reserve(subject.size() + middle.size() + object.size() + end.size());
    out = object.copy_to(middle.copy_to(subject.copy_to(out)));
    std::memcpy(out, end.data(), end.size());
    block_.commit(out + end.size() - 1);
  }

  /// Writes what `append_line` has made.
  void write_line(std::string_view line);
  /// Turtle groups the statements whose subject is the same buffer. Call this before one changes.
  void end_group() {
    if (open_.subject != nullptr) close_subject();
    if (block_.size() >= block_size) flush();
  }
  void flush();

 private:
  /// Small enough to stay in the processor's cache until it is written.
  static constexpr std::size_t block_size = std::size_t{256} << 10U;

  void write_grouped(const WrittenTerms& terms);
  void close_subject();

  Format format_;
  Sink sink_;
  ByteBuffer block_;
  WrittenTerms open_;
};

}  // namespace rifd2rme
