// JSON as a tree, read by simdjson. A number keeps its spelling, and so its precision.
#pragma once

#include <cstdint>
#include <memory>

#include "database/files/text_stream.hpp"

namespace rifd2rme {

struct JsonChildren;

/// The nodes of a tree lie in one array, each before its descendants.
struct JsonNode {
  enum class Kind : std::uint8_t { null, boolean, number, string, array, object };

  Kind kind = Kind::null;
  std::uint32_t nodes = 1;  ///< Itself and its descendants.
  std::size_t offset = 0;   ///< In its chunk.
  std::string_view key;     ///< Its name in an object.
  std::string_view
      text;  ///< Of a string with no quotes or escapes, and of another scalar as it is written.

  [[nodiscard]] bool is_container() const { return kind >= Kind::array; }
  [[nodiscard]] JsonChildren children() const;
  /// The last of that name, or null.
  [[nodiscard]] const JsonNode* member(std::string_view name) const;
};

struct JsonChildren {
  struct Iterator {
    const JsonNode* node = nullptr;

    const JsonNode& operator*() const { return *node; }
    void operator++() { node += node->nodes; }
    bool operator==(const Iterator&) const = default;
  };

  Iterator first;
  Iterator last;

  [[nodiscard]] Iterator begin() const { return first; }
  [[nodiscard]] Iterator end() const { return last; }
};

inline JsonChildren JsonNode::children() const { return {{this + 1}, {this + nodes}}; }

class JsonParser {
 public:
  static constexpr std::size_t deepest_nesting = 500;

  JsonParser();
  JsonParser(const JsonParser&) = delete;
  JsonParser& operator=(const JsonParser&) = delete;
  ~JsonParser();

  /// Reads the one value that this part of the chunk has. The tree points into the chunk, whose
  /// text gains spare capacity, and lasts until the next call.
  const JsonNode& parse(TextChunk& chunk, std::size_t offset = 0,
                        std::size_t size = std::string::npos);

 private:
  class Builder;
  std::unique_ptr<Builder> builder_;
};

/// The size of the number (RFC 8259, section 6) with which the text starts, or 0.
std::size_t size_of_json_number(std::string_view text);

/// With no spaces.
void append_json(std::string& out, const JsonNode& node);

}  // namespace rifd2rme
