// Exact removal of duplicate statements within a bound on memory.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "kb/support/file_descriptor.hpp"

namespace rifd2rme {

/// Lines are dealt by their hash to partitions, which threads use side by side. A partition holds
/// lines in a hash table until its memory is used up. From then on, lines that the table lacks go
/// to a temporary file, which is deduplicated later by a set of its own.
class StatementSet {
 public:
  /// What is kept with a line. The counts of its insertions add up.
  struct Marks {
    std::int64_t count = 0;
    std::uint8_t flags = 0;  ///< Up to four bits.
  };
  /// What becomes of the flags.
  enum class Marking : std::uint8_t { gather, keep_last };

  explicit StatementSet(std::size_t memory, Marking marking = Marking::gather, unsigned depth = 0);

  /// True if the line is new and is to be written now. A line ends with its only newline.
  bool insert(std::string_view line, Marks marks);
  bool insert(std::string_view line) { return insert(line, Marks()); }
  /// Gives every line once, with its marks, in place of `finish` and `drain`.
  void take_all(const std::function<void(std::string_view, Marks)>& visit);
  /// Frees the tables, after the last `insert`. True if any line was put aside.
  bool finish();
  /// After `finish`, gives each line that was put aside, once. Threads may share this work, and
  /// each then uses `memory` bytes.
  void drain(std::size_t memory, const std::function<void(std::string_view)>& write);

 private:
  class Partition {
   public:
    bool insert(std::string_view line, std::uint32_t hash, Marks marks, const StatementSet& set);
    void visit_held(const std::function<void(std::string_view, Marks)>& visit) const;
    void finish();

    std::mutex mutex;
    FileDescriptor file;

   private:
    struct Bucket {
      char* line = nullptr;  ///< Its marks are the bytes before it, as they are in the file.
      std::uint32_t size = 0;
      std::uint32_t hash = 0;
    };

    bool make_room(std::size_t size, std::size_t memory);
    void place(Bucket bucket);
    void put_aside(std::string_view line, Marks marks, std::size_t memory);

    std::vector<Bucket> buckets_ = std::vector<Bucket>(8);
    std::vector<std::string> blocks_;
    std::size_t lines_ = 0;
    std::size_t held_ = 0;  ///< The bytes of the blocks.
    std::string pending_;
  };

  std::size_t memory_;
  Marking marking_;
  unsigned depth_;
  std::vector<Partition> partitions_;
  std::atomic<std::size_t> drained_ = 0;
};

}  // namespace rifd2rme
