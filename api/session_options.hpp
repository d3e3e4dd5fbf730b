// What a session is told besides its mapping.
#pragma once

#include "algebra/execution/parallel_scan.hpp"
#include "database/database.hpp"
#include "database/key_ranges.hpp"
#include "kb/support/cancellation.hpp"
#include "mapper/loading/mapping.hpp"
#include "mapper/lowering/rewrites.hpp"

namespace rifd2rme {

struct SessionOptions {
  std::optional<std::string> source;           ///< The database. Else the mapping's own.
  std::optional<std::string> fallback_source;  ///< For a mapping that names none.
  std::optional<std::string> base;             ///< Else the mapping's own, else `default_base`.
  std::optional<std::string> fallback_base;    ///< For a mapping that names none.
  DatabaseOptions database;
  ImportFiles imports;
  Drafts drafts;
  Inference inference;
  ReasonerLimits limits;
  Rewrites rewrites;
  std::size_t memory = std::size_t{96} << 20U;
  Shard shard;
  bool skip_errors = false;  ///< Leave out the statements that have a data error.
  std::size_t threads = 1;
  /// If set, it can stop the work from another thread. It must outlive the session.
  Cancellation* cancellation = nullptr;
  Progress* progress = nullptr;  ///< If set, it is kept up to date. It must outlive the session.
  Printer print;                 ///< If set, it gets the text of act:print.
};

}  // namespace rifd2rme
