#include "sparql/execution/packed_solutions.hpp"

#include <xxhash.h>

#include <algorithm>

namespace rifd2rme::sparql {
namespace {

constexpr unsigned more_to_come = 0x80;

void append_sized(std::string& out, std::string_view bytes) {
  std::size_t size = bytes.size();
  for (; size >= more_to_come; size >>= 7U) out += static_cast<char>(size | more_to_come);
  out += static_cast<char>(size);
  out += bytes;
}

std::string_view take_sized(std::string_view& bytes) {
  std::size_t size = 0;
  std::size_t at = 0;
  for (unsigned byte = more_to_come; byte >= more_to_come; ++at) {
    byte = static_cast<unsigned char>(bytes[at]);
    size |= std::size_t{byte % more_to_come} << (7 * at);
  }
  const std::string_view taken = bytes.substr(at, size);
  bytes.remove_prefix(at + size);
  return taken;
}

/// The first byte of a term is one of these, or `first_datatype` plus its datatype.
enum TermTag : std::uint8_t { unbound_tag, iri_tag, blank_tag, first_datatype };

bool has_qualifier(unsigned tag) {
  return tag == blank_tag || tag >= first_datatype + static_cast<unsigned>(Datatype::lang_string);
}

}  // namespace

void pack_term(std::string& out, const Value* term) {
  if (term == nullptr) {
    out += static_cast<char>(unbound_tag);
    return;
  }
  const unsigned tag = term->is_literal() ? first_datatype + static_cast<unsigned>(term->type())
                                          : unsigned{term->is_iri() ? iri_tag : blank_tag};
  out += static_cast<char>(tag);
  append_sized(out, term->text());
  if (has_qualifier(tag)) append_sized(out, term->scope());
}

void unpack_term(std::string_view& bytes, Result& term) {
  const unsigned tag = static_cast<unsigned char>(bytes.front());
  bytes.remove_prefix(1);
  if (tag == unbound_tag) {
    term.reset();
    return;
  }
  const std::string_view text = take_sized(bytes);
  const bool is_literal = tag >= first_datatype;
  (term ? *term : term.emplace())
      .rewrite(is_literal ? Value::Kind::literal
                          : (tag == iri_tag ? Value::Kind::iri : Value::Kind::local),
               is_literal ? static_cast<Datatype>(tag - first_datatype) : Datatype::other,
               has_qualifier(tag) ? take_sized(bytes) : "") = text;
}

std::string_view pack(const Solution& solution, const VariableList& variables, std::string& out) {
  out.clear();
  for (const Variable variable : variables)
    pack_term(out, solution[variable] ? &*solution[variable] : nullptr);
  return out;
}

void unpack(std::string_view bytes, const VariableList& variables, Solution& solution) {
  for (const Variable variable : variables) unpack_term(bytes, solution[variable]);
}

std::string_view PackedList::add(std::string_view bytes) {
  constexpr std::size_t first_block = 1024;
  constexpr std::size_t max_block = std::size_t{32} << 10U;
  // A vector has up to twice the room that it needs.
  claim_->add(bytes.size() + (2 * sizeof(std::string_view)));
  if (blocks_.empty() || blocks_.back().capacity() - blocks_.back().size() < bytes.size()) {
    const std::size_t size = std::max(bytes.size(), blocks_.empty() ? first_block : max_block);
    blocks_.emplace_back().reserve(size);
  }
  const std::string& block = blocks_.back().append(bytes);
  return items_.emplace_back(std::string_view(block).substr(block.size() - bytes.size()));
}

std::size_t PackedSet::bucket_for(std::string_view bytes, std::uint32_t hash) const {
  const std::size_t mask = buckets_.size() - 1;
  std::size_t at = hash & mask;
  while (buckets_[at].number_plus_one != 0 &&
         (buckets_[at].hash != hash || items_[buckets_[at].number_plus_one - 1] != bytes))
    at = (at + 1) & mask;
  return at;
}

std::optional<std::size_t> PackedSet::find(std::string_view bytes) const {
  const std::size_t number =
      buckets_[bucket_for(bytes,
                          static_cast<std::uint32_t>(XXH3_64bits(bytes.data(), bytes.size())))]
          .number_plus_one;
  return number == 0 ? std::nullopt : std::optional(number - 1);
}

std::pair<std::size_t, bool> PackedSet::insert(std::string_view bytes) {
  if (2 * size() >= buckets_.size()) {
    const std::size_t mask = (2 * buckets_.size()) - 1;
    for (const Bucket& bucket : std::exchange(buckets_, std::vector<Bucket>(mask + 1))) {
      std::size_t at = bucket.hash & mask;
      while (bucket.number_plus_one != 0 && buckets_[at].number_plus_one != 0) at = (at + 1) & mask;
      if (bucket.number_plus_one != 0) buckets_[at] = bucket;
    }
  }
  const auto hash = static_cast<std::uint32_t>(XXH3_64bits(bytes.data(), bytes.size()));
  Bucket& bucket = buckets_[bucket_for(bytes, hash)];
  if (bucket.number_plus_one != 0) return {bucket.number_plus_one - 1, false};
  claim_->add(4 * sizeof bucket);
  items_.add(bytes);
  bucket = {hash, static_cast<std::uint32_t>(size())};
  return {size() - 1, true};
}

void PackedFile::add(std::string_view bytes) {
  constexpr std::size_t block_size = std::size_t{32} << 10U;
  append_sized(block_, bytes);
  if (block_.size() < block_size) return;
  blocks_.append(block_);
  block_.clear();
}

std::optional<std::string_view> PackedFile::next() {
  if (!std::exchange(is_read_, true) && !block_.empty()) {
    if (blocks_.size() == 0) unread_ = block_;
    if (blocks_.size() != 0) blocks_.append(block_);
  }
  if (unread_.empty() && next_block_ < blocks_.size())
    unread_ = blocks_.read(next_block_++, block_);
  return unread_.empty() ? std::nullopt : std::optional(take_sized(unread_));
}

void Partitions::add(std::string_view key, std::string_view bytes) {
  parts_.resize(count_);
  parts_[XXH3_64bits_withSeed(key.data(), key.size(), seed_ + 1) % count_].add(bytes);
}

}  // namespace rifd2rme::sparql
