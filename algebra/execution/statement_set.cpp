#include "algebra/execution/statement_set.hpp"

#include <xxhash.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "kb/rdf/statement_text.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t partition_count = 64;

std::size_t block_size_for(std::size_t memory) {
  return std::clamp<std::size_t>(memory / 16, 256, std::size_t{64} << 10U);
}

constexpr std::size_t marks_size = sizeof(std::int64_t);

void write_marks(char* out, StatementSet::Marks marks) {
  const std::int64_t word = (marks.count * 16) + marks.flags;
  std::memcpy(out, &word, marks_size);
}

void append_marks(std::string& out, StatementSet::Marks marks) {
  out.resize(out.size() + marks_size);
  write_marks(&out[out.size() - marks_size], marks);
}

StatementSet::Marks marks_at(const char* bytes) {
  std::int64_t word = 0;
  std::memcpy(&word, bytes, marks_size);
  return {word >> 4U, static_cast<std::uint8_t>(
                          word & 15)};  // NOLINT(*-signed-bitwise): the shift keeps the sign
}

/// Gives the length of the whole entries.
std::size_t visit_entries(std::string_view text,
                          const std::function<void(std::string_view, StatementSet::Marks)>& visit) {
  std::size_t start = 0;
  for (std::size_t end = 0; (end = text.find('\n', start + marks_size)) != std::string_view::npos;
       start = end + 1)
    visit(text.substr(start + marks_size, end + 1 - start - marks_size), marks_at(&text[start]));
  return start;
}

void read_spilled(const FileDescriptor& file,
                  const std::function<void(std::string_view, StatementSet::Marks)>& visit) {
  constexpr std::size_t step = std::size_t{64} << 10U;
  std::string text;
  for (std::size_t offset = 0;;) {
    const std::size_t kept = text.size();
    text.resize(kept + std::max(kept, step));
    const std::size_t count = file.read(text.data() + kept, text.size() - kept, offset);
    if (count == 0) return;
    offset += count;
    text.resize(kept + count);
    text.erase(0, visit_entries(text, visit));
  }
}

}  // namespace

bool StatementSet::Partition::insert(std::string_view line, std::uint32_t hash, Marks marks,
                                     const StatementSet& set) {
  const std::size_t mask = buckets_.size() - 1;
  for (std::size_t at = hash & mask; buckets_[at].line != nullptr; at = (at + 1) & mask) {
    if (buckets_[at].hash != hash || std::string_view(buckets_[at].line, buckets_[at].size) != line)
      continue;
    char* const held = buckets_[at].line - marks_size;
    const Marks before = marks_at(held);
    marks.count += before.count;
    if (set.marking_ == Marking::gather) marks.flags |= before.flags;
    write_marks(held, marks);
    return false;
  }
  if (file.is_open() || !make_room(line.size() + marks_size, set.memory_)) {
    put_aside(line, marks, set.memory_);
    return false;
  }
  std::string& block = blocks_.back();
  append_marks(block, marks);
  place({block.data() + block.size(), static_cast<std::uint32_t>(line.size()), hash});
  block += line;
  ++lines_;
  return true;
}

void StatementSet::Partition::visit_held(
    const std::function<void(std::string_view, Marks)>& visit) const {
  for (const std::string& block : blocks_) visit_entries(block, visit);
}

// The first line always fits, so that every round of deduplication gets further. A table that was
// outgrown still counts, since the allocator may keep its memory, and so does the file's buffer.
bool StatementSet::Partition::make_room(std::size_t size, std::size_t memory) {
  const bool needs_block =
      blocks_.empty() || blocks_.back().size() + size > blocks_.back().capacity();
  const bool needs_buckets = 2 * (lines_ + 1) > buckets_.size();
  if (!needs_block && !needs_buckets) return true;
  const std::size_t block = needs_block ? std::max(size, block_size_for(memory)) : 0;
  const std::size_t tables = buckets_.size() * sizeof(Bucket) * (needs_buckets ? 3 : 2);
  if (lines_ != 0 &&
      held_ + block + tables + block_size_for(memory) > std::max<std::size_t>(memory, 2048))
    return false;
  if (needs_block) {
    blocks_.emplace_back().reserve(block);
    held_ += block;
  }
  if (needs_buckets) {
    for (const Bucket bucket : std::exchange(buckets_, std::vector<Bucket>(2 * buckets_.size()))) {
      if (bucket.line != nullptr) place(bucket);
    }
  }
  return true;
}

void StatementSet::Partition::place(Bucket bucket) {
  const std::size_t mask = buckets_.size() - 1;
  std::size_t at = bucket.hash & mask;
  while (buckets_[at].line != nullptr) at = (at + 1) & mask;
  buckets_[at] = bucket;
}

void StatementSet::Partition::put_aside(std::string_view line, Marks marks, std::size_t memory) {
  if (!file.is_open()) {
    file = FileDescriptor::temporary();
    pending_.reserve(block_size_for(memory));
  }
  if (pending_.size() + line.size() >= block_size_for(memory)) {
    file.write(pending_);
    pending_.clear();
  }
  append_marks(pending_, marks);
  pending_ += line;
}

void StatementSet::Partition::finish() {
  if (file.is_open()) file.write(pending_);
  std::string().swap(pending_);
  std::vector<Bucket>().swap(buckets_);
  blocks_.clear();
}

StatementSet::StatementSet(std::size_t memory, Marking marking, unsigned depth)
    : memory_(memory / partition_count),
      marking_(marking),
      depth_(depth),
      partitions_(partition_count) {}

bool StatementSet::insert(std::string_view line, Marks marks) {
  const std::uint64_t hash = XXH3_64bits_withSeed(line.data(), line.size(), depth_);
  Partition& partition = partitions_[(hash >> 32U) % partition_count];
  const std::scoped_lock lock(partition.mutex);
  return partition.insert(line, static_cast<std::uint32_t>(hash), marks, *this);
}

bool StatementSet::finish() {
  for (Partition& partition : partitions_) partition.finish();
  return std::ranges::any_of(partitions_, [](const Partition& one) { return one.file.is_open(); });
}

void StatementSet::take_all(const std::function<void(std::string_view, Marks)>& visit) {
  for (const Partition& partition : partitions_) partition.visit_held(visit);
  finish();
  for (Partition& partition : partitions_) {
    if (!partition.file.is_open()) continue;
    StatementSet finer(memory_ * partition_count, marking_, depth_ + 1);
    read_spilled(partition.file,
                 [&](std::string_view line, Marks marks) { finer.insert(line, marks); });
    partition.file.close();
    finer.take_all(visit);
  }
}

void StatementSet::drain(std::size_t memory, const std::function<void(std::string_view)>& write) {
  for (std::size_t number = 0; (number = drained_++) < partition_count;) {
    FileDescriptor& file = partitions_[number].file;
    if (!file.is_open()) continue;
    StatementSet finer(memory, marking_, depth_ + 1);
    read_spilled(file, [&](std::string_view line, Marks) {
      if (finer.insert(line)) write(line);
    });
    file.close();
    if (finer.finish()) finer.drain(memory, write);
  }
}

}  // namespace rifd2rme
