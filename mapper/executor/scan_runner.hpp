// Turns the rows of one scan into statements.
#pragma once

#include <array>
#include <deque>
#include <map>
#include <unordered_map>
#include <utility>
#include <vector>

#include "mapper/executor/executor.hpp"
#include "mapper/executor/prepared_term.hpp"
#include "mapper/executor/provenance.hpp"
#include "mapper/executor/row_evaluator.hpp"
#include "mapper/executor/statement_set.hpp"

namespace rifd2rme {

/// What the scans of a run share.
struct RunContext {
  RunOptions options;
  Abbreviations abbreviations;
  StatementSet seen;
  Findings findings;
  Shard shard;
  Provenance* provenance = nullptr;
};

/// Statements as N-Quads, with no duplicates removed.
struct CollectedLines {
  ByteBuffer once;
  ByteBuffer repeating;  ///< Those of the rules that may repeat a statement.
};

class ScanRunner {
 public:
  /// The statements go to `writer` or, if that is null, to `lines`.
  ScanRunner(const Scan& scan, RowReader& row, RunContext& context, StatementWriter* writer,
             CollectedLines* lines = nullptr);

  /// Writes the statements of the reader's current row.
  void write_row();
  /// How many it has written since the last call.
  std::uint64_t take_count() { return std::exchange(written_, 0); }
  /// Adds the errors that were skipped, and the IRIs that are unlikely to be meant.
  void add_findings() const;

 private:
  struct Rule {
    const Statement* statement = nullptr;
    std::vector<const PreparedTerm*> terms;
    WrittenTerms bytes;
    /// The terms with no abbreviation, by which duplicates are known.
    WrittenTerms key;
    std::vector<const Expression*> lists;
    bool is_plain = false;  ///< Whether it has no filter, no lists and no error to raise.
  };
  struct Tally {
    std::uint64_t count = 0;
    std::string first;
  };

  const PreparedTerm& prepare(const Expression& term, bool abbreviated, bool is_predicate);
  WrittenTerms prepare_terms(const Statement& statement, bool abbreviated,
                             std::vector<const PreparedTerm*>& terms);
  void write_with_care(const Rule& rule);
  void write_choice(const Rule& rule);
  bool evaluate(const Statement& statement);
  void write(const WrittenTerms& bytes, const WrittenTerms& key, const Statement& statement);
  void note_relative_iri(const Statement& statement, std::size_t place);
  void fail(const Statement& statement, const Error& error);

  const Scan* scan_;
  RowReader* row_;
  RunContext* context_;
  StatementWriter* writer_;
  CollectedLines* lines_;
  RowEvaluator evaluator_;
  Abbreviations no_abbreviations_;
  std::deque<PreparedTerm> terms_;
  struct Known {
    const Expression* term;
    bool abbreviated;
    const PreparedTerm* prepared;
  };
  std::unordered_multimap<std::size_t, Known> known_terms_;
  std::vector<PreparedTerm*> filled_;
  std::vector<Rule> rules_;
  std::array<ByteBuffer, 4> evaluated_;
  ByteBuffer line_;
  std::map<const RuleSource*, Tally> skipped_;
  std::map<const Expression*, Tally> relative_iris_;
  std::uint64_t written_ = 0;
  bool keeps_by_hash_;
  std::size_t faulty_term_ = 0;
};

}  // namespace rifd2rme
