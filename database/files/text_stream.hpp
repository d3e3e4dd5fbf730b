// A data file as UTF-8, in chunks of whole records.
#pragma once

#include <unicode/ucnv.h>

#include <functional>
#include <optional>

#include "database/files/byte_stream.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// A part of a file's text.
struct TextChunk {
  std::string file;  ///< Its name.
  std::string text;
  LineAndColumn start;
  bool is_first = true;
  bool is_last = true;

  [[nodiscard]] Position position(std::size_t offset) const {
    return {std::make_shared<const SourceFile>(file, text, start), std::min(offset, text.size())};
  }
};

/// A carriage return counts where no line feed follows it.
std::size_t count_line_ends(std::string_view text);

class TextStream {
 public:
  /// Gives the size of the whole records with which a chunk starts, or 0 if it has none.
  using Cutter = std::function<std::size_t(const TextChunk&)>;

  static constexpr std::size_t usual_chunk = std::size_t{256} << 10U;
  static constexpr std::size_t usual_record_limit = std::size_t{256} << 20U;

  /// A byte-order mark decides the encoding. Else it is `encoding`, or UTF-8 if that is empty.
  TextStream(const DataFile& file, std::string encoding,
             std::size_t largest_record = usual_record_limit);

  /// Nothing after the last. Throws if a record is too large, or the bytes are no text.
  std::optional<TextChunk> next(const Cutter& cut);
  /// All that is left, which may be empty.
  TextChunk rest(std::size_t max_size);
  /// The start of what is left. It stays to be read.
  const TextChunk& peek();

 private:
  void read_more(std::size_t size);
  void choose_encoding(std::string_view start);
  void decode(std::string_view bytes);
  TextChunk take(std::size_t size);

  std::unique_ptr<ByteStream> bytes_;
  std::string encoding_;
  std::size_t largest_record_;
  Handle<UConverter, ucnv_close> from_;  ///< Null for UTF-8.
  Handle<UConverter, ucnv_close> to_;
  TextChunk pending_;  ///< It is the last once all bytes are read.
  bool has_begun_ = false;
  bool has_ended_ = false;
};

/// A cutter for records that are lines.
std::size_t size_of_whole_lines(const TextChunk& chunk);

}  // namespace rifd2rme
