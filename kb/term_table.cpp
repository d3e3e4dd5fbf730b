#include "kb/term_table.hpp"

#include <utility>

#include "kb/lexical.hpp"

namespace rifd2rme {

Term TermTable::intern(Value value) {
  const auto hash = static_cast<std::uint32_t>(value.hash());
  const std::size_t mask = buckets_.size() - 1;
  for (std::size_t at = hash & mask; buckets_[at].entry != 0; at = (at + 1) & mask) {
    const std::uint32_t own = buckets_[at].entry - 1;
    if (buckets_[at].hash == hash && values_[own] == value) {
      return {entries_[own].identity, own};
    }
  }

  std::optional<Value> canonical = canonical_form(value);
  const std::uint32_t shared = canonical ? intern(std::move(*canonical)).identity : 0;
  const auto own = static_cast<std::uint32_t>(values_.size());
  const std::optional<std::int64_t> number = value.small_integer();
  entries_.push_back({number.value_or(0), canonical ? shared : own, number.has_value()});
  weight_ += value.weight();
  values_.push_back(std::move(value));

  if (2 * values_.size() > buckets_.size()) {
    for (const Bucket slot : std::exchange(buckets_, std::vector<Bucket>(2 * buckets_.size()))) {
      if (slot.entry != 0) place(slot);
    }
  }
  place({hash, own + 1});
  return {entries_.back().identity, own};
}

Term TermTable::intern(std::int64_t number) {
  constexpr std::size_t remembered = 8192;
  if (recent_integers_.empty()) recent_integers_.resize(remembered);
  std::optional<Term>& recent = recent_integers_[static_cast<std::uint64_t>(number) % remembered];
  if (!recent || entries_[recent->entry].number != number) recent = intern(Value::integer(number));
  return *recent;
}

void TermTable::place(Bucket slot) {
  const std::size_t mask = buckets_.size() - 1;
  std::size_t at = slot.hash & mask;
  while (buckets_[at].entry != 0) at = (at + 1) & mask;
  buckets_[at] = slot;
}

bool TermTable::precedes(Term a, Term b) const {
  const Entry& first = entries_[a.identity];
  const Entry& second = entries_[b.identity];
  if (first.is_integer != second.is_integer) return first.is_integer;
  if (first.is_integer) return first.number < second.number;
  return values_[a.identity] < values_[b.identity];
}

}  // namespace rifd2rme
