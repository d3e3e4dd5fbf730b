#include "algebra/fixpoint/dictionary.hpp"

#include <xxhash.h>

#include <algorithm>

#include "kb/lexical.hpp"
#include "kb/rdf/statement_text.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::fixpoint {
namespace {

/// False where the text shows at once that it is its value's canonical form.
bool may_be_respelt(std::string_view text) {
  if (text.starts_with('(')) return true;
  if (!text.starts_with('"') || text.ends_with('"')) return false;
  return !text.ends_with("\"^^<http://www.w3.org/2001/XMLSchema#integer>") || text[1] < '1';
}

}  // namespace

Dictionary::~Dictionary() {
  for (std::size_t chunk = 0; chunk < chunks_.size(); ++chunk) {
    if (Entry* entries = chunks_[chunk])
      LargeAllocator<Entry>().deallocate(entries, std::size_t{first_chunk} << chunk);
  }
}

Dictionary::Bucket& Dictionary::bucket_of(Shard& shard, std::string_view text,
                                          std::uint32_t hash) const {
  const std::size_t mask = shard.buckets.size() - 1;
  for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
    Bucket& bucket = shard.buckets[at];
    if (bucket.term == 0 || (bucket.hash == hash && this->text(bucket.term) == text)) return bucket;
  }
}

TermId Dictionary::add(Shard& shard, std::string_view text, std::uint32_t hash, TermId identity) {
  constexpr std::size_t largest_block = std::size_t{1} << 20U;
  const std::uint32_t number = ++last_number_;
  if (number >= literal_bit) throw Error("the rules over the data have more than 2^30 terms");
  const bool is_resource = text.starts_with('<') || text.starts_with('_');
  const TermId term = number | (identity != 0 ? respelt_bit : 0) | (is_resource ? 0 : literal_bit);
  if (const std::size_t chunk = place_of(term).first; chunks_.at(chunk) == nullptr) {
    const std::scoped_lock lock(chunk_mutex_);
    if (chunks_[chunk] == nullptr)
      chunks_[chunk] = LargeAllocator<Entry>().allocate(std::size_t{first_chunk} << chunk);
  }
  std::vector<std::string>& blocks = shard.blocks;
  if (blocks.empty() || blocks.back().size() + text.size() > blocks.back().capacity()) {
    const std::size_t usual = blocks.empty() ? 256 : 2 * blocks.back().capacity();
    blocks.emplace_back().reserve(std::max(text.size(), std::min(usual, largest_block)));
    bytes_ += blocks.back().capacity();
  }
  entry(term) = {blocks.back().data() + blocks.back().size(),
                 static_cast<std::uint32_t>(text.size()), identity};
  blocks.back() += text;
  bucket_of(shard, text, hash) = {hash, term};
  if (2 * ++shard.terms <= shard.buckets.size()) return term;
  bytes_ += shard.buckets.size() * (sizeof(Bucket) + (sizeof(Entry) / 2));
  const std::size_t mask = (2 * shard.buckets.size()) - 1;
  for (const Bucket bucket : std::exchange(shard.buckets, LargeVector<Bucket>(mask + 1))) {
    std::size_t at = bucket.hash & mask;
    while (bucket.term != 0 && shard.buckets[at].term != 0) at = (at + 1) & mask;
    if (bucket.term != 0) shard.buckets[at] = bucket;
  }
  return term;
}

TermId Dictionary::intern_text(std::string_view text) {
  const std::uint64_t wide = XXH3_64bits(text.data(), text.size());
  const auto hash = static_cast<std::uint32_t>(wide);
  Shard& shard = shards_[(wide >> 32U) % shard_count];
  std::unique_lock lock(shard.mutex);
  if (const TermId known = bucket_of(shard, text, hash).term; known != 0) return known;
  if (!may_be_respelt(text)) return add(shard, text, hash, 0);
  lock.unlock();
  const std::optional<Value> canonical = canonical_form(value_of_text(text));
  const TermId identity = canonical ? intern(*canonical) : 0;
  lock.lock();
  const TermId known = bucket_of(shard, text, hash).term;
  return known != 0 ? known : add(shard, text, hash, identity);
}

// A list's text is a bracket, and then the numbers of its items.
TermId Dictionary::intern(const Value& value) {
  if (!value.is_list()) return intern_text(write_term(value, {}));
  std::string text = "(";
  for (const Value& item : value.items()) {
    const auto bytes = std::bit_cast<std::array<char, sizeof(TermId)>>(intern(item));
    text.append(bytes.data(), bytes.size());
  }
  return intern_text(text);
}

std::vector<TermId> Dictionary::intern_all(const std::vector<Value>& values) {
  std::vector<TermId> terms;
  terms.reserve(values.size());
  for (const Value& one : values) terms.push_back(intern(one));
  return terms;
}

Value Dictionary::value_of_text(std::string_view text) const {
  if (!text.starts_with('(')) return parse_term(text);
  std::vector<Value> items;
  for (std::size_t at = 1; at < text.size(); at += sizeof(TermId)) {
    std::array<char, sizeof(TermId)> bytes{};
    text.copy(bytes.data(), bytes.size(), at);
    items.push_back(value(std::bit_cast<TermId>(bytes)));
  }
  return Value::list(std::move(items));
}

Value Dictionary::value(TermId term) const { return value_of_text(text(term)); }

}  // namespace rifd2rme::fixpoint
