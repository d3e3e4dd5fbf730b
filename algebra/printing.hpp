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

/// `ATOM, TEST, not(...)`
std::string write_body(const Body& body);
/// `HEAD if BODY`
std::string write_data_rule(const DataRule& rule);
/// A line for each, with why it does not unfold.
std::string write_data_rules(std::span<const DataRule> rules);

}  // namespace rifd2rme
