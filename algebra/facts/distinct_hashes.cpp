#include "algebra/facts/distinct_hashes.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace rifd2rme {
namespace {

constexpr unsigned partition_bits = 5;
constexpr std::size_t hashes_a_block = 4096;

}  // namespace

bool DistinctHashes::add(std::uint64_t hash) {
  constexpr std::size_t batch = 32;
  waiting_.push_back(std::max<std::uint64_t>(hash, 1));
  if (partitions_.empty()) __builtin_prefetch(&table_[waiting_.back() & (table_.size() - 1)]);
  return waiting_.size() < batch || insert_waiting();
}

bool DistinctHashes::insert_waiting() {
  const bool are_new = std::ranges::all_of(waiting_, [&](std::uint64_t hash) {
    if (partitions_.empty() && 2 * ++count_ > table_.size()) make_room();
    if (partitions_.empty()) return insert(hash);
    put_aside(hash);
    return true;
  });
  waiting_.clear();
  return are_new;
}

bool DistinctHashes::insert(std::uint64_t hash) {
  const std::size_t mask = table_.size() - 1;
  std::size_t at = hash & mask;
  while (table_[at] != 0 && table_[at] != hash) at = (at + 1) & mask;
  return std::exchange(table_[at], hash) == 0;
}

void DistinctHashes::make_room() {
  const bool grows =
      3 * table_.size() * sizeof(std::uint64_t) <= memory_ || bits_used_ + partition_bits > 32;
  if (!grows) partitions_.resize(1U << partition_bits);
  for (const std::uint64_t hash :
       std::exchange(table_, std::vector<std::uint64_t>(grows ? 2 * table_.size() : 0))) {
    if (hash != 0 && grows) insert(hash);
    if (hash != 0 && !grows) put_aside(hash);
  }
}

void DistinctHashes::put_aside(std::uint64_t hash) {
  Partition& partition = partitions_[(hash << bits_used_) >> (64 - partition_bits)];
  partition.pending.push_back(hash);
  if (partition.pending.size() == hashes_a_block) partition.flush();
}

void DistinctHashes::Partition::flush() {
  file.write(
      {reinterpret_cast<const char*>(pending.data()), pending.size() * sizeof(std::uint64_t)});
  pending.clear();
}

bool DistinctHashes::are_all_distinct() {
  if (!insert_waiting()) return false;
  std::vector<std::uint64_t> block(hashes_a_block);
  for (Partition& partition : partitions_) {
    partition.flush();
    DistinctHashes finer(memory_, bits_used_ + partition_bits);
    for (std::size_t offset = 0, bytes = 1; bytes != 0; offset += bytes) {
      bytes = partition.file.read(reinterpret_cast<char*>(block.data()),
                                  block.size() * sizeof(std::uint64_t), offset);
      if (!std::ranges::all_of(std::span(block).first(bytes / sizeof(std::uint64_t)),
                               [&](std::uint64_t hash) { return finer.add(hash); }))
        return false;
    }
    if (!finer.are_all_distinct()) return false;
  }
  return true;
}

}  // namespace rifd2rme
