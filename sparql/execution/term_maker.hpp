// Makes a rule's term of the current row.
#pragma once

#include "algebra/execution/row_evaluator.hpp"
#include "algebra/term_template.hpp"
#include "sparql/sources/quad_source.hpp"

namespace rifd2rme::sparql {

/// A row of a branch, as its expressions see it.
struct CurrentRow {
  const RowReader* reader = nullptr;
  RowEvaluator* evaluator = nullptr;
  TermDictionary* dictionary = nullptr;
  bool skips_errors = false;
};

/// For an error that a row gives in the statement.
Error data_error(const Statement& statement, const Error& error);

class TermMaker {
 public:
  /// `term` is a `MappedTerm`, and must outlive this.
  TermMaker(const Expression& term, const CurrentRow& row);

  /// False if it has no value. Throws at a data error, unless those are skipped.
  bool make(Value& made);

 private:
  /// A short way to a template's term. False where the evaluator has to judge the cells.
  bool fill(Value& made) const;

  const Expression* term_;
  const CurrentRow* row_;
  const TermTemplate* form_;
  std::vector<const Field*> fields_;  ///< For the holes of the form.
};

}  // namespace rifd2rme::sparql
