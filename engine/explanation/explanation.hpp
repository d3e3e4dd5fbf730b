// A tree of reasons, and its forms for people.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "kb/support/source.hpp"

namespace rifd2rme {

/// Variables or columns, each with its value as it is shown.
using NamedValues = std::vector<std::pair<std::string, std::string>>;

/// The written rule or the triples map that an executable rule comes from.
struct RuleOwner {
  std::string_view kind;
  std::string name;  ///< It may be empty.
  Position position;
  Position part;  ///< Of the action, or of the class or the predicate in the triples map.
};

struct Explanation {
  std::string_view kind;  ///< docs/explaining.md lists them.
  std::string text;
  Position position;
  NamedValues values;
  std::vector<Explanation> children;
  /// The number of a firing. One that comes twice has its children only the first time.
  std::size_t firing = 0;
  std::string readable;           ///< What people are shown in place of `text`, unless it is empty.
  std::vector<std::size_t> used;  ///< Of a row: which of the values its rule reads.
  std::optional<RuleOwner> owner;  ///< Of an executable rule.

  [[nodiscard]] const std::string& shown() const { return readable.empty() ? text : readable; }
  Explanation& add(Explanation child) { return children.emplace_back(std::move(child)); }
};

/// `a=1, b=2`
std::string write_values(const NamedValues& values);
/// `FILE:LINE`
std::string write_place(const Position& position);

/// Lines that are longer than `width` are broken.
std::string write_tree(const Explanation& root, std::size_t width = SIZE_MAX);
/// For Graphviz.
std::string write_dot(const Explanation& root);

}  // namespace rifd2rme
