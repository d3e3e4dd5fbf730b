// A query as the SPARQL algebra has it (SPARQL 1.1 Query, section 18).
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "engine/builtins/library.hpp"
#include "kb/namespaces.hpp"

namespace rifd2rme::sparql {

using Variable = std::size_t;
using Variables = std::set<Variable>;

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

struct Pattern;

struct Expression {
  enum class Kind : std::uint8_t {
    constant,
    variable,
    call,  ///< An error in an argument is an error of the call, and so is having no `function`.
    any,
    all,
    choice,
    coalesce,
    bound,
    in,
    exists,
    blank_node
  };
  Kind kind = Kind::constant;
  Value constant;
  Variable variable = 0;
  const Builtin* function = nullptr;
  std::vector<Expression> arguments;
  std::vector<Pattern> patterns;  ///< That of EXISTS.
};

struct Aggregate {
  enum class Kind : std::uint8_t { count, sum, average, min, max, sample, concatenation };
  Kind kind = Kind::count;
  bool is_distinct = false;
  std::optional<Expression> argument;  ///< None for `*`.
  std::string separator = " ";
  Variable result = 0;
};

/// A filter's demand that `variable RELATION constant`. A source may use it to skip solutions.
struct Restriction {
  Variable variable = 0;
  std::string relation;
  Value constant;
};

struct Pattern {
  enum class Kind : std::uint8_t {
    basic,      ///< `quads`
    path,       ///< `path` between the two `slots`
    join,       ///< Two `parts`
    left_join,  ///< Two `parts`, where all `expressions` hold
    minus,      ///< Two `parts`
    union_of,   ///< Any number of `parts`
    filter,     ///< One part, where all `expressions` hold
    graph,      ///< One part, in the graph of the one slot
    extend,     ///< One part, with `expressions` as `variables`
    values,     ///< `rows` for `variables`
    group,      ///< One part, by `expressions` as `variables`, with `aggregates`
    select      ///< One part, ordered by `expressions`, projected on `variables`, and sliced
  };
  Kind kind = Kind::basic;
  std::vector<Pattern> parts;
  std::vector<QuadPattern> quads;
  Path path;
  std::vector<PatternTerm> slots;
  std::vector<Expression> expressions;
  std::vector<Variable> variables;
  std::vector<std::vector<std::optional<Value>>> rows;
  std::vector<Aggregate> aggregates;
  std::vector<bool> is_descending;
  bool is_distinct = false;
  std::uint64_t offset = 0;
  std::uint64_t limit = UINT64_MAX;

  // What `analyse` adds.
  Variables certain;  ///< Those that every solution binds.
  Variables needed;   ///< Of a basic pattern's variables, those that the rest of the query uses.
  std::vector<Restriction> restrictions;
  bool is_summarised = false;  ///< Whether a basic pattern's solutions will be grouped.
  Variables summed;            ///< Those of its variables that only SUM and AVG use.
};

struct Query {
  enum class Form : std::uint8_t { select, ask, construct, describe };
  Form form = Form::select;
  Pattern pattern;                        ///< Of kind `select`.
  std::vector<std::string> names;         ///< Of the variables. Empty for one that is not written.
  std::vector<QuadPattern> construction;  ///< A blank node here is new for each solution.
  std::vector<Value> described;           ///< Besides the values of the projected variables.
  std::vector<Value> from;
  std::vector<Value> from_named;
  Prefixes prefixes;

  [[nodiscard]] bool makes_a_graph() const {
    return form == Form::construct || form == Form::describe;
  }
};

Variables variables_of(const std::vector<QuadPattern>& quads);
/// The variables that are in scope (section 18.2.1).
Variables scope_of(const Pattern& pattern);

/// Fills in what lets a query run faster.
void analyse(Query& query);

}  // namespace rifd2rme::sparql
