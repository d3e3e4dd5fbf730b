// The grammar of SPARQL 1.1 Query (section 19.8), on PEGTL. It gives a tree of what is written.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "kb/support/source.hpp"

namespace rifd2rme::sparql {

/// The productions that leave a node.
enum class Syntax : std::uint8_t {
  query,
  word,  ///< A keyword or a sign that matters.
  base,
  prefix,
  select_clause,
  binding,  ///< An expression and its variable.
  construct_template,
  describe_clause,
  dataset_clause,
  group_clause,
  having_clause,
  order_clause,
  order_condition,
  limit,
  offset,
  values,
  list,  ///< The variables of VALUES, a row of it, or the right side of IN.
  group_pattern,
  subselect,
  union_of,
  optional,
  minus,
  graph,
  service,
  filter,
  triples,     ///< A subject and its properties.
  property,    ///< A verb and its objects.
  anonymous,   ///< `[ ... ]`
  collection,  ///< `( ... )`
  path_alternative,
  path_sequence,
  path_element,
  path_negation,
  disjunction,
  conjunction,
  relation,
  arithmetic,  ///< Operands with a sign between each two.
  unary,
  call,
  exists,
  variable,
  iri,
  prefixed_name,
  blank_node,
  literal,
  string,
  language,
  number
};

struct SyntaxNode {
  Syntax kind = Syntax::query;
  std::string_view text;
  std::vector<SyntaxNode> children;

  /// The first child of that kind, or null.
  [[nodiscard]] const SyntaxNode* find(Syntax wanted) const;
  /// Whether a child is this sign, or this keyword in any case.
  [[nodiscard]] bool has_word(std::string_view upper_case) const;
};

/// The tree points into the source's text.
SyntaxNode parse_syntax(const Source& source);

}  // namespace rifd2rme::sparql
