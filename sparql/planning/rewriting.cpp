#include "sparql/planning/rewriting.hpp"

#include <algorithm>

#include "sparql/functions/functions.hpp"
#include "sparql/planning/paths.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

using JoinKind = op::Join::Kind;

bool is_join(const Pattern& pattern, JoinKind kind) {
  return pattern.as<op::Join>() != nullptr && pattern.as<op::Join>()->kind == kind;
}

/// Whether to add the graph to each quad is to evaluate the pattern in each graph.
bool matches_within_one_graph(const Pattern& pattern) {
  if (const auto* basic = pattern.as<op::Basic>()) return !basic->quads.empty();
  const bool is_plain = pattern.as<op::Filter>() != nullptr ||
                        pattern.as<op::Extend>() != nullptr || pattern.as<op::Union>() != nullptr ||
                        (pattern.as<op::Join>() != nullptr && !is_join(pattern, JoinKind::minus));
  return is_plain && std::ranges::all_of(pattern.inputs, matches_within_one_graph);
}

/// Whether terms for `outer` would change no more than which of the pattern's solutions are
/// compatible with them. A subquery takes nothing from outside.
bool is_independent(const Pattern& pattern, const Variables& outer) {
  if (pattern.as<op::Project>() != nullptr) return true;
  if (const auto* path = pattern.as<op::PathBetween>())
    return !may_be_empty(path->path) || path->start.constant || path->end.constant ||
           common(scope_of(pattern), outer).empty();
  Variables seen = read_by(pattern);
  if (pattern.as<op::Join>() != nullptr && !is_join(pattern, JoinKind::inner))
    seen.merge(mentioned_in(pattern.inputs[1]));
  seen = common(seen, outer);
  if (!seen.empty() && !includes(certain_in(pattern.inputs[0]), seen)) return false;
  return std::ranges::all_of(pattern.inputs,
                             [&](const Pattern& input) { return is_independent(input, outer); });
}

void add_assigned(const Pattern& pattern, Variables& assigned) {
  if (const auto* extend = pattern.as<op::Extend>()) {
    for (const Assignment& assignment : extend->assignments) assigned.insert(assignment.variable);
  }
  for (const Pattern& input : pattern.inputs) add_assigned(input, assigned);
}

Expressions conjuncts_in(Expressions tests) {
  Expressions conjuncts;
  for (Expression& test : tests) {
    if (test.is_call_of("&&")) {
      std::ranges::move(conjuncts_in(std::move(test.arguments)), std::back_inserter(conjuncts));
    } else {
      conjuncts.push_back(std::move(test));
    }
  }
  return conjuncts;
}

/// A test of no more than a mark goes into the join that makes the mark.
void settle_marks(Pattern& input, Expressions& tests) {
  for (Pattern* marking = &input; is_join(*marking, JoinKind::mark);
       marking = marking->inputs.data()) {
    op::Join& join = *marking->as<op::Join>();
    const Expression mark = variable_named(join.mark);
    if (std::erase(tests, mark) != 0) join.kind = JoinKind::semi;
    if (std::erase(tests, call_of("!", mark)) != 0) join.kind = JoinKind::anti;
  }
}

class Rewriter {
 public:
  Rewriter(const Query& query, std::size_t& variable_count)
      : query_(&query), variable_count_(&variable_count) {}

  /// What a pattern takes from those around it.
  struct Surroundings {
    std::optional<PatternTerm> graph;
    bool is_graph_outer = false;  ///< A lateral join gives the graph's variable its term.
    op::Outer outer;              ///< What EXISTS puts in the place of variables.
  };

  Pattern rewrite(Pattern pattern, const Surroundings& around) {
    if (auto* basic = pattern.as<op::Basic>())
      return with_outer(quads(std::move(basic->quads), around), around);
    if (pattern.as<op::Values>() != nullptr) return with_outer(std::move(pattern), around);
    if (pattern.as<op::Graph>() != nullptr)
      return in_graph(pattern.as<op::Graph>()->name, std::move(pattern.inputs[0]), around);
    if (pattern.as<op::PathBetween>() != nullptr || is_join(pattern, JoinKind::inner))
      return conjunction(std::move(pattern), around);
    if (pattern.as<op::Project>() != nullptr) {
      pattern.inputs[0] =
          rewrite(std::move(pattern.inputs[0]), {around.graph, around.is_graph_outer});
      return with_outer(std::move(pattern), around);
    }
    if (is_join(pattern, JoinKind::mark)) return existence(std::move(pattern), around);
    if (is_join(pattern, JoinKind::left)) return optional(std::move(pattern), around);

    for (Pattern& input : pattern.inputs) input = rewrite(std::move(input), around);
    auto* filter = pattern.as<op::Filter>();
    if (filter == nullptr) return pattern;
    Expressions tests = conjuncts_in(std::move(filter->tests));
    settle_marks(pattern.inputs[0], tests);
    return filtered(std::move(pattern.inputs[0]), std::move(tests));
  }

 private:
  Variable fresh() { return (*variable_count_)++; }

  static Pattern with_outer(Pattern leaf, const Surroundings& around) {
    return around.outer.variables.empty() ? std::move(leaf)
                                          : joined({around.outer}, std::move(leaf));
  }

  static Pattern quads(std::vector<QuadPattern> triples, const Surroundings& around) {
    const Variables shown = variables_of(triples);
    const bool takes_graph = around.is_graph_outer && !triples.empty();
    for (QuadPattern& quad : triples) {
      if (around.graph) quad.push_back(*around.graph);
    }
    Pattern basic{op::Basic{std::move(triples)}};
    if (!takes_graph) return basic;
    const Variables graph{around.graph.value().variable};
    return pattern_of(op::Project{{shown.begin(), shown.end()}},
                      joined({op::Outer{graph, graph}}, std::move(basic)));
  }

  /// A solution for each named graph that fits `name`.
  Pattern named_graphs(const PatternTerm& name) {
    if (query_->from.empty() && query_->from_named.empty()) {
      const QuadPattern any{
          {.variable = fresh()}, {.variable = fresh()}, {.variable = fresh()}, name};
      return pattern_of(op::Distinct{variables_of(QuadPattern{name})}, Pattern{op::Basic{{any}}});
    }
    const std::set<Value> names(query_->from_named.begin(), query_->from_named.end());
    if (name.constant) return names.contains(*name.constant) ? Pattern() : union_of({});
    op::Values values{{name.variable}};
    for (const Value& one : names) values.rows.push_back({one});
    return {std::move(values)};
  }

  Pattern in_graph(PatternTerm name, Pattern pattern, const Surroundings& around) {
    const bool reads_name = !name.constant && pattern.as<op::Basic>() == nullptr &&
                            mentioned_in(pattern).contains(name.variable);
    if (matches_within_one_graph(pattern) && !reads_name)
      return rewrite(std::move(pattern), {name, false, around.outer});
    if (name.constant)
      return joined(named_graphs(name), rewrite(std::move(pattern), {name, false, around.outer}));

    const PatternTerm own{.variable = fresh()};
    Pattern graphs = pattern_of(op::Extend{{{own.variable, variable_named(name.variable)}}},
                                with_outer(named_graphs(name), around));
    return pattern_of(op::Join{.is_lateral = true}, std::move(graphs),
                      rewrite(std::move(pattern), {own, true, around.outer}));
  }

  /// Paths come last, since what is before them may tell where they start.
  Pattern conjunction(Pattern pattern, const Surroundings& around) {
    Pattern whole;
    std::vector<op::PathBetween> paths;
    Variables nodes;
    add_conjuncts(std::move(pattern), around, whole, paths, nodes);
    if (paths.empty()) return whole;

    PathRewriter rewriter([this] { return fresh(); },
                          [&](QuadPattern triple) { return quads({std::move(triple)}, around); });
    whole = with_outer(std::move(whole), around);
    nodes.insert(around.outer.certain.begin(), around.outer.certain.end());
    return rewriter.join(std::move(whole), std::move(nodes), std::move(paths));
  }

  /// `nodes` get the variables that are sure to be subjects or objects of the graph.
  void add_conjuncts(Pattern pattern, const Surroundings& around, Pattern& whole,
                     std::vector<op::PathBetween>& paths, Variables& nodes) {
    if (is_join(pattern, JoinKind::inner)) {
      for (Pattern& input : pattern.inputs)
        add_conjuncts(std::move(input), around, whole, paths, nodes);
    } else if (auto* path = pattern.as<op::PathBetween>()) {
      paths.push_back(std::move(*path));
    } else {
      if (const auto* basic = pattern.as<op::Basic>()) {
        for (const QuadPattern& triple : basic->quads)
          nodes.merge(variables_of(QuadPattern{triple[0], triple[2]}));
      }
      whole = joined(std::move(whole), rewrite(std::move(pattern), around));
    }
  }

  /// The variables of `left` that `pattern` mentions. One that it assigns is only compared.
  static op::Outer outer_of(const Pattern& left, const Pattern& pattern) {
    Variables assigned;
    add_assigned(pattern, assigned);
    Variables variables = common(scope_of(left), mentioned_in(pattern));
    std::erase_if(variables, [&](Variable one) { return assigned.contains(one); });
    return {variables, common(variables, certain_in(left))};
  }

  Pattern existence(Pattern pattern, const Surroundings& around) {
    op::Join& join = *pattern.as<op::Join>();
    Pattern& left = pattern.inputs[0];
    Pattern& right = pattern.inputs[1];
    left = rewrite(std::move(left), around);
    const op::Outer outer = outer_of(left, right);

    // The tests at the top can be the join's, which see both sides.
    const bool has_tests = right.as<op::Filter>() != nullptr;
    join.is_lateral = !is_independent(has_tests ? right.inputs[0] : right, outer.variables);
    right = rewrite(std::move(right),
                    {around.graph, around.is_graph_outer, join.is_lateral ? outer : op::Outer()});
    if (has_tests && right.as<op::Filter>() != nullptr) {
      join.tests = std::move(right.as<op::Filter>()->tests);
      right = Pattern(std::move(right.inputs[0]));
    }
    return pattern;
  }

  /// An EXISTS in the filter of OPTIONAL sees both sides, as the rest of the filter does.
  Pattern optional(Pattern pattern, const Surroundings& around) {
    op::Join& join = *pattern.as<op::Join>();
    Pattern& left = pattern.inputs[0];
    left = rewrite(std::move(left), around);
    const op::Outer outer = outer_of(left, pattern.inputs[1]);

    Pattern* unmarked = &pattern.inputs[1];
    Variables seen;
    for (; is_join(*unmarked, JoinKind::mark); unmarked = unmarked->inputs.data())
      seen.merge(mentioned_in(unmarked->inputs[1]));
    join.is_lateral = !includes(certain_in(*unmarked), common(seen, outer.variables));
    if (join.is_lateral) *unmarked = joined({outer}, std::move(*unmarked));

    pattern.inputs[1] = rewrite(std::move(pattern.inputs[1]), around);
    join.tests = conjuncts_in(std::move(join.tests));
    settle_marks(pattern.inputs[1], join.tests);
    return pattern;
  }

  const Query* query_;
  std::size_t* variable_count_;
};

}  // namespace

Pattern rewrite(const Query& query, std::size_t& variable_count) {
  return Rewriter(query, variable_count).rewrite(query.pattern, {});
}

}  // namespace rifd2rme::sparql
