#include "sparql/evaluation/solutions.hpp"

#include <algorithm>
#include <utility>

namespace rifd2rme::sparql {

void HashIndex::grow() {
  const std::vector<Entry> old =
      std::exchange(entries_, std::vector<Entry>(std::max<std::size_t>(16, 2 * entries_.size())));
  count_ = 0;
  for (const Entry& entry : old) {
    if (entry.number != none)
      find_or_add(entry.hash, entry.number, [](std::uint32_t) { return false; });
  }
}

TermId Context::intern(Value value) {
  const auto next = static_cast<TermId>(values_.size());
  const TermId term =
      index_.find_or_add(value.hash(), next, [&](TermId known) { return values_[known] == value; });
  if (term == next) {
    const Value& kept = values_.emplace_back(std::move(value));
    claim_.add(sizeof(Value) + kept.text().capacity() + kept.scope().size() +
               HashIndex::bytes_an_item);
  }
  return term;
}

void TermRows::add(std::span<const TermId> row) {
  // A vector has up to twice the room that it needs.
  claim_.add(2 * sizeof(TermId) * std::max<std::size_t>(width_, 1));
  cells_.insert(cells_.end(), row.begin(), row.end());
  ++size_;
}

std::pair<std::size_t, bool> TermRows::insert(std::span<const TermId> row) {
  std::size_t hash = 0;
  for (const TermId term : row) hash = mix_hash(hash, term);
  const std::size_t number = index_.find_or_add(
      hash, static_cast<std::uint32_t>(size_),
      [&](std::size_t known) { return std::ranges::equal((*this)[known], row); });
  if (number != size_) return {number, false};
  add(row);
  claim_.add(HashIndex::bytes_an_item);
  return {number, true};
}

SolutionTable::SolutionTable(const Variables& variables, Budget& budget)
    : variables_(variables.begin(), variables.end()),
      is_always_bound_(variables.size(), true),
      budget_(&budget),
      claim_(budget),
      rows_(variables.size(), budget) {}

void SolutionTable::add(const Solution& solution) {
  Solution row;
  rows_.add(project(solution, variables_, row));
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (row[i] == unbound) is_always_bound_[i] = false;
  }
}

const SolutionTable::Index& SolutionTable::index_on(const std::vector<std::size_t>& columns) {
  constexpr std::size_t bytes_a_key = 96;
  const auto [entry, is_new] = indexes_.try_emplace(columns);
  for (std::uint32_t row = 0; is_new && row < rows_.size(); ++row) {
    std::size_t hash = 0;
    for (const std::size_t column : columns) hash = mix_hash(hash, rows_[row][column]);
    std::vector<std::uint32_t>& rows = entry->second[hash];
    claim_.add(rows.empty() ? bytes_a_key : 2 * sizeof row);
    rows.push_back(row);
  }
  return entry->second;
}

bool SolutionTable::join(const Solution& input, const Emit& emit, bool must_overlap) {
  std::vector<std::size_t> columns;
  std::size_t hash = 0;
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    if (!is_always_bound_[i] || input[variables_[i]] == unbound) continue;
    columns.push_back(i);
    hash = mix_hash(hash, input[variables_[i]]);
  }
  const Index& index = index_on(columns);
  const auto candidates = index.find(hash);
  if (candidates == index.end()) return true;
  Solution merged;
  for (const std::uint32_t number : candidates->second) {
    budget_->spend();
    merged = input;
    const std::span<const TermId> row = rows_[number];
    bool fits = true;
    bool overlaps = false;
    for (std::size_t i = 0; i < row.size() && fits; ++i) {
      overlaps = overlaps || (row[i] != unbound && merged[variables_[i]] != unbound);
      fits = unify(merged[variables_[i]], row[i]);
    }
    if (fits && (overlaps || !must_overlap) && !emit(merged)) return false;
  }
  return true;
}

}  // namespace rifd2rme::sparql
