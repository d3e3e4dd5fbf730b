// Turns the rows of a branch into solutions.
#pragma once

#include "algebra/execution/row_evaluator.hpp"
#include "sparql/live/branch_query.hpp"
#include "sparql/live/cursors.hpp"

namespace rifd2rme::live {

struct LiveOptions {
  bool skip_errors = false;
  std::function<void(const Query&)> trace;           ///< If set, it sees each SQL query.
  std::function<void(const Diagnostic&)> warn;       ///< If set, it gets the database's warnings.
  std::uint64_t max_facts = ReasonerLimits().facts;  ///< For recursive rules that make terms.
};

class BranchReader {
 public:
  /// It makes only the terms that are needed, or that have to be checked.
  BranchReader(const Branch& branch, const sparql::BasicPattern& pattern, const LookUp& look_up,
               const Dialect& dialect, sparql::Context& context);
  BranchReader(const BranchReader&) = delete;
  BranchReader& operator=(const BranchReader&) = delete;
  ~BranchReader() = default;

  /// `is_read_whole` if the caller is unlikely to stop early.
  bool run(Connection& connection, bool is_read_whole, const LiveOptions& options,
           const sparql::Solution& input, const sparql::Emit& emit);

 private:
  /// A term of a statement, and what the pattern has in its place.
  struct Term {
    std::size_t position = 0;
    const TermTemplate* form = nullptr;
    std::vector<const Field*> fields;           ///< For the holes of the form.
    sparql::TermId constant = sparql::unbound;  ///< The rule's.
    sparql::TermId wanted = sparql::unbound;    ///< The pattern's, which else has `variable`.
    sparql::Variable variable = 0;
    /// Neighbouring rows often agree. For a form with one hole: its last cell, and the term of
    /// that.
    std::string last_lexical;
    Datatype last_type = Datatype::other;
    sparql::TermId last_term = sparql::unbound;
  };
  struct Part {
    const Statement* statement;
    RowEvaluator evaluator;
    std::vector<const Expression*> lists;
    std::vector<Term> terms;
  };

  void match(std::size_t number, const sparql::Solution& so_far);
  bool bind_terms(Part& part, sparql::Solution& solution);
  /// Unbound for NULL.
  sparql::TermId term_of(Part& part, Term& term);
  static Result filled(const Term& term);

  sparql::Context* context_;

  BranchQuery query_;
  RowReader row_;
  std::vector<Part> parts_;
  std::vector<sparql::Solution> levels_;  ///< The solution after each part.
  std::vector<sparql::TermId> found_;     ///< The solutions of the current row, end to end.
  std::size_t found_count_ = 0;
  bool skips_errors_ = false;
};

}  // namespace rifd2rme::live
