// Quads that wait to be added to the store. Its trees take many entries in their own order several
// times as fast as they take each as it comes.
#pragma once

#include <array>

#include "changes/sync/target.hpp"
#include "database/sqlite/connection.hpp"
#include "sparql/execution/packed_solutions.hpp"

namespace rifd2rme {

class QuadBatch {
 public:
  QuadBatch();

  void add(const TermTexts& terms);
  [[nodiscard]] bool is_full() const;

  /// Adds the terms and the quads that the store lacks. The batch is of no use afterwards.
  void write(const SqliteConnection& store);

 private:
  /// The store's id for each of `terms_`.
  [[nodiscard]] std::vector<std::int64_t> write_terms(const SqliteConnection& store) const;

  sparql::Budget budget_;
  sparql::Claim claim_{budget_};
  sparql::PackedSet terms_{claim_};  ///< The first is the empty name of the default graph.
  std::vector<std::array<std::uint32_t, 4>> quads_;
};

}  // namespace rifd2rme
