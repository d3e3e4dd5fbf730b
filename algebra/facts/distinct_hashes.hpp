// Tells whether hashes all differ, within a bound on memory.
#pragma once

#include <cstdint>
#include <vector>

#include "kb/support/file_descriptor.hpp"

namespace rifd2rme {

/// Hashes are held in a table until that is full. Then they are dealt to temporary files by their
/// highest bits, and each file is checked by itself at the end.
class DistinctHashes {
 public:
  explicit DistinctHashes(std::size_t memory, unsigned bits_used = 0)
      : memory_(memory), bits_used_(bits_used) {}

  /// False if it is known by now that two are the same.
  bool add(std::uint64_t hash);
  /// After the last `add`.
  bool are_all_distinct();

 private:
  struct Partition {
    FileDescriptor file = FileDescriptor::temporary();
    std::vector<std::uint64_t> pending;
    void flush();
  };

  /// Looks up the hashes that wait. In batches, their cache misses overlap.
  bool insert_waiting();
  bool insert(std::uint64_t hash);
  void make_room();
  void put_aside(std::uint64_t hash);

  std::size_t memory_;
  unsigned bits_used_;  ///< The highest bits, in which all hashes agree.
  std::vector<std::uint64_t> table_ = std::vector<std::uint64_t>(256);  ///< 0 is a free bucket.
  std::size_t count_ = 0;
  std::vector<std::uint64_t> waiting_;
  std::vector<Partition> partitions_;
};

}  // namespace rifd2rme
