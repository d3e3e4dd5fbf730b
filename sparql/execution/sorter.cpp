// ORDER BY in memory. With a limit, it keeps little more than that many solutions. What does not
// fit goes to disk in sorted runs, which are merged.
//
// A record is the sort key, the solution's number, the solution, and the size of that. Keys differ
// before they end, so records sort as plain bytes.
#include <algorithm>
#include <cstring>
#include <queue>

#include "sparql/execution/producer.hpp"
#include "sparql/functions/sort_keys.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

void append_number(std::string& out, std::uint64_t number) {
  for (std::size_t byte = sizeof number; byte-- > 0;)
    out += static_cast<char>(number >> (8 * byte));
}

std::string_view solution_of(std::string_view record) {
  std::size_t size = 0;
  record.remove_suffix(sizeof size);
  std::memcpy(&size, record.end(), sizeof size);
  return record.substr(record.size() - size);
}

class SortedRecords {
 public:
  SortedRecords(std::optional<std::uint64_t> limit, Budget& budget)
      : limit_(limit.value_or(UINT64_MAX)), budget_(&budget), claim_(budget) {}

  /// False if no record that starts so is among the first.
  [[nodiscard]] bool may_want(std::string_view start) const {
    return last_wanted_.empty() || start <= std::string_view(last_wanted_).substr(0, start.size());
  }

  void add(std::string_view record) {
    constexpr std::size_t slack = 1000;
    (held_ ? *held_ : held_.emplace(claim_)).add(record);
    const bool is_large = claim_.is_large();
    if (!is_large && (held_->size() - std::min(held_->size(), slack)) / 2 < limit_) return;
    PackedFile run(is_large ? 0 : SIZE_MAX);
    for (const std::string_view kept : sort_held()) run.add(kept);
    held_.reset();
    claim_.release();
    if (is_large) {
      runs_.push_back(std::move(run));
    } else {
      while (const std::optional<std::string_view> kept = run.next())
        (held_ ? *held_ : held_.emplace(claim_)).add(*kept);
    }
    constexpr std::size_t max_runs = 100;
    if (runs_.size() < max_runs) return;
    PackedFile merged;
    merge([&](std::string_view one) {
      merged.add(one);
      return true;
    });
    runs_.push_back(std::move(merged));
  }

  bool for_each(const std::function<bool(std::string_view)>& visit) {
    if (runs_.empty()) return std::ranges::all_of(sort_held(), visit);
    PackedFile& last = runs_.emplace_back();
    for (const std::string_view record : sort_held()) last.add(record);
    held_.reset();
    claim_.release();
    return merge(visit);
  }

 private:
  /// The first of them, up to the limit.
  std::span<const std::string_view> sort_held() {
    if (!held_) return {};
    std::vector<std::string_view>& records = held_->items();
    const std::size_t count = std::min<std::uint64_t>(limit_, records.size());
    std::ranges::nth_element(records, records.begin() + static_cast<std::ptrdiff_t>(count));
    std::ranges::sort(std::span(records).first(count));
    budget_->check_time();
    if (count == limit_) last_wanted_ = records[count - 1];
    return std::span(records).first(count);
  }

  /// It uses up the runs.
  bool merge(const std::function<bool(std::string_view)>& visit) {
    using Head = std::pair<std::string_view, PackedFile*>;
    std::vector<PackedFile> runs = std::exchange(runs_, {});
    std::priority_queue<Head, std::vector<Head>, std::greater<>> heads;
    const auto advance = [&](PackedFile& run) {
      if (const std::optional<std::string_view> record = run.next()) heads.emplace(*record, &run);
    };
    std::ranges::for_each(runs, advance);
    while (!heads.empty()) {
      budget_->spend();
      const auto [record, run] = heads.top();
      heads.pop();
      if (!visit(record)) return false;
      advance(*run);
    }
    return true;
  }

  std::uint64_t limit_;
  Budget* budget_;
  Claim claim_;
  std::optional<PackedList> held_;
  std::vector<PackedFile> runs_;
  std::string last_wanted_;
};

}  // namespace

Producer sorter(const Pattern& order, const Demand& demand, Execution& execution) {
  const op::Order& wanted = *order.as<op::Order>();
  std::vector<CompiledExpression> keys;
  keys.reserve(wanted.keys.size());
  for (const SortKey& key : wanted.keys) keys.emplace_back(key.expression, execution.evaluation);
  return [&wanted, &execution, keys = std::move(keys),
          variables = list_of(common(scope_of(order), demand.needed)),
          input = producer_of(order.inputs[0], {needed_of_inputs(order, demand.needed)},
                              execution)](const LookUps& look_ups, const Emit& emit) mutable {
    SortedRecords records(wanted.limit, *execution.budget);
    std::string record;
    std::string terms;
    std::uint64_t count = 0;
    input(wanted.limit ? LookUps() : look_ups, [&](const Solution& solution) {
      record.clear();
      for (std::size_t i = 0; i < keys.size(); ++i) {
        append_sort_key(record, keys[i].value(solution), wanted.keys[i].is_descending);
        if (!records.may_want(record)) return true;
      }
      append_number(record, count++);
      if (!records.may_want(record)) return true;
      const std::size_t size = pack(solution, variables, terms).size();
      records.add(record.append(terms).append(reinterpret_cast<const char*>(&size), sizeof size));
      return true;
    });
    Solution solution(execution.width);
    return records.for_each([&](std::string_view one) {
      execution.budget->spend();
      unpack(solution_of(one), variables, solution);
      return emit(solution);
    });
  };
}

}  // namespace rifd2rme::sparql
