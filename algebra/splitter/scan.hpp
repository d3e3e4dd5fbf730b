// The splitter, and the physical operator that it makes. The database does all of a construct's
// tree but its key tests. Those, the statements' own filters and the terms are left to us.
#pragma once

#include "algebra/facts/data_facts.hpp"
#include "algebra/plan.hpp"
#include "database/key_ranges.hpp"

namespace rifd2rme {

/// A join whose outcome is looked at row by row: a key test, or one along a foreign key.
struct Reference {
  ColumnRef key;     ///< The first column that is joined on.
  Expressions from;  ///< The earlier columns.
  bool is_foreign_key = false;
  std::optional<IntegerRange> tested_keys;        ///< For a key test.
  std::shared_ptr<const StoredRows> stored_keys;  ///< If set, they are read from here.
};

struct Scan {
  Construct construct;
  const Table* table = nullptr;  ///< The first. Null if the one row needs no query.
  sql::Select select;
  Expressions selected;  ///< A cell for each column of the result.
  std::vector<Reference> references;
  /// If set, the rows are read from here and not by the query.
  std::shared_ptr<const StoredRows> stored_rows;
  /// Whether conditions on `t0` can cut it into parts.
  bool can_be_cut = false;
  /// Whether each joined row is found through an index. If not, every part pays for the whole join.
  bool has_indexed_joins = true;
  bool feeds_fixpoint = false;  ///< Its statements are not written, but are the fixpoint's inputs.

  /// The query, for the rows that also meet these conditions.
  [[nodiscard]] Query query(const Dialect& dialect, const sql::Expressions& conditions = {}) const;
};

struct ScanPlan {
  std::vector<Scan> scans;
  Shard shard;
  Fixpoint fixpoint;
};

struct SplitOptions {
  const DataFacts* facts = nullptr;  ///< It may have the rows of an opaque query.
  Expressions last_cells;            ///< To be selected after all others.
  /// Also select the key of the first table, for messages, and both ends of each foreign key that
  /// is followed, to notice missing rows.
  bool watches_rows = true;
  /// Have rows with one key of the first table come together, where that is simple.
  bool sorts_by_key = false;
};

Scan split(Construct construct, const Dialect& dialect, const SplitOptions& options = {});
/// The query, with the work of each pass in comments.
std::string write_script(const Scan& scan, const Dialect& dialect);
/// All queries in that form.
std::string write_script(const ScanPlan& plan, const Dialect& dialect);

}  // namespace rifd2rme
