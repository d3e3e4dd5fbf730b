// Turns the rows of one scan into facts of the fixpoint.
#pragma once

#include <deque>

#include "algebra/fixpoint/tuple_store.hpp"
#include "mapper/export/scan_runner.hpp"

namespace rifd2rme {

class InputReader {
 public:
  /// Told of each triple, with its statement.
  using Observer = std::function<void(const std::vector<fixpoint::TermId>&, const Statement&)>;

  /// `observe` may be empty.
  InputReader(const Scan& scan, const RowReader& row, RunContext& context,
              fixpoint::TupleStore& store, Observer observe);

  /// Inserts the facts of the reader's current row.
  void read_row();
  /// Call it after the last row. Gives the rules that put a literal where RDF allows none.
  std::set<const ExecutableRule*> finish();

 private:
  /// A term that statements share is looked up once a row, and not at all if it is the last row's.
  struct SharedTerm {
    const Expression* expression = nullptr;
    PreparedTerm prepared;
    fixpoint::TermId last = 0;
    bool is_current = false;
  };
  struct PreparedFact {
    const Statement* statement = nullptr;
    const fixpoint::TableFamily* family = nullptr;
    fixpoint::TupleTable* table = nullptr;  ///< Null if its constants do not decide.
    std::vector<fixpoint::TermId> terms;    ///< It keeps the constants from row to row.
    std::vector<std::pair<std::size_t, SharedTerm*>> open_terms;
    std::vector<const Field*> guards;
    bool has_other_tests = false;
    std::vector<const Expression*> lists;
    std::uint64_t skipped = 0;
    DataFault first_skipped;
  };

  SharedTerm& shared(const Expression& term);
  /// 0 for NULL.
  fixpoint::TermId term_of(SharedTerm& term);
  void read_fact(PreparedFact& fact);
  void fail(PreparedFact& fact, const Error& error) const;

  const RowReader* row_;
  RunContext* context_;
  fixpoint::TupleStore* store_;
  Observer observe_;
  fixpoint::Inserter inserter_;
  RowEvaluator evaluator_;
  Abbreviations no_abbreviations_;
  std::deque<SharedTerm> terms_;
  std::unordered_map<Expression, SharedTerm*, ExpressionHash> known_terms_;
  std::vector<PreparedFact> facts_;
  std::set<const ExecutableRule*> beyond_rdf_;
  std::size_t faulty_term_ = 0;
};

}  // namespace rifd2rme
