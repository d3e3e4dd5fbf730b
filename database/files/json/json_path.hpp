// JSONPath (RFC 9535): a query, its parser, and the nodes that it selects.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "database/files/json/json_tree.hpp"

namespace rifd2rme {

struct JsonFilter;

/// `'name'`
struct NameSelector {
  std::string name;
};
/// `*`
struct WildcardSelector {};
/// `-1`
struct IndexSelector {
  std::int64_t index = 0;
};
/// `1:10:2`
struct SliceSelector {
  std::optional<std::int64_t> start;
  std::optional<std::int64_t> end;
  std::int64_t step = 1;
};
/// `?@.price < 10`
using FilterSelector = std::shared_ptr<const JsonFilter>;

using JsonSelector =
    std::variant<NameSelector, WildcardSelector, IndexSelector, SliceSelector, FilterSelector>;

/// `[selector, ...]` or `..[selector, ...]`
struct JsonSegment {
  std::vector<JsonSelector> selectors;
  bool descends = false;

  /// Null unless it selects among the children, by one selector of this kind.
  template <typename Selector>
  [[nodiscard]] const Selector* only() const {
    return descends || selectors.size() != 1 ? nullptr : std::get_if<Selector>(selectors.data());
  }
};

using JsonNodes = std::vector<const JsonNode*>;

struct JsonPath {
  std::vector<JsonSegment> segments;
  bool is_relative = false;      ///< In a filter, it starts with `@`.
  bool filters_by_root = false;  ///< A filter in it has `$`.

  /// Appends the nodes. `root` is what `$` means in a filter.
  void select(const JsonNode& start, const JsonNode& root, JsonNodes& found) const;
};

/// A part of a filter's expression.
struct JsonFilter {
  enum class Operator : std::uint8_t {
    any,
    all,
    negation,
    equal,
    less,
    length,
    count,
    match,
    search,
    value
  };
  struct Literal {
    JsonNode::Kind kind = JsonNode::Kind::null;
    std::string text;
  };

  std::variant<Operator, Literal, JsonPath> head;
  std::vector<JsonFilter> operands;
};

/// Also takes what older mappings have: no `$` at the start, `.[` for `[`, and any name after a
/// dot. The error names the character.
JsonPath parse_json_path(std::string_view text);

}  // namespace rifd2rme
