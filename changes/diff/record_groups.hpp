// Brings records with the same key together, within a bound on memory.
#pragma once

#include <functional>
#include <span>

#include "kb/support/spool.hpp"

namespace rifd2rme {

/// Records are dealt to temporary files by the hash of their key. A file that is too large to sort
/// in memory is dealt again.
class RecordGroups {
 public:
  using Visitor =
      std::function<void(std::string_view key, std::span<const std::string_view> records)>;

  explicit RecordGroups(std::size_t memory, unsigned depth = 0);

  void add(std::string_view key, std::string_view record);
  /// The records of a group are sorted. This leaves nothing.
  void take_all(const Visitor& visit);

 private:
  struct Partition {
    Spool blocks{0};
    std::string pending;
    std::size_t size = 0;
  };

  void take(Partition partition, const Visitor& visit) const;

  std::size_t memory_;
  unsigned depth_;
  std::vector<Partition> partitions_;
};

}  // namespace rifd2rme
