#include "sparql/variables.hpp"

#include <algorithm>

#include "sparql/planning/branch.hpp"

namespace rifd2rme::sparql {
namespace {

void add(Variables& all, Variables more) {
  if (more.size() > all.size()) more.swap(all);
  all.merge(more);
}

/// Those of the leaf's or the operator's own making.
struct BoundVariables {
  bool only_certain = false;

  Variables operator()(const op::Basic& basic) const { return variables_of(basic.quads); }
  Variables operator()(const op::PathBetween& path) const {
    return variables_of(QuadPattern{path.start, path.end});
  }
  Variables operator()(const op::Held& held) const { return variables_of(held.quad); }
  Variables operator()(const op::Outer& outer) const {
    return only_certain ? outer.certain : outer.variables;
  }
  Variables operator()(const op::Graph& graph) const {
    return variables_of(QuadPattern{graph.name});
  }
  Variables operator()(const op::Reach& reach) const { return {reach.to}; }
  Variables operator()(const op::Join& join) const {
    return join.kind == op::Join::Kind::mark ? Variables{join.mark} : Variables();
  }

  Variables operator()(const op::Values& values) const {
    Variables found;
    for (std::size_t i = 0; i < values.variables.size(); ++i) {
      if (!only_certain ||
          std::ranges::all_of(values.rows, [i](const auto& row) { return row[i].has_value(); }))
        found.insert(values.variables[i]);
    }
    return found;
  }

  Variables operator()(const op::Rows& rows) const {
    Variables found;
    for (const auto& [variable, binding] : rows.branch->bindings) {
      if (!only_certain || binding.is_certain) found.insert(variable);
    }
    for (const Output& other : rows.branch->other_outputs) {
      if (only_certain) {
        std::erase_if(found, [&](Variable one) {
          return !other.bindings.contains(one) || !other.bindings.at(one).is_certain;
        });
      } else {
        for (const auto& [variable, binding] : other.bindings) found.insert(variable);
      }
    }
    return found;
  }

  Variables operator()(const op::Extend& extend) const {
    Variables found;
    for (const auto& [variable, expression] : extend.assignments) {
      if (!only_certain || expression.is_constant()) found.insert(variable);
    }
    return found;
  }

  template <typename Other>
  Variables operator()(const Other& /*operation*/) const {
    return {};
  }
};

Variables bound_by(const Pattern& pattern, bool only_certain);

Variables bound_by_group(const op::Group& group, const Pattern& input, bool only_certain) {
  const Variables certain = only_certain ? certain_in(input) : Variables();
  Variables found;
  for (const auto& [variable, key] : group.keys) {
    if (!only_certain || (key.variable() != nullptr && certain.contains(key.variable()->number)))
      found.insert(variable);
  }
  for (const SetFunction& function : group.functions) {
    if (!only_certain || function.kind == SetFunction::Kind::count) found.insert(function.result);
  }
  return found;
}

Variables bound_by(const Pattern& pattern, bool only_certain) {
  if (const auto* group = pattern.as<op::Group>())
    return bound_by_group(*group, pattern.inputs[0], only_certain);
  Variables found = std::visit(BoundVariables{only_certain}, pattern.operation);
  if (pattern.inputs.empty()) return found;
  add(found, bound_by(pattern.inputs[0], only_certain));
  if (const auto* distinct = pattern.as<op::Distinct>())
    return only_certain ? common(found, distinct->variables) : distinct->variables;
  if (const auto* project = pattern.as<op::Project>()) {
    const Variables shown(project->variables.begin(), project->variables.end());
    return only_certain ? common(found, shown) : shown;
  }

  const auto* join = pattern.as<op::Join>();
  const bool is_union = pattern.as<op::Union>() != nullptr;
  if (!is_union && (join == nullptr || join->only_tests() ||
                    (only_certain && join->kind == op::Join::Kind::left)))
    return found;
  for (const Pattern& input : std::span(pattern.inputs).subspan(1)) {
    if (is_union && only_certain) {
      found = common(found, bound_by(input, true));
    } else {
      add(found, bound_by(input, only_certain));
    }
  }
  return found;
}

struct ReadVariables {
  Variables found;

  void read(const Expression& expression) { add(found, variables_of(expression)); }
  void read(const std::vector<Assignment>& assignments) {
    for (const Assignment& assignment : assignments) read(assignment.expression);
  }

  void operator()(const op::Extend& extend) { read(extend.assignments); }
  void operator()(const op::Distinct& distinct) { found = distinct.variables; }
  void operator()(const op::Reach& reach) {
    found = {reach.from, reach.edge_start, reach.edge_end};
  }
  void operator()(const op::Order& order) {
    for (const SortKey& key : order.keys) read(key.expression);
  }

  void operator()(const op::Group& group) {
    read(group.keys);
    for (const SetFunction& function : group.functions) {
      if (function.argument) read(*function.argument);
      if (!function.argument && function.is_distinct) add(found, group.named);
      if (function.count) found.insert(*function.count);
      if (function.total) found.insert(*function.total);
    }
  }

  template <typename Other>
  void operator()(const Other& operation) {
    if constexpr (requires { operation.tests; }) {
      for (const Expression& test : operation.tests) read(test);
    }
  }
};

}  // namespace

Variables variables_of(const QuadPattern& quad) {
  Variables found;
  for (const PatternTerm& term : quad) {
    if (!term.constant) found.insert(term.variable);
  }
  return found;
}

Variables variables_of(const std::vector<QuadPattern>& quads) {
  Variables found;
  for (const QuadPattern& quad : quads) add(found, variables_of(quad));
  return found;
}

Variables variables_of(const Expression& expression) {
  Variables found;
  for_each_part(expression, [&](const Expression& part) {
    if (part.variable() != nullptr) found.insert(part.variable()->number);
  });
  return found;
}

Variables scope_of(const Pattern& pattern) { return bound_by(pattern, false); }
Variables certain_in(const Pattern& pattern) { return bound_by(pattern, true); }

Variables read_by(const Pattern& pattern) {
  ReadVariables reader;
  std::visit(reader, pattern.operation);
  return std::move(reader.found);
}

Variables mentioned_in(const Pattern& pattern) {
  Variables found = read_by(pattern);
  add(found, std::visit(BoundVariables(), pattern.operation));
  if (pattern.as<op::Group>() != nullptr) add(found, scope_of(pattern));
  for (const Pattern& input : pattern.inputs) add(found, mentioned_in(input));
  return found;
}

Variables needed_of_inputs(const Pattern& pattern, Variables needed) {
  if (pattern.as<op::Group>() != nullptr || pattern.as<op::Distinct>() != nullptr) needed.clear();
  add(needed, read_by(pattern));
  if (const auto* join = pattern.as<op::Join>()) {
    const Pattern& second = pattern.inputs[1];
    add(needed, common(scope_of(pattern.inputs[0]),
                       join->is_lateral ? mentioned_in(second) : scope_of(second)));
  }
  return needed;
}

Variables common(const Variables& some, const Variables& others) {
  Variables both;
  std::ranges::set_intersection(some, others, std::inserter(both, both.end()));
  return both;
}

bool includes(const Variables& all, const Variables& some) {
  return std::ranges::includes(all, some);
}

}  // namespace rifd2rme::sparql
