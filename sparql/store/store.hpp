// The embedded store: indexed quads in an SQLite file.
#pragma once

#include "changes/sync/target.hpp"
#include "database/sqlite/own_file.hpp"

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
  /// 0 for the default graph, and -1 for a term that is not there and is not to be added.
  std::int64_t id_of(std::string_view term, std::size_t place, bool adds);

  SqliteConnection file_;
  SqliteStatement find_term_;
  SqliteStatement add_term_;
  SqliteStatement add_quad_;
  SqliteStatement remove_quad_;
  SqliteStatement release_terms_;
  std::optional<ChangesetId> place_;
  /// For each place of a quad, the last term there, which is often the next one too.
  std::array<std::pair<std::string, std::int64_t>, 4> recent_;
};

}  // namespace rifd2rme
