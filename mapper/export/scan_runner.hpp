// Turns the rows of one scan into statements.
#pragma once

#include <array>
#include <deque>
#include <map>
#include <unordered_map>
#include <utility>
#include <vector>

#include "algebra/execution/row_evaluator.hpp"
#include "algebra/execution/statement_set.hpp"
#include "mapper/export/export.hpp"
#include "mapper/export/prepared_term.hpp"
#include "mapper/export/recent_cells.hpp"

namespace rifd2rme {

/// A statement that could not be made of a row.
struct DataFault {
  const Statement* statement = nullptr;
  std::size_t term = 0;
  std::string text;  ///< Names the row and the cause.

  [[nodiscard]] Error error() const;
  /// What is reported where it is skipped.
  [[nodiscard]] Findings::Finding finding() const;
};

/// What the scans of a run share.
struct RunContext {
  RunOptions options;
  Abbreviations abbreviations;
  StatementSet seen;
  Findings findings;
  Shard shard;
  /// If set, it is told of each statement with each rule that makes it, from any thread.
  std::function<void(const WrittenTerms&, const Statement&)> observe;
  /// If set, it gets the faults of the data, which are then neither thrown nor counted.
  std::function<void(const DataFault&)> take_fault;
};

/// Whether a statement that goes by its hash belongs to this shard.
bool is_of_shard(std::string_view line, const Shard& shard);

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
  void add_findings(Findings& findings) const;

 private:
  struct PreparedStatement {
    const Statement* statement = nullptr;
    std::vector<const PreparedTerm*> terms;
    WrittenTerms bytes;
    /// The terms with no abbreviation, by which duplicates are known.
    WrittenTerms key;
    std::vector<const Expression*> lists;
    /// Set if it is a triple with a constant predicate that goes straight into the output as a
    /// line.
    const PreparedTerm* subject = nullptr;
    const PreparedTerm* object = nullptr;
    ByteBuffer middle;  ///< That predicate, between spaces.
    RecentCells recent;
    std::vector<const Field*> guards;  ///< The cells that the filter only wants to have a value.
    bool is_plain = false;  ///< Whether it has no other test, no lists and no error to raise.
  };
  struct Tally {
    std::uint64_t count = 0;
    std::string first;
  };

  const PreparedTerm& prepare(const Expression& term, bool abbreviated, bool is_predicate);
  WrittenTerms prepare_terms(const Statement& statement, bool abbreviated,
                             std::vector<const PreparedTerm*>& terms);
  void prepare_line(PreparedStatement& prepared);
  void write_statement(PreparedStatement& prepared);
  void write_with_care(const PreparedStatement& prepared);
  void write_choice(const PreparedStatement& prepared);
  bool evaluate(const Statement& statement);
  void write(const WrittenTerms& bytes, const WrittenTerms& key, const Statement& statement);
  void note_relative_iri(const Statement& statement, std::size_t position);
  void fail(const Statement& statement, const Error& error);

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
  std::vector<PreparedStatement> statements_;
  std::array<ByteBuffer, 4> evaluated_;
  ByteBuffer line_;
  std::map<const RuleSource*, std::pair<DataFault, std::uint64_t>>
      skipped_;  ///< The first, and how many.
  std::map<const Expression*, Tally> relative_iris_;
  std::uint64_t written_ = 0;
  bool keeps_by_hash_;
  std::size_t faulty_term_ = 0;
};

}  // namespace rifd2rme
