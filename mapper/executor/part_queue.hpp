// Hands out the work of a plan to threads, one range of one table at a time.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "mapper/executor/key_set.hpp"
#include "mapper/planner/sql.hpp"

namespace rifd2rme {

/// What the parts of one scan share.
struct OpenScan {
  const Scan* scan = nullptr;
  ScanQuery query;
  std::vector<KeySet> keys;  ///< One for each row of the scan.
};

struct Part {
  std::shared_ptr<const OpenScan> of;
  std::string range;  ///< An SQL condition, or empty for all rows.
};

class PartQueue {
 public:
  /// Throws, before any row is read, if a table may not be read.
  PartQueue(const Plan& plan, Database& database, std::size_t threads);

  /// Nothing once all is handed out. `reader` is the calling thread's, and has no open cursor.
  std::optional<Part> next(Reader& reader);

 private:
  struct Cuts {
    std::vector<std::string> pages;  ///< If empty, the table is cut by its key.
    std::uint64_t rows = 0;          ///< The rows of one range of the key, or 0 for all.
  };

  static Cuts choose_cuts(const Scan& scan, Database& database, std::size_t threads);
  void open_next(Reader& reader);
  std::optional<std::string> next_range(Reader& reader);

  const Plan* plan_;
  const Dialect* dialect_;
  std::vector<Cuts> cuts_;
  std::mutex mutex_;
  std::size_t opened_ = 0;
  std::shared_ptr<const OpenScan> current_;
  std::optional<KeyRanges> ranges_;
  std::size_t given_ = 0;
};

}  // namespace rifd2rme
