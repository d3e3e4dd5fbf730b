// Expressions and trees as text.
#pragma once

#include <functional>

#include "algebra/plan.hpp"

namespace rifd2rme {

/// How the leaves and the functions of an expression are written.
struct Notation {
  std::function<std::string(const Expression&)> cell;
  std::function<std::string(const Value&)> constant;
  std::function<std::string(const std::string& iri)> function;
};

std::string write_expression(const Expression& expression, const Notation& notation);
/// As `show plan` has it.
std::string write_expression(const Expression& expression);
/// A line for each node, with its inputs indented beneath it.
std::string write_tree(const Node& tree, std::size_t depth = 0);
std::string write_construct(const Construct& construct, std::size_t depth = 0);
/// Their union.
std::string write_constructs(const Constructs& constructs);

}  // namespace rifd2rme
