// A query as a tree of SPARQL's operators (SPARQL 1.1 Query, section 18). Their expressions are
// those of the algebra. The parser makes the tree, `rewrite` leaves fewer kinds of operator in it,
// and the planner puts trees of the algebra in the place of all that the database can do.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "algebra/expression.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme::sparql {

using Variable = std::size_t;
using Variables = std::set<Variable>;

/// A term, or nothing, for each variable of the query.
using Solution = std::vector<Result>;

/// A term or a variable.
struct PatternTerm {
  std::optional<Value> constant;
  Variable variable = 0;
};

/// Subject, predicate, object and, outside the default graph, the graph.
using QuadPattern = std::vector<PatternTerm>;

struct Path {
  enum class Kind : std::uint8_t {
    link,
    other_link,  ///< By any property but those of `parts`.
    inverse,
    sequence,
    alternative,
    zero_or_one,
    zero_or_more,
    one_or_more
  };

  Kind kind = Kind::link;
  Value property;
  std::vector<Path> parts;
};

/// `expression AS ?variable`
struct Assignment {
  Variable variable = 0;
  Expression expression;
};

struct SortKey {
  Expression expression;
  bool is_descending = false;
};

struct SetFunction {
  enum class Kind : std::uint8_t { count, sum, average, min, max, sample, concatenation };

  Kind kind = Kind::count;
  bool is_distinct = false;
  std::optional<Expression> argument;  ///< None for `*`.
  std::string separator = " ";
  Variable result = 0;

  /// An unbound variable is passed over, as NULL is in SQL. Any other error spoils a total.
  bool is_spoilt_by_errors = false;

  /// Where the database has grouped some rows already, a solution stands for as many as `count`
  /// says. If it binds `total`, that is the sum of their arguments.
  std::optional<Variable> count;
  std::optional<Variable> total;
};

struct Branch;

namespace op {

// Leaves.

/// With no quads, it has the one solution that binds nothing.
struct Basic {
  std::vector<QuadPattern> quads;
};

struct PathBetween {
  Path path;
  PatternTerm start;
  PatternTerm end;
};

struct Values {
  std::vector<Variable> variables;
  std::vector<std::vector<Result>> rows;
};

/// One solution, with the terms that a lateral join has at hand for these variables.
struct Outer {
  Variables variables;
  Variables certain;
};

/// The solutions that one SQL query gives.
struct Rows {
  std::shared_ptr<Branch> branch;
};

/// The matches of a quad in an ontology or a fixpoint, which are in memory.
struct Held {
  QuadPattern quad;
};

// Operators with one input.

struct Filter {
  Expressions tests;
};

struct Extend {
  std::vector<Assignment> assignments;
};

struct Graph {
  PatternTerm name;
};

/// A second input has the same solutions. It is read if the database could not add up the first.
struct Group {
  std::vector<Assignment> keys;
  std::vector<SetFunction> functions;
  Variables named;  ///< Those that tell solutions apart for `COUNT(DISTINCT *)`.
};

struct Order {
  std::vector<SortKey> keys;
  std::optional<std::uint64_t> limit;  ///< Only so many of the first solutions are wanted.
};

/// The variables that it hides are used nowhere outside it.
struct Project {
  std::vector<Variable> variables;
};

/// Each combination of terms for these variables once. It hides the others.
struct Distinct {
  Variables variables;
  bool keeps_order = false;
};

struct Slice {
  std::uint64_t offset = 0;
  std::optional<std::uint64_t> limit;
};

// Operators with more.

/// Two solutions match if they are compatible, and together pass the tests.
struct Join {
  enum class Kind : std::uint8_t {
    inner,
    left,   ///< OPTIONAL
    minus,  ///< As `anti`, but a match must share a variable.
    semi,   ///< The first input's solutions that have a match.
    anti,   ///< Those that have none.
    mark,   ///< All of them, with whether they have one as the variable `mark`. That is EXISTS.
  };

  Kind kind = Kind::inner;
  Expressions tests;
  Variable mark = 0;
  bool is_lateral = false;  ///< The second input is run for each solution of the first.

  [[nodiscard]] bool only_tests() const { return kind != Kind::inner && kind != Kind::left; }
};

/// With no inputs, it has no solution.
struct Union {};

/// Each solution of the first input, with each node `to` that its node `from` leads to. The
/// solutions of the second input are the edges.
struct Reach {
  Variable from = 0;
  Variable to = 0;
  Variable edge_start = 0;
  Variable edge_end = 0;
  bool includes_start = false;
  bool repeats = true;
};

}  // namespace op

struct Pattern {
  std::variant<op::Basic, op::PathBetween, op::Values, op::Outer, op::Rows, op::Held, op::Filter,
               op::Extend, op::Graph, op::Group, op::Order, op::Project, op::Distinct, op::Slice,
               op::Join, op::Union, op::Reach>
      operation;
  std::vector<Pattern> inputs;

  /// Null if it is another operator.
  template <typename Operation>
  [[nodiscard]] const Operation* as() const {
    return std::get_if<Operation>(&operation);
  }
  template <typename Operation>
  Operation* as() {
    return std::get_if<Operation>(&operation);
  }
};

template <typename Operation, typename... Inputs>
Pattern pattern_of(Operation operation, Inputs... inputs) {
  Pattern whole{std::move(operation)};
  (whole.inputs.push_back(std::move(inputs)), ...);
  return whole;
}

// Each of these gives the input itself where the operator would do nothing.

Pattern joined(Pattern left, Pattern right);
Pattern filtered(Pattern input, Expressions tests);
Pattern union_of(std::vector<Pattern> inputs);

Expression variable_named(Variable variable);

struct Query {
  enum class Form : std::uint8_t { select, ask, construct, describe };

  Form form = Form::select;
  Pattern pattern;
  std::vector<Variable> projected;
  std::vector<std::string> names;         ///< Of the variables. Empty for one that is not written.
  std::vector<QuadPattern> construction;  ///< A blank node here is new for each solution.
  std::vector<Value> described;           ///< Besides the values of the projected variables.
  std::vector<Value> from;
  std::vector<Value> from_named;
  Prefixes prefixes;
  std::vector<Diagnostic> warnings;
  bool reads_the_clock = false;

  [[nodiscard]] bool makes_a_graph() const {
    return form == Form::construct || form == Form::describe;
  }
};

}  // namespace rifd2rme::sparql
