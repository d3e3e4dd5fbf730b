// Gives the terms and variables of a query's tree their values and numbers.
#pragma once

#include <map>

#include "kb/support/diagnostics.hpp"
#include "kb/support/limits.hpp"
#include "sparql/parser/grammar.hpp"
#include "sparql/query.hpp"

namespace rifd2rme::sparql {

class TermReader {
 public:
  /// Variables and prefixes are entered in `query`. `known` serve where it declares none.
  TermReader(Source source, std::string base, const Prefixes& known, Query& query)
      : source_(std::move(source)), base_(std::move(base)), known_(&known), query_(&query) {}

  /// Takes BASE or PREFIX.
  void declare(const SyntaxNode& node);
  [[nodiscard]] const std::string& base() const { return base_; }

  /// An IRI or a literal.
  Value constant(const SyntaxNode& node);
  Variable variable(const SyntaxNode& node);
  PatternTerm slot(const SyntaxNode& node);
  /// A variable that the query cannot name.
  Variable fresh();
  [[nodiscard]] const std::string& name_of(Variable variable) const {
    return query_->names[variable];
  }

  using Names = std::map<std::string_view, Variable>;

  /// From here on, names stand for variables of their own, but for those of the `shared` nodes.
  /// Gives the names so far, for `restore`.
  Names hide_all_but(const std::vector<const SyntaxNode*>& shared);
  void restore(Names names) { variables_ = std::move(names); }

  void warn(const SyntaxNode& node, std::string message, std::string hint);
  void note_that_the_clock_is_read() { query_->reads_the_clock = true; }

  /// Counts one more part of the query. Evaluation recurses through them, so there is a limit.
  void count_part(const SyntaxNode& node);
  [[nodiscard]] Error error(const SyntaxNode& node, std::string message,
                            std::string hint = "") const;

 private:
  [[nodiscard]] std::string unescape(const SyntaxNode& node, std::string_view text) const;
  [[nodiscard]] Position position_of(const SyntaxNode& node) const;
  std::string expand(const SyntaxNode& node);

  Source source_;
  std::string base_;
  const Prefixes* known_;
  Query* query_;
  Names variables_;
  ReadingBudget budget_;
  std::size_t parts_ = 0;
};

}  // namespace rifd2rme::sparql
