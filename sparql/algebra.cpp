#include "sparql/algebra.hpp"

#include <algorithm>
#include <map>

namespace rifd2rme::sparql {
namespace {

/// Calls `visit` with each use of a variable in the formula, outside EXISTS, and `enter` with the
/// patterns in it.
template <typename Visit, typename Enter>
void walk(Expression& expression, const Visit& visit, const Enter& enter) {
  if (expression.kind == Expression::Kind::variable) visit(expression.variable);
  for (Expression& argument : expression.arguments) walk(argument, visit, enter);
  for (Pattern& pattern : expression.patterns) enter(pattern);
}

class Analysis {
 public:
  /// Counts the places that use each variable. A basic pattern is one place.
  void count_uses(Pattern& pattern) {
    const auto use = [&](Variable variable) { ++uses_[variable]; };
    const auto enter = [&](Pattern& inner) { count_uses(inner); };
    if (pattern.kind == Pattern::Kind::basic) basics_.push_back(&pattern);
    if (pattern.kind == Pattern::Kind::group) groups_.push_back(&pattern);
    std::ranges::for_each(variables_of(pattern.quads), use);
    std::ranges::for_each(variables_of({pattern.slots}), use);
    std::ranges::for_each(pattern.variables, use);
    std::ranges::for_each(pattern.parts, enter);
    for (Expression& expression : pattern.expressions) walk(expression, use, enter);
    for (Aggregate& aggregate : pattern.aggregates) {
      // To count a variable that is always bound is to count solutions.
      if (aggregate.kind == Aggregate::Kind::count && is_plain(aggregate) &&
          pattern.parts[0].certain.contains(aggregate.argument->variable)) {
        aggregate.argument.reset();
      } else if (aggregate.argument) {
        walk(*aggregate.argument, use, enter);
      } else if (aggregate.is_distinct) {
        std::ranges::for_each(scope_of(pattern.parts[0]), use);
      }
    }
    find_certain(pattern);
    pass_down(pattern);
  }

  void mark_needed() {
    for (Pattern* pattern : basics_) {
      for (const Variable variable : variables_of(pattern->quads)) {
        if (uses_[variable] > 1) pattern->needed.insert(variable);
      }
    }
    for (Pattern* group : groups_) mark_summed(*group);
  }

 private:
  static bool is_plain(const Aggregate& aggregate) {
    return !aggregate.is_distinct && aggregate.argument &&
           aggregate.argument->kind == Expression::Kind::variable;
  }

  void mark_summed(Pattern& group) {
    std::map<Variable, std::size_t> sums;
    for (const Aggregate& aggregate : group.aggregates) {
      if (is_plain(aggregate) &&
          (aggregate.kind == Aggregate::Kind::sum || aggregate.kind == Aggregate::Kind::average))
        ++sums[aggregate.argument->variable];
    }
    for_each_mandatory(group.parts[0], [&](Pattern& basic) {
      for (const auto& [variable, count] : sums) {
        if (uses_[variable] == count + 1 && basic.certain.contains(variable))
          basic.summed.insert(variable);
      }
    });
  }

  static void find_certain(Pattern& pattern) {
    using enum Pattern::Kind;
    if (pattern.kind == group || pattern.kind == select) return;
    pattern.certain = variables_of(pattern.quads);
    pattern.certain.merge(variables_of({pattern.slots}));
    for (std::size_t i = 0; i < pattern.parts.size(); ++i) {
      const Variables& inner = pattern.parts[i].certain;
      if (i == 0 || pattern.kind == join) {
        pattern.certain.insert(inner.begin(), inner.end());
      } else if (pattern.kind == union_of) {
        std::erase_if(pattern.certain, [&](Variable one) { return !inner.contains(one); });
      }
    }
  }

  /// Visits the basic patterns of which every solution of `pattern` extends a solution.
  template <typename Visit>
  static void for_each_mandatory(Pattern& pattern, const Visit& visit) {
    using enum Pattern::Kind;
    if (pattern.kind == basic) visit(pattern);
    if (pattern.kind == group || pattern.kind == select || pattern.parts.empty()) return;
    const bool all = pattern.kind == join || pattern.kind == union_of;
    for (Pattern& part : std::span(pattern.parts).first(all ? pattern.parts.size() : 1))
      for_each_mandatory(part, visit);
  }

  static void restrict(Pattern& pattern, const Expression& test) {
    if (test.kind == Expression::Kind::all) {
      for (const Expression& conjunct : test.arguments) restrict(pattern, conjunct);
    }
    if (test.function == nullptr || test.arguments.size() != 2 ||
        test.arguments[0].kind != Expression::Kind::variable ||
        test.arguments[1].kind != Expression::Kind::constant)
      return;
    const std::string& relation = test.function->iri;
    if (relation != "=" && !relation.starts_with('<') && !relation.starts_with('>')) return;
    for_each_mandatory(pattern, [&](Pattern& basic) {
      constexpr std::size_t enough = 16;
      if (basic.certain.contains(test.arguments[0].variable) && basic.restrictions.size() < enough)
        basic.restrictions.push_back(
            {test.arguments[0].variable, relation, test.arguments[1].constant});
    });
  }

  static void pass_down(Pattern& pattern) {
    if (pattern.kind == Pattern::Kind::filter) {
      for (const Expression& test : pattern.expressions) restrict(pattern.parts[0], test);
    } else if (pattern.kind == Pattern::Kind::group) {
      for_each_mandatory(pattern.parts[0], [](Pattern& basic) { basic.is_summarised = true; });
    }
  }

  std::map<Variable, std::size_t> uses_;
  std::vector<Pattern*> basics_;
  std::vector<Pattern*> groups_;
};

}  // namespace

Variables variables_of(const std::vector<QuadPattern>& quads) {
  Variables found;
  for (const QuadPattern& quad : quads) {
    for (const PatternTerm& slot : quad) {
      if (!slot.constant) found.insert(slot.variable);
    }
  }
  return found;
}

Variables scope_of(const Pattern& pattern) {
  Variables found(pattern.variables.begin(), pattern.variables.end());
  if (pattern.kind == Pattern::Kind::select || pattern.kind == Pattern::Kind::group) return found;
  found.merge(variables_of(pattern.quads));
  found.merge(variables_of({pattern.slots}));
  for (const Pattern& part : pattern.parts) {
    Variables inner = scope_of(part);
    if (inner.size() > found.size()) inner.swap(found);
    found.merge(inner);
    if (pattern.kind == Pattern::Kind::minus) break;
  }
  return found;
}

void analyse(Query& query) {
  Analysis analysis;
  analysis.count_uses(query.pattern);
  analysis.mark_needed();
}

}  // namespace rifd2rme::sparql
