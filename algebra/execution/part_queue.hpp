// Hands out the work of a plan to threads, one range of one table at a time.
#pragma once

#include <mutex>

#include "algebra/execution/key_set.hpp"

namespace rifd2rme {

/// What the parts of one scan share.
struct OpenScan {
  const Scan* scan = nullptr;
  std::vector<KeySet> keys;  ///< One for each of the scan's references.
};

struct Part {
  std::shared_ptr<const OpenScan> of;
  sql::Expressions range;  ///< Conditions on `t0`.
  std::size_t block = 0;   ///< Of the scan's stored rows, if it has them.
};

class PartQueue {
 public:
  /// Throws, before any row is read, if a table may not be read.
  PartQueue(const ScanPlan& plan, Database& database, std::size_t threads);

  /// Nothing once all is handed out. `reader` is the calling thread's, and has no open cursor.
  std::optional<Part> next(Reader& reader);

 private:
  struct Cuts {
    sql::Expressions pages;      ///< If empty, the table is cut by its key.
    std::uint64_t rows = 0;      ///< The rows of one range of the key, or 0 for all.
    std::uint64_t all_rows = 0;  ///< Those of the table, if a shard takes its range.
  };

  static Cuts choose_cuts(const Scan& scan, Database& database, std::size_t threads);
  void open_next(Reader& reader);
  std::optional<Part> next_of_current(Reader& reader);

  const ScanPlan* plan_;
  const Dialect* dialect_;
  std::vector<Cuts> cuts_;
  std::mutex mutex_;
  std::size_t opened_ = 0;
  std::shared_ptr<const OpenScan> current_;
  std::optional<KeyRanges> ranges_;
  std::size_t given_ = 0;
};

}  // namespace rifd2rme
