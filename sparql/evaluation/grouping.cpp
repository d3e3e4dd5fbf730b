#include "sparql/evaluation/grouping.hpp"

#include <array>

namespace rifd2rme::sparql {
namespace {

Result sum_of(const Value& a, const Value& b) {
  static const Builtin& add = rif_builtin(ns::func("numeric-add"));
  return call_rif(add, a, b);
}

}  // namespace

Grouping::Grouping(const Pattern& pattern, Variables named, FormulaEvaluator& expressions,
                   Context& context)
    : pattern_(&pattern),
      named_(std::move(named)),
      expressions_(&expressions),
      context_(&context),
      claim_(context.budget),
      keys_(pattern.expressions.size(), context.budget),
      seen_(3, context.budget),
      solutions_(named_.size(), context.budget) {
  // With no GROUP BY there is one group, even of no solutions.
  if (pattern.expressions.empty() && keys_.insert({}).second) add_group();
}

void Grouping::add_group() {
  claim_.add(pattern_->aggregates.size() * sizeof(Accumulator));
  accumulators_.resize(accumulators_.size() + pattern_->aggregates.size());
}

bool Grouping::is_repeat(std::size_t group, std::size_t aggregate, const Solution& solution,
                         TermId term) {
  if (!pattern_->aggregates[aggregate].argument)
    term = static_cast<TermId>(solutions_.insert(project(solution, named_, row_)).first);
  return !seen_.insert(std::array{static_cast<TermId>(group), static_cast<TermId>(aggregate), term})
              .second;
}

void Grouping::add(const Solution& solution) {
  row_.clear();
  for (const Expression& key : pattern_->expressions)
    row_.push_back(expressions_->term(key, solution));
  const auto [group, is_new] = keys_.insert(row_);
  if (is_new) add_group();
  const std::vector<Aggregate>& aggregates = pattern_->aggregates;
  for (std::size_t i = 0; i < aggregates.size(); ++i) {
    const Aggregate& aggregate = aggregates[i];
    Accumulator& so_far = accumulators_[(group * aggregates.size()) + i];
    const TermId term =
        aggregate.argument ? expressions_->term(*aggregate.argument, solution) : unbound;
    if (aggregate.argument && term == unbound) {
      // An unbound variable is passed over, as NULL is in SQL. Any other error spoils a total.
      so_far.has_failed =
          so_far.has_failed || aggregate.argument->kind != Expression::Kind::variable;
    } else if (!aggregate.is_distinct || !is_repeat(group, i, solution, term)) {
      accumulate(aggregate, so_far, (*context_)[term]);
    }
  }
}

void Grouping::accumulate(const Aggregate& aggregate, Accumulator& so_far, const Value& value) {
  using enum Aggregate::Kind;
  const bool is_first = so_far.count++ == 0;
  if (aggregate.kind == sum || aggregate.kind == average) {
    const std::optional<std::int64_t> number =
        value.type() == Datatype::integer ? value.small_integer() : std::nullopt;
    if (std::int64_t total = 0;
        number && !__builtin_add_overflow(so_far.small_sum, *number, &total)) {
      so_far.small_sum = total;
    } else {
      so_far.value = sum_of(so_far.value.value_or(Value::integer(0)), value);
      so_far.has_failed = so_far.has_failed || !so_far.value;
    }
  } else if (aggregate.kind == concatenation) {
    claim_.add(2 * (aggregate.separator.size() + value.text().size()));
    if (!is_first) so_far.text += aggregate.separator;
    so_far.text += value.text();
    so_far.has_failed = so_far.has_failed || value.is_local();
  } else if (aggregate.kind != count &&
             (is_first || (aggregate.kind == min && precedes(value, *so_far.chosen)) ||
              (aggregate.kind == max && precedes(*so_far.chosen, value)))) {
    so_far.chosen = &value;
  }
}

Result Grouping::result_of(const Aggregate& aggregate, const Accumulator& so_far) {
  using enum Aggregate::Kind;
  static const Builtin& divide = rif_builtin(ns::func("numeric-divide"));
  if (aggregate.kind == count) return Value::integer(so_far.count);
  if (so_far.chosen != nullptr) return *so_far.chosen;
  if (so_far.has_failed) return std::nullopt;
  if (aggregate.kind == concatenation) return Value::string(so_far.text);
  if (aggregate.kind != sum && aggregate.kind != average) return std::nullopt;
  Result total = sum_of(so_far.value.value_or(Value::integer(0)), Value::integer(so_far.small_sum));
  return aggregate.kind == sum || so_far.count == 0
             ? total
             : call_rif(divide, *total, Value::integer(so_far.count));
}

bool Grouping::finish(std::size_t width, const Emit& emit) {
  auto so_far = accumulators_.begin();
  for (std::size_t group = 0; group < keys_.size(); ++group) {
    context_->budget.spend();
    Solution solution(width);
    for (std::size_t i = 0; i < pattern_->variables.size(); ++i)
      solution[pattern_->variables[i]] = keys_[group][i];
    for (const Aggregate& aggregate : pattern_->aggregates) {
      if (Result result = result_of(aggregate, *so_far++))
        solution[aggregate.result] = context_->intern(std::move(*result));
    }
    if (!emit(solution)) return false;
  }
  return true;
}

}  // namespace rifd2rme::sparql
