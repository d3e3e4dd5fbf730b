#include "sparql/evaluation/dataset.hpp"

namespace rifd2rme::sparql {
namespace {

BasicPattern in_graph(BasicPattern pattern, const PatternTerm& graph) {
  for (QuadPattern& quad : pattern.quads) quad.push_back(graph);
  return pattern;
}

BasicPattern any_triple() { return {{{{.variable = 0}, {.variable = 1}, {.variable = 2}}}}; }

bool match_nothing(const Solution& /*input*/, const Emit& /*emit*/) { return true; }

}  // namespace

Dataset::Dataset(GraphSource& source, const Query& query, Context& context)
    : source_(&source),
      query_(&query),
      context_(&context),
      is_chosen_(!query.from.empty() || !query.from_named.empty()) {
  if (!is_chosen_) return;
  named_.emplace();
  for (const Value& name : query.from_named) named_->insert(context.intern(name));
}

const std::set<TermId>& Dataset::named_graphs() {
  if (named_) return *named_;
  named_.emplace();
  BasicPattern all = in_graph(any_triple(), {.variable = 3});
  all.needed = {3};
  source_->prepare(all)(Solution(4), [&](const Solution& quad) {
    named_->insert(quad[3]);
    return true;
  });
  return *named_;
}

bool Dataset::is_named_graph(TermId graph) {
  if (named_) return named_->contains(graph);
  return !match(Solution(3), graph, [](const Solution&) { return false; });
}

Matcher Dataset::in_named_graphs(BasicPattern pattern) {
  const PatternTerm graph = pattern.quads[0][3];
  if (!is_chosen_) return source_->prepare(std::move(pattern));
  if (graph.constant)
    return is_named_graph(context_->intern(*graph.constant)) ? source_->prepare(std::move(pattern))
                                                             : match_nothing;
  pattern.needed.insert(graph.variable);
  return chained(source_->prepare(std::move(pattern)),
                 [this, variable = graph.variable](const Solution& found, const Emit& emit) {
                   return !is_named_graph(found[variable]) || emit(found);
                 });
}

// A triple that is in two of the graphs counts once.
Matcher Dataset::in_merged_graphs(BasicPattern triple) {
  triple.needed = variables_of(triple.quads);
  triple.summed.clear();
  std::vector<Matcher> matchers;
  matchers.reserve(query_->from.size());
  for (const Value& name : query_->from)
    matchers.push_back(source_->prepare(in_graph(triple, {name})));
  return [this, matchers = std::move(matchers), variables = triple.needed](const Solution& input,
                                                                           const Emit& emit) {
    TermRows seen(variables.size(), context_->budget);
    Solution row;
    return std::ranges::all_of(matchers, [&](const Matcher& matcher) {
      return matcher(input, [&](const Solution& found) {
        return !seen.insert(project(found, variables, row)).second || emit(found);
      });
    });
  };
}

Matcher Dataset::prepare(BasicPattern pattern, TermId graph) {
  if (pattern.quads.empty())
    return [](const Solution& input, const Emit& emit) { return emit(input); };
  if (pattern.quads[0].size() == 4) return in_named_graphs(std::move(pattern));
  if (graph != unbound) return source_->prepare(in_graph(std::move(pattern), {(*context_)[graph]}));
  if (!is_chosen_) return source_->prepare(std::move(pattern));
  if (query_->from.size() == 1)
    return source_->prepare(in_graph(std::move(pattern), {query_->from[0]}));
  Matcher first = in_merged_graphs(pattern.take_front(1));
  return chained(std::move(first), prepare(std::move(pattern), graph));
}

bool Dataset::match(const Solution& given, TermId graph, const Emit& emit) {
  Matcher& matcher = triple_matchers_[{graph, given[1], given[0] != unbound, given[2] != unbound}];
  if (!matcher) {
    BasicPattern pattern = any_triple();
    if (given[1] != unbound) pattern.quads[0][1] = {(*context_)[given[1]]};
    for (const Variable place : variables_of(pattern.quads))
      (given[place] == unbound ? pattern.needed : pattern.bound).insert(place);
    matcher = prepare(std::move(pattern), graph);
  }
  return matcher(given, emit);
}

}  // namespace rifd2rme::sparql
