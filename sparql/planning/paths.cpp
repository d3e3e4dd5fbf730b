#include "sparql/planning/paths.hpp"

#include <algorithm>

#include "sparql/functions/functions.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

bool is_closure(const Path& path) { return path.kind >= Path::Kind::zero_or_one; }

}  // namespace

bool may_be_empty(const Path& path) {
  using enum Path::Kind;
  if (path.kind == link || path.kind == other_link) return false;
  if (path.kind == zero_or_one || path.kind == zero_or_more) return true;
  return path.kind == alternative ? std::ranges::any_of(path.parts, may_be_empty)
                                  : std::ranges::all_of(path.parts, may_be_empty);
}

// A path with a constant end is followed from there, since that is likely to be the narrower.
Pattern PathRewriter::join(Pattern input, Variables nodes, std::vector<op::PathBetween> paths) {
  const auto is_node = [&](const PatternTerm& term) {
    return !term.constant && nodes.contains(term.variable);
  };
  const auto is_anchored = [](const op::PathBetween& one) {
    return one.start.constant || one.end.constant;
  };
  while (!paths.empty()) {
    auto next = std::ranges::find_if(paths, [&](const op::PathBetween& one) {
      return is_anchored(one) || is_node(one.start) || is_node(one.end);
    });
    if (next == paths.end()) next = paths.begin();
    const op::PathBetween one = std::move(*next);
    paths.erase(next);

    const bool is_forward = is_node(one.start);
    const PatternTerm& near = is_forward ? one.start : one.end;
    const PatternTerm& far = is_forward ? one.end : one.start;
    const Variables certain = certain_in(input);
    const bool goes_on =
        is_closure(one.path) && !is_anchored(one) && is_node(near) &&
        (certain.contains(far.variable) || !scope_of(input).contains(far.variable));
    input = goes_on ? reach(std::move(input), certain, near.variable, one.path, is_forward, far)
                    : joined(std::move(input), between(one.start, one.path, one.end));
    if (!is_anchored(one) || !may_be_empty(one.path))
      nodes.merge(variables_of(QuadPattern{one.start, one.end}));
  }
  return input;
}

Pattern PathRewriter::between(const PatternTerm& start, const Path& path, const PatternTerm& end) {
  switch (path.kind) {
    case Path::Kind::link: return matches_({start, {path.property}, end});
    case Path::Kind::inverse:
      return between(end, path.parts[0],
                     start);  // NOLINT(*-suspicious-call-argument): it is the inverse
    case Path::Kind::other_link: {
      const Variable property = fresh_();
      Expression is_excluded = call_of("IN", variable_named(property));
      for (const Path& excluded : path.parts)
        is_excluded.arguments.push_back(Expression::of(excluded.property));
      return filtered(matches_({start, {.variable = property}, end}),
                      {call_of("!", std::move(is_excluded))});
    }
    case Path::Kind::alternative: {
      std::vector<Pattern> ways;
      ways.reserve(path.parts.size());
      for (const Path& part : path.parts) ways.push_back(between(start, part, end));
      return union_of(std::move(ways));
    }
    case Path::Kind::sequence: {
      std::vector<op::PathBetween> steps;
      steps.reserve(path.parts.size());
      for (const Path& part : path.parts)
        steps.push_back({part, steps.empty() ? start : steps.back().end,
                         &part == &path.parts.back() ? end : PatternTerm{.variable = fresh_()}});
      return join({}, {}, std::move(steps));
    }
    default: return closure(start, path, end);
  }
}

Pattern PathRewriter::closure(const PatternTerm& start, const Path& path, const PatternTerm& end) {
  if (start.constant || end.constant) {
    const Variable from = fresh_();
    const bool is_forward = start.constant.has_value();
    return reach({op::Values{{from}, {{is_forward ? start.constant : end.constant}}}}, {}, from,
                 path, is_forward, is_forward ? end : start);
  }

  // Between two variables, a path of no length joins each node of the graph to itself.
  const PatternTerm property{.variable = fresh_()};
  const PatternTerm other{.variable = fresh_()};
  Pattern starts =
      may_be_empty(path)
          ? union_of({matches_({start, property, other}), matches_({other, property, start})})
          : between(start, path.parts[0], other);
  return reach(pattern_of(op::Distinct{{start.variable}}, std::move(starts)), {start.variable},
               start.variable, path, true, end);
}

Pattern PathRewriter::reach(Pattern input, const Variables& bound, Variable from, const Path& path,
                            bool is_forward, const PatternTerm& end) {
  const bool is_known = end.constant || bound.contains(end.variable);
  op::Reach reach{from, is_known ? fresh_() : end.variable, fresh_(), fresh_(), may_be_empty(path),
                  false};
  const Path* step = &path;
  for (; is_closure(*step); step = step->parts.data())
    reach.repeats = reach.repeats || step->kind != Path::Kind::zero_or_one;
  const PatternTerm near{.variable = reach.edge_start};
  const PatternTerm far{.variable = reach.edge_end};
  Pattern reached = pattern_of(reach, std::move(input),
                               between(is_forward ? near : far, *step, is_forward ? far : near));
  if (!is_known) return reached;
  return filtered(std::move(reached), {call_of("SAMETERM", variable_named(reach.to),
                                               end.constant ? Expression::of(*end.constant)
                                                            : variable_named(end.variable))});
}

}  // namespace rifd2rme::sparql
