#include "sparql/planning/planner.hpp"

#include <algorithm>

#include "sparql/functions/functions.hpp"
#include "sparql/planning/basic_patterns.hpp"
#include "sparql/planning/closures.hpp"
#include "sparql/planning/joins.hpp"
#include "sparql/planning/modifiers.hpp"
#include "sparql/planning/rewriting.hpp"
#include "sparql/planning/selections.hpp"
#include "sparql/planning/summaries.hpp"
#include "sparql/planning/trimming.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

/// What the rest of the query asks of a pattern.
struct Wants {
  Variables needed;
  bool ignores_repeats = false;
  PossibleTerms possible;
};

bool is_plain_join(const Pattern& pattern) {
  const auto* join = pattern.as<op::Join>();
  return join != nullptr && join->kind == op::Join::Kind::inner && !join->is_lateral;
}

void add_conjuncts(const Pattern& pattern, std::vector<QuadPattern>& quads,
                   std::vector<const Pattern*>& others) {
  if (const auto* basic = pattern.as<op::Basic>()) {
    quads.insert(quads.end(), basic->quads.begin(), basic->quads.end());
  } else if (is_plain_join(pattern)) {
    for (const Pattern& input : pattern.inputs) add_conjuncts(input, quads, others);
  } else {
    others.push_back(&pattern);
  }
}

/// Adds the terms that the planned pattern gives its certain variables.
void add_possible_terms(const Pattern& planned, PossibleTerms& possible) {
  if (!is_all_sql(planned)) return;
  const Branches branches = branches_of(planned);
  for (const Variable variable : certain_in(planned)) {
    Expressions& terms = possible[variable];
    terms.clear();
    for (const Branch& branch : branches) terms.push_back(branch.bindings.at(variable).term);
  }
}

/// Whether it is the same however often each solution comes.
bool ignores_repeats(const SetFunction& function) {
  return function.is_distinct || function.kind == SetFunction::Kind::min ||
         function.kind == SetFunction::Kind::max || function.kind == SetFunction::Kind::sample;
}

class Planner {
 public:
  Planner(Dataset dataset, Planning& planning)
      : dataset_(std::move(dataset)), planning_(&planning) {}

  Pattern plan(const Pattern& pattern, const Wants& wants) {
    planning_->budget->check_time();
    Pattern planned = std::visit(
        [&](const auto& operation) { return plan(operation, pattern, wants); }, pattern.operation);
    for_each_branch(planned, [&](Branch& branch) { branch.keep(wants.needed); });
    return planned;
  }

 private:
  /// What the operator's inputs are asked for, as far as it passes solutions on as they are.
  static Wants passed_on(const Pattern& pattern, const Wants& wants) {
    return {needed_of_inputs(pattern, wants.needed), wants.ignores_repeats, wants.possible};
  }

  template <typename Leaf>
  Pattern plan(const Leaf& /*leaf*/, const Pattern& pattern, const Wants& /*wants*/) {
    return join_all({pattern}, *planning_);
  }

  Pattern plan(const op::Basic& /*basic*/, const Pattern& pattern, const Wants& wants) {
    return conjunction(pattern, wants);
  }

  Pattern conjunction(const Pattern& pattern, Wants wants) {
    std::vector<QuadPattern> quads;
    std::vector<const Pattern*> others;
    add_conjuncts(pattern, quads, others);
    Variables seen = variables_of(quads);
    for (const Pattern* other : others) {
      Variables own = scope_of(*other);
      wants.needed.merge(common(seen, own));
      seen.merge(own);
    }
    std::vector<Pattern> parts =
        unfold(quads, wants.possible, wants.ignores_repeats, dataset_, *planning_);
    for (const Pattern& part : parts) add_possible_terms(part, wants.possible);
    for (const Pattern* other : others)
      parts.push_back(other->as<op::Values>() == nullptr ? plan(*other, wants) : *other);
    return join_all(std::move(parts), *planning_);
  }

  // The second side's solutions matter to any term that the first has, and not only to those that
  // the rest of the query allows.
  Pattern plan(const op::Join& join, const Pattern& pattern, const Wants& wants) {
    if (is_plain_join(pattern)) return conjunction(pattern, wants);
    Wants inner = passed_on(pattern, wants);
    Pattern left = plan(pattern.inputs[0], inner);
    inner.possible.clear();
    inner.ignores_repeats = inner.ignores_repeats || join.only_tests();
    if (join.only_tests()) inner.needed = needed_of_inputs(pattern, {});
    if (join.is_lateral) return pattern_of(join, std::move(left), plan(pattern.inputs[1], inner));
    add_possible_terms(left, inner.possible);
    return join_sides(join, std::move(left), plan(pattern.inputs[1], inner), *planning_);
  }

  Pattern plan(const op::Union& /*all*/, const Pattern& pattern, const Wants& wants) {
    std::vector<Pattern> parts;
    parts.reserve(pattern.inputs.size());
    for (const Pattern& input : pattern.inputs) parts.push_back(plan(input, wants));
    return union_of(std::move(parts));
  }

  Pattern plan(const op::Filter& filter, const Pattern& pattern, const Wants& wants) {
    Wants inner = passed_on(pattern, wants);
    inner.ignores_repeats =
        inner.ignores_repeats && std::ranges::all_of(filter.tests, is_deterministic);
    Pattern planned = plan(pattern.inputs[0], inner);
    for (const Expression& test : filter.tests)
      planned = select(std::move(planned), test, *planning_);
    return planned;
  }

  Pattern plan(const op::Extend& extension, const Pattern& pattern, const Wants& wants) {
    Wants inner = passed_on(pattern, wants);
    inner.ignores_repeats =
        inner.ignores_repeats &&
        std::ranges::all_of(extension.assignments, is_deterministic, &Assignment::expression);
    Pattern planned = plan(pattern.inputs[0], inner);
    for (const Assignment& assignment : extension.assignments)
      planned = extend(std::move(planned), assignment, *planning_);
    return planned;
  }

  Pattern plan(const op::Project& project, const Pattern& pattern, Wants wants) {
    const Variables shown(project.variables.begin(), project.variables.end());
    wants.needed = common(wants.needed, shown);
    Pattern planned = plan(pattern.inputs[0], wants);
    sort_in_sql(planned, *planning_);
    return is_all_sql(planned) ? std::move(planned) : pattern_of(project, std::move(planned));
  }

  Pattern plan(const op::Distinct& wanted, const Pattern& pattern, const Wants& wants) {
    return distinct(
        plan(pattern.inputs[0],
             {wanted.variables, true, wanted.keeps_order ? PossibleTerms() : wants.possible}),
        wanted, *planning_);
  }

  Pattern plan(op::Order order, const Pattern& pattern, const Wants& wants) {
    for (SortKey& key : order.keys) key.expression = folded(std::move(key.expression), *planning_);
    return pattern_of(std::move(order), plan(pattern.inputs[0], passed_on(pattern, wants)));
  }

  Pattern plan(const op::Slice& slice, const Pattern& pattern, const Wants& wants) {
    return sliced(plan(pattern.inputs[0], {wants.needed, slice.offset == 0 && slice.limit == 1}),
                  slice, *planning_);
  }

  Pattern plan(const op::Reach& wanted, const Pattern& pattern, const Wants& wants) {
    Pattern starts = plan(pattern.inputs[0], passed_on(pattern, wants));
    return reach(wanted, std::move(starts),
                 plan(pattern.inputs[1], {{wanted.edge_start, wanted.edge_end}, true}), *planning_);
  }

  Pattern plan(op::Group group, const Pattern& pattern, const Wants& /*wants*/) {
    const bool is_of_set = std::ranges::all_of(group.functions, ignores_repeats);
    Pattern planned = plan(pattern.inputs[0], {read_by(pattern), is_of_set});
    const auto name = [&](Expression& expression) {
      const Assignment assignment{planning_->new_variable(), std::move(expression)};
      planned = extend(std::move(planned), assignment, *planning_);
      expression = variable_named(assignment.variable);
    };
    for (Assignment& key : group.keys) {
      if (key.expression.variable() == nullptr) name(key.expression);
    }

    // Aggregates of the same distinct values are plain ones, over a DISTINCT.
    const auto has_first_argument = [&](const SetFunction& one) {
      return one.argument == group.functions.front().argument;
    };
    if (is_of_set && std::ranges::any_of(group.functions, &SetFunction::is_distinct) &&
        std::ranges::all_of(group.functions, has_first_argument)) {
      std::optional<Expression> argument = group.functions.front().argument;
      if (argument) name(*argument);
      for (SetFunction& function : group.functions) function.argument = argument;
      planned = distinct(std::move(planned), {read_by({group})}, *planning_);
      for (SetFunction& function : group.functions) function.is_distinct = false;
    }
    for (SetFunction& function : group.functions) {
      if (function.argument) name(*function.argument);
    }
    return summarised(std::move(planned), std::move(group), *planning_);
  }

  Dataset dataset_;
  Planning* planning_;
};

}  // namespace

std::shared_ptr<const Plan> make_plan(const Query& query, QuadSource& source,
                                      const QueryRules& rules, Budget& budget) {
  auto plan = std::make_shared<Plan>();
  plan->variable_count = query.names.size();
  Planning planning(*plan, source, rules, budget);
  const Variables needed(query.projected.begin(), query.projected.end());
  const Pattern rewritten = rewrite(query, plan->variable_count);

  plan->pattern = Planner({query.from, query.from_named}, planning)
                      .plan(rewritten, {needed, query.form == Query::Form::describe});
  trim(plan->pattern, needed, planning);
  return plan;
}

}  // namespace rifd2rme::sparql
