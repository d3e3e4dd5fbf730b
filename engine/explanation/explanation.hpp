// A tree of reasons, and its forms for people.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "kb/support/source.hpp"

namespace rifd2rme {

/// Variables or columns, each with its value as it is shown.
using NamedValues = std::vector<std::pair<std::string, std::string>>;

struct Explanation {
  std::string_view kind;  ///< docs/explaining.md lists them.
  std::string text;
  Position position;
  NamedValues values;
  std::vector<Explanation> children;
  /// The number of a firing. One that comes twice has its children only the first time.
  std::size_t firing = 0;

  Explanation& add(Explanation child) { return children.emplace_back(std::move(child)); }
};

/// `a=1, b=2`
std::string write_values(const NamedValues& values);
/// `FILE:LINE`
std::string write_place(const Position& position);

std::string write_tree(const Explanation& root);
/// For Graphviz.
std::string write_dot(const Explanation& root);

}  // namespace rifd2rme
