// The embedded store: indexed quads in an SQLite file.
#pragma once

#include "changes/sync/target.hpp"
#include "database/sqlite/own_file.hpp"
#include "sparql/store/quad_batch.hpp"

namespace rifd2rme {

/// Opens a store's file. docs/stability.md describes its tables.
SqliteConnection open_store(const std::string& path, bool may_write);

class StoreWriter final : public SyncTarget {
 public:
  explicit StoreWriter(const std::string& path);

  std::optional<ChangesetId> place() override;
  void begin() override;
  void apply(Change change, const TermTexts& terms) override;
  void commit(const ChangesetId& id) override;

 private:
  /// 0 for the default graph, and -1 for a term that is not there.
  std::int64_t id_of(std::string_view term);
  void write_additions();

  SqliteConnection file_;
  SqliteStatement find_term_;
  SqliteStatement remove_quad_;
  SqliteStatement release_terms_;
  std::optional<ChangesetId> place_;
  std::optional<QuadBatch> additions_;
};

}  // namespace rifd2rme
