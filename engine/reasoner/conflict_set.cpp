#include "engine/reasoner/conflict_set.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

namespace rifd2rme {

ConflictSet::ConflictSet(const std::vector<Rule>& rules, const TermTable& terms) : terms_(&terms) {
  std::map<int, std::size_t, std::greater<>> level_of;
  for (const Rule& rule : rules) level_of[rule.source->priority];
  for (auto& [priority, level] : level_of) {
    level = levels_.size();
    levels_.emplace_back();
  }
  for (const Rule& rule : rules) {
    rules_.push_back(
        {std::make_unique<Relation>(rule.variables.size()), {}, level_of[rule.source->priority]});
  }
}

bool ConflictSet::contains(std::size_t rule, const Term* values) const {
  return rules_[rule].values->find(values) != Relation::none;
}

void ConflictSet::add(std::size_t rule, const Term* values) {
  Instances& instances = rules_[rule];
  const auto [row, is_new] = instances.values->insert(values);
  if (!is_new) return;
  if (row == instances.tickets.size()) instances.tickets.emplace_back();
  instances.tickets[row] = ++last_ticket_;
  entered_.push_back({static_cast<std::uint32_t>(rule), row, last_ticket_, state_});
  ++size_;
}

void ConflictSet::remove(std::size_t rule, const Term* values) {
  Instances& instances = rules_[rule];
  const Relation::Row row = instances.values->find(values);
  if (row == Relation::none) return;
  instances.values->erase(row);
  if (std::exchange(instances.tickets[row], 0) == spent) --refracted_;
  --size_;
}

void ConflictSet::end_state() {
  if (entered_.empty()) return;
  ++state_;
  // The winner of a tie is pushed last.
  if (entered_.size() > 1)
    std::ranges::sort(entered_, [&](const Waiting& a, const Waiting& b) {
      if (a.rule != b.rule) return a.rule > b.rule;
      const Relation& values = *rules_[a.rule].values;
      return terms_->precedes(values[b.row], values[a.row]);
    });
  for (const Waiting& waiting : entered_) {
    const std::size_t level = rules_[waiting.rule].level;
    levels_[level].push_back(waiting);
    first_level_ = std::min(first_level_, level);
  }
  queued_ += entered_.size();
  entered_.clear();

  if (queued_ <= 2 * size_ + levels_.size() + 1024) return;
  for (std::vector<Waiting>& level : levels_) {
    queued_ -= std::erase_if(level, [&](const Waiting& waiting) { return is_stale(waiting); });
  }
}

ConflictSet::Survey ConflictSet::survey(std::size_t limit) const {
  Survey survey{.waiting = size_ - refracted_, .refracted = refracted_};
  for (const std::vector<Waiting>& level : levels_) {
    for (auto at = level.rbegin(); at != level.rend() && survey.first.size() < limit; ++at) {
      if (is_stale(*at)) continue;
      const std::span<const Term> values = (*rules_[at->rule].values)[at->row];
      survey.first.push_back({at->rule, {values.begin(), values.end()}, at->state});
    }
  }
  return survey;
}

std::optional<ConflictSet::Instance> ConflictSet::pick() {
  for (; first_level_ < levels_.size(); ++first_level_) {
    for (std::vector<Waiting>& level = levels_[first_level_]; !level.empty();) {
      const Waiting waiting = level.back();
      level.pop_back();
      --queued_;
      if (is_stale(waiting)) continue;
      rules_[waiting.rule].tickets[waiting.row] = spent;
      ++refracted_;
      return Instance{waiting.rule, (*rules_[waiting.rule].values)[waiting.row]};
    }
  }
  return std::nullopt;
}

}  // namespace rifd2rme
