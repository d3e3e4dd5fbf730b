#include "sparql/evaluation/paths.hpp"

#include <algorithm>

namespace rifd2rme::sparql {

bool PathWalker::walk_links(const Path& path, TermId start, bool forward, const Visit& visit) {
  const TermId property = path.kind == Path::Kind::link ? context_->intern(path.property) : unbound;
  // The ends are gathered first, since a visit may follow the same property again.
  TermRows ends(1, context_->budget);
  dataset_->match(
      {forward ? start : unbound, property, forward ? unbound : start}, graph_,
      [&](const Solution& triple) {
        if (std::ranges::count(path.parts, (*context_)[triple[1]], &Path::property) == 0)
          ends.add({&triple[forward ? 2 : 0], 1});
        return true;
      });
  for (std::size_t i = 0; i < ends.size(); ++i) {
    if (!visit(ends[i][0])) return false;
  }
  return true;
}

bool PathWalker::walk_sequence(std::span<const Path> steps, TermId start, bool forward,
                               const Visit& visit) {
  if (steps.empty()) return visit(start);
  return walk(forward ? steps.front() : steps.back(), start, forward, [&](TermId middle) {
    return walk_sequence(steps.subspan(forward ? 1 : 0, steps.size() - 1), middle, forward, visit);
  });
}

bool PathWalker::walk_closure(const Path& path, TermId start, bool forward, const Visit& visit) {
  TermRows reached(1, context_->budget);
  const Visit reach = [&](TermId node) {
    return !reached.insert({&node, 1}).second || visit(node);
  };
  if (path.kind != Path::Kind::one_or_more && !reach(start)) return false;
  std::size_t next = reached.size();
  if (!walk(path.parts[0], start, forward, reach)) return false;
  for (; path.kind != Path::Kind::zero_or_one && next < reached.size(); ++next) {
    if (!walk(path.parts[0], reached[next][0], forward, reach)) return false;
  }
  return true;
}

bool PathWalker::walk(const Path& path, TermId start, bool forward, const Visit& visit) {
  context_->budget.spend();
  switch (path.kind) {
    case Path::Kind::link:
    case Path::Kind::other_link: return walk_links(path, start, forward, visit);
    case Path::Kind::inverse: return walk(path.parts[0], start, !forward, visit);
    case Path::Kind::sequence: return walk_sequence(path.parts, start, forward, visit);
    case Path::Kind::alternative:
      return std::ranges::all_of(
          path.parts, [&](const Path& part) { return walk(part, start, forward, visit); });
    default: return walk_closure(path, start, forward, visit);
  }
}

void PathWalker::add_starts(const Path& path, bool forward, TermRows& starts) {
  using enum Path::Kind;
  if (path.kind == sequence) {
    add_starts(forward ? path.parts.front() : path.parts.back(), forward, starts);
  } else if (path.kind == inverse || path.kind == alternative || path.kind == one_or_more) {
    for (const Path& part : path.parts) add_starts(part, forward != (path.kind == inverse), starts);
  } else {
    const TermId property = path.kind == link ? context_->intern(path.property) : unbound;
    dataset_->match({unbound, property, unbound}, graph_, [&](const Solution& triple) {
      if (forward || property == unbound) starts.insert({triple.data(), 1});
      if (!forward || property == unbound) starts.insert({&triple[2], 1});
      return true;
    });
  }
}

bool PathWalker::is_in_graph(TermId node) {
  const Emit stop = [](const Solution&) { return false; };
  return !dataset_->match({node, unbound, unbound}, graph_, stop) ||
         !dataset_->match({unbound, unbound, node}, graph_, stop);
}

bool PathWalker::match(const Pattern& pattern, const Solution& input, const Emit& emit) {
  const auto term_of = [&](const PatternTerm& slot) {
    return slot.constant ? context_->intern(*slot.constant) : input[slot.variable];
  };
  const bool forward = term_of(pattern.slots[0]) != unbound || term_of(pattern.slots[1]) == unbound;
  const PatternTerm& near = pattern.slots[forward ? 0 : 1];
  const PatternTerm& far = pattern.slots[forward ? 1 : 0];
  const TermId given = term_of(near);
  const TermId goal = term_of(far);
  TermRows starts(1, context_->budget);
  if (given == unbound) {
    add_starts(pattern.path, forward, starts);
  } else {
    starts.add({&given, 1});
  }
  // Between two variables, a path of no length joins only the nodes of the graph to themselves.
  const bool may_be_outside = given != unbound && !near.constant && !far.constant;
  Solution found;
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const TermId start = starts[i][0];
    const Visit arrive = [&](TermId end) {
      found = input;
      if (!near.constant) found[near.variable] = start;
      const bool fits = far.constant ? end == goal : unify(found[far.variable], end);
      return !fits || (end == start && may_be_outside && !is_in_graph(start)) || emit(found);
    };
    if (!walk(pattern.path, start, forward, arrive)) return false;
  }
  return true;
}

}  // namespace rifd2rme::sparql
