#include "changes/diff/record_groups.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "kb/support/cancellation.hpp"
#include "kb/support/hash.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t group_partitions = 32;
constexpr std::size_t group_block_size = std::size_t{32} << 10U;
/// By then a partition has one key, and dealing it again would not help.
constexpr unsigned deepest_dealing = 4;

using Sizes = std::array<std::size_t, 2>;

template <typename Visit>
void for_each_record(std::string_view bytes, const Visit& visit) {
  for (Sizes sizes{}; !bytes.empty(); bytes.remove_prefix(sizeof sizes + sizes[0] + sizes[1])) {
    std::memcpy(sizes.data(), bytes.data(), sizeof sizes);
    visit(bytes.substr(sizeof sizes, sizes[0]), bytes.substr(sizeof sizes + sizes[0], sizes[1]));
  }
}

}  // namespace

RecordGroups::RecordGroups(std::size_t memory, unsigned depth)
    : memory_(memory), depth_(depth), partitions_(group_partitions) {}

void RecordGroups::add(std::string_view key, std::string_view record) {
  Partition& partition = partitions_[wide_hash(key, depth_).first % group_partitions];
  const Sizes sizes{key.size(), record.size()};
  partition.pending.append(reinterpret_cast<const char*>(sizes.data()), sizeof sizes)
      .append(key)
      .append(record);
  partition.size += sizeof sizes + key.size() + record.size();
  if (partition.pending.size() < group_block_size) return;
  partition.blocks.append(partition.pending);
  partition.pending.clear();
}

void RecordGroups::take_all(const Visitor& visit) {
  for (Partition& partition : partitions_) take(std::exchange(partition, {}), visit);
}

void RecordGroups::take(Partition partition, const Visitor& visit) const {
  stop_if_cancelled();
  std::string buffer;
  std::string bytes = std::move(partition.pending);
  if (2 * partition.size > memory_ && depth_ < deepest_dealing) {
    RecordGroups finer(memory_, depth_ + 1);
    const auto deal = std::bind_front(&RecordGroups::add, &finer);
    for_each_record(bytes, deal);
    for (std::size_t block = 0; block < partition.blocks.size(); ++block)
      for_each_record(partition.blocks.read(block, buffer), deal);
    partition = {};
    finer.take_all(visit);
    return;
  }
  bytes.reserve(partition.size);
  for (std::size_t block = 0; block < partition.blocks.size(); ++block)
    bytes += partition.blocks.read(block, buffer);
  std::vector<std::pair<std::string_view, std::string_view>> sorted;
  for_each_record(bytes, [&](std::string_view key, std::string_view record) {
    sorted.emplace_back(key, record);
  });
  std::ranges::sort(sorted);
  std::vector<std::string_view> group;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    group.push_back(sorted[i].second);
    if (i + 1 < sorted.size() && sorted[i + 1].first == sorted[i].first) continue;
    visit(sorted[i].first, group);
    group.clear();
  }
}

}  // namespace rifd2rme
