// Gives each term of a fixpoint a number. Any thread may do anything with it.
#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <mutex>
#include <string_view>

#include "kb/support/large_vector.hpp"
#include "kb/value.hpp"

namespace rifd2rme::fixpoint {

/// Two are equal just if their terms are written alike. None is 0.
using TermId = std::uint32_t;

/// A term is kept as N-Triples writes it, so that to write it is to copy it.
class Dictionary {
 public:
  Dictionary() = default;
  Dictionary(const Dictionary&) = delete;
  Dictionary& operator=(const Dictionary&) = delete;
  ~Dictionary();

  TermId intern_text(std::string_view text);
  TermId intern(const Value& value);
  std::vector<TermId> intern_all(const std::vector<Value>& values);

  /// Not for a list.
  [[nodiscard]] std::string_view text(TermId term) const {
    const Entry& own = entry(term);
    return {own.text, own.size};
  }
  [[nodiscard]] Value value(TermId term) const;
  /// The same for all terms of one value, such as `1`, `01` and `1.0`.
  [[nodiscard]] TermId identity(TermId term) const {
    return (term & respelt_bit) == 0 ? term : entry(term).identity;
  }
  /// False for an IRI and a blank node.
  static bool is_literal_or_list(TermId term) { return (term & literal_bit) != 0; }
  [[nodiscard]] bool is_list(TermId term) const { return text(term).starts_with('('); }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  static constexpr TermId respelt_bit = 1U << 31U;  ///< It is not its value's canonical form.
  static constexpr TermId literal_bit = 1U << 30U;
  static constexpr std::uint32_t first_chunk = 1024;
  static constexpr std::size_t shard_count = 32;

  struct Entry {
    const char* text;
    std::uint32_t size;
    TermId identity;
  };
  struct Bucket {
    std::uint32_t hash = 0;
    TermId term = 0;
  };
  struct alignas(64) Shard {
    std::mutex mutex;
    LargeVector<Bucket> buckets = LargeVector<Bucket>(16);
    std::size_t terms = 0;
    std::vector<std::string> blocks;
  };

  /// Each chunk is twice as long as the one before, so that no entry ever moves.
  static std::pair<std::size_t, std::size_t> place_of(TermId term) {
    const std::uint32_t offset = (term & (literal_bit - 1)) + first_chunk;
    return {std::bit_width(offset / first_chunk) - 1, offset - std::bit_floor(offset)};
  }
  [[nodiscard]] Entry& entry(TermId term) const {
    const auto [chunk, offset] = place_of(term);
    return chunks_[chunk].load(std::memory_order_acquire)[offset];
  }
  /// The term's bucket, or else the free one where it belongs.
  Bucket& bucket_of(Shard& shard, std::string_view text, std::uint32_t hash) const;
  TermId add(Shard& shard, std::string_view text, std::uint32_t hash, TermId identity);
  [[nodiscard]] Value value_of_text(std::string_view text) const;

  std::array<Shard, shard_count> shards_;
  std::array<std::atomic<Entry*>, 21> chunks_{};
  std::mutex chunk_mutex_;
  std::atomic<std::uint32_t> last_number_ = 0;
  std::atomic<std::size_t> bytes_ = 0;
};

}  // namespace rifd2rme::fixpoint
