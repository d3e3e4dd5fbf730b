// What a run notices in the rows, counted so that each kind gives one warning.
#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <string>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

class Findings {
 public:
  struct Finding {
    std::string subject;  ///< Such as `table "t", column "c"`.
    std::string noun;     ///< What is counted.
    std::string consequence;
    Position position;
  };

  /// Counts of one finding from different parts of a scan add up. Another scan sees the same rows
  /// again, so one scan's count is reported: the greatest of those that read the table `directly`,
  /// else of those that join it.
  void add(const Finding& finding, const void* scan, std::uint64_t count,
           const std::string& example, bool directly = true);
  void report(Diagnostics& diagnostics) const;

 private:
  struct Tally {
    Finding finding;
    std::map<const void*, std::uint64_t> counts;
    std::string example;
    bool directly = false;
  };
  std::mutex mutex_;
  std::map<std::string, Tally> tallies_;
};

}  // namespace rifd2rme
