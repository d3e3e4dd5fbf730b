#include "algebra/fixpoint/body_matcher.hpp"

#include <algorithm>

namespace rifd2rme::fixpoint {
BodyMatcher::BodyMatcher(Dictionary& dictionary, std::function<void()> poll)
    : dictionary_(&dictionary),
      poll_(std::move(poll)),
      evaluator_([this](std::size_t variable) { return dictionary_->value(registers[variable]); }) {
}

void BodyMatcher::start(const MatchPlan& plan) {
  plan_ = &plan;
  registers = plan.registers;
  rows_.assign(plan.steps.size(), {});
}

void BodyMatcher::run(const std::function<bool()>& visit) {
  visit_ = &visit;
  match(plan_->steps.data(), plan_->steps.data() + plan_->steps.size(), false);
}

std::vector<MatchedRow> BodyMatcher::matched_rows() const {
  std::vector<MatchedRow> rows;
  for (std::size_t step = 0; step < rows_.size(); ++step) {
    const auto* atom = std::get_if<AtomStep>(&plan_->steps[step].operation);
    if (atom == nullptr) continue;
    rows.resize(std::max(rows.size(), atom->atom + 1));
    rows[atom->atom] = rows_[step];
  }
  return rows;
}

bool BodyMatcher::match(const Step* step, const Step* end, bool is_negated) {
  for (; step != end; ++step) {
    if (const auto* atom = std::get_if<AtomStep>(&step->operation))
      return match_atom(*atom, step + 1, end, is_negated);
    if (const auto* binding = std::get_if<BindStep>(&step->operation))
      return bind(*binding, step + 1, end, is_negated);
    if (const auto* test = std::get_if<TestStep>(&step->operation)) {
      if (!holds(*test)) return false;
      continue;
    }
    const std::vector<Step>& denied = std::get<NegationStep>(step->operation).steps;
    if (match(denied.data(), denied.data() + denied.size(), true)) return false;
  }
  return is_negated || !(*visit_)();
}

RowRange BodyMatcher::rows_of(const AtomStep& atom, const TupleTable& table) const {
  switch (atom.rows) {
    case AtomStep::Rows::all: break;
    case AtomStep::Rows::old: return {0, table.old_rows};
    case AtomStep::Rows::of_task: return task;
    case AtomStep::Rows::earlier: return {0, table.rows_before(before_round)};
  }
  return {0, table.rows().size()};
}

inline bool BodyMatcher::unify_fixed(const Probe& probe) {
  for (const auto& [term, place] : probe.fixed_binds) registers[place] = term;
  return std::ranges::all_of(probe.fixed_checks, [&](const Probe::Link& link) {
    return registers[link.second] == link.first;
  });
}

inline bool BodyMatcher::unify(const Probe& probe, const TermId* row) {
  constexpr std::uint32_t steps_between_polls = 1 << 16;
  if (++steps_ % steps_between_polls == 0) poll_();
  for (std::size_t i = 0; probe.index == nullptr && i < probe.key.size(); ++i) {
    if (!has_value(probe.key[i], row[probe.key_columns[i]])) return false;
  }
  for (const auto& [column, place] : probe.binds) registers[place] = row[column];
  for (const auto& [column, place] : probe.checks) {
    if (!has_value(place, row[column])) return false;
  }
  return true;
}

bool BodyMatcher::match_atom(const AtomStep& atom, const Step* rest, const Step* end,
                             bool is_negated) {
  for (const Probe& probe : atom.probes) {
    const RowRange range = rows_of(atom, *probe.table);
    if (range.first == range.end || !unify_fixed(probe)) continue;
    const Tuples& rows = probe.table->rows();
    const auto try_row = [&](RowNumber row) {
      if (!is_negated)
        rows_[static_cast<std::size_t>(rest - 1 - plan_->steps.data())] = {probe.table, row};
      return unify(probe, rows[row]) && match(rest, end, is_negated);
    };
    if (probe.index == nullptr) {
      for (RowNumber row = range.first; row < range.end; ++row) {
        if (try_row(row)) return true;
      }
      continue;
    }
    for (RowNumber row = probe.index->first([&](std::size_t i) { return registers[probe.key[i]]; });
         row != no_row; row = probe.index->next(row)) {
      if (row < range.end && try_row(row)) return true;
    }
  }
  return false;
}

Result BodyMatcher::evaluate(const BindStep& step) try {
  constexpr std::size_t largest_value = std::size_t{64} << 20U;
  Result value = step.kind == BindStep::Kind::conclusion ? evaluator_.value(step.expression)
                                                         : evaluator_.value_if_any(step.expression);
  if (value && value->weight() > largest_value)
    throw Error("a computed value is larger than the limit of 64 MiB");
  return value;
} catch (const Error& error) {
  if (on_fault) on_fault(error);
  return std::nullopt;
}

bool BodyMatcher::bind(const BindStep& step, const Step* rest, const Step* end, bool is_negated) {
  const auto go_on_with = [&](TermId term) {
    registers[step.target] = term;
    return match(rest, end, is_negated);
  };
  if (step.source) return go_on_with(registers[*step.source]);
  const Result value = evaluate(step);
  if (!value) return false;
  if (step.kind != BindStep::Kind::each_item) return go_on_with(dictionary_->intern(*value));
  return std::ranges::any_of(
      value->items(), [&](const Value& item) { return go_on_with(dictionary_->intern(item)); });
}

bool BodyMatcher::holds(const TestStep& test) {
  const auto part_holds = [this](const TestStep& part) { return holds(part); };
  switch (test.kind) {
    case TestStep::Kind::same_value:
      return has_value(test.operands[0], registers[test.operands[1]]);
    case TestStep::Kind::is_literal: {
      const TermId term = registers[test.operands[0]];
      return Dictionary::is_literal_or_list(term) && !dictionary_->is_list(term);
    }
    case TestStep::Kind::negation: return !holds(test.parts[0]);
    case TestStep::Kind::all: return std::ranges::all_of(test.parts, part_holds);
    case TestStep::Kind::any: return std::ranges::any_of(test.parts, part_holds);
    case TestStep::Kind::expression: break;
  }
  return evaluator_.holds(test.expression);
}

}  // namespace rifd2rme::fixpoint
