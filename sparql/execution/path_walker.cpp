// Follows a path of any length in memory.
//
// The edges are fetched a level at a time, for all nodes that a batch of solutions has reached, and
// are kept. After many levels, or for very many nodes, all edges are fetched at once.
#include <algorithm>

#include "sparql/execution/batch.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

/// The edges that are known so far, between numbered nodes.
class Edges {
 public:
  Edges(const op::Reach& reach, const Producer& all, Execution& execution)
      : reach_(&reach),
        all_(&all),
        execution_(&execution),
        claim_(*execution.budget),
        terms_(claim_) {}

  std::uint32_t number_of(const Value& term) {
    bytes_.clear();
    pack_term(bytes_, &term);
    const auto [number, is_new] = terms_.insert(bytes_);
    if (is_new) claim_.add(2 * sizeof(GraphNode));
    if (is_new) nodes_.emplace_back();
    return static_cast<std::uint32_t>(number);
  }

  void read(std::uint32_t node, Result& term) const {
    std::string_view bytes = terms_[node];
    unpack_term(bytes, term);
  }

  /// Fetches all that can be reached from the nodes so far.
  void complete() {
    constexpr std::size_t max_levels = 20;
    while (!has_all_) {
      std::vector<Value> level;
      Result term;
      for (std::uint32_t node = 0; node < nodes_.size() && level.size() <= max_looked_up; ++node) {
        if (!nodes_[node].is_wanted || nodes_[node].is_fetched) continue;
        read(node, term);
        level.push_back(term.value());
      }
      if (level.empty()) return;
      has_all_ = ++levels_ > max_levels || level.size() > max_looked_up;
      fetch(has_all_ ? LookUps() : LookUps{{reach_->edge_start, std::move(level)}});
    }
  }

  void start_at(std::uint32_t node) { nodes_[node].is_wanted = true; }

  /// The nodes that the path leads to.
  const std::vector<std::uint32_t>& reached_from(std::uint32_t start) {
    ++walks_;
    reached_.clear();
    const auto arrive = [&](std::uint32_t node) {
      execution_->budget->spend();
      if (std::exchange(nodes_[node].last_walk, walks_) != walks_) reached_.push_back(node);
    };
    if (reach_->includes_start) arrive(start);
    std::size_t next = reached_.size();
    std::ranges::for_each(nodes_[start].next, arrive);
    for (; reach_->repeats && next < reached_.size(); ++next)
      std::ranges::for_each(nodes_[reached_[next]].next, arrive);
    return reached_;
  }

 private:
  struct GraphNode {
    std::vector<std::uint32_t> next;
    std::uint64_t last_walk = 0;
    bool is_wanted = false;
    bool is_fetched = false;
  };

  // A look-up may give the edges of other nodes too, and not all of those.
  void fetch(const LookUps& look_ups) {
    std::vector<bool> is_asked_for(nodes_.size());
    for (std::size_t node = 0; node < nodes_.size(); ++node)
      is_asked_for[node] = nodes_[node].is_wanted && !nodes_[node].is_fetched;
    (*all_)(look_ups, [&](const Solution& edge) {
      const std::uint32_t start = number_of(edge[reach_->edge_start].value());
      if (has_all_ ? nodes_[start].is_fetched
                   : start >= is_asked_for.size() || !is_asked_for[start])
        return true;
      const std::uint32_t end = number_of(edge[reach_->edge_end].value());
      claim_.add(2 * sizeof end);
      nodes_[start].next.push_back(end);
      nodes_[end].is_wanted = nodes_[end].is_wanted || reach_->repeats;
      return true;
    });
    for (std::size_t node = 0; node < is_asked_for.size(); ++node)
      nodes_[node].is_fetched = nodes_[node].is_fetched || is_asked_for[node];
  }

  const op::Reach* reach_;
  const Producer* all_;
  Execution* execution_;
  Claim claim_;
  PackedSet terms_;
  std::vector<GraphNode> nodes_;
  std::vector<std::uint32_t> reached_;
  std::string bytes_;
  std::size_t levels_ = 0;
  std::uint64_t walks_ = 0;
  bool has_all_ = false;
};

bool walk_batch(const op::Reach& reach, const Batch& batch, const VariableList& variables,
                Edges& edges, Solution& solution, const Emit& emit) {
  std::vector<std::optional<std::uint32_t>> starts(batch.size());
  for (std::size_t number = 0; number < batch.size(); ++number) {
    unpack(batch[number], variables, solution);
    if (const Result& from = solution[reach.from])
      edges.start_at(starts[number].emplace(edges.number_of(*from)));
  }
  edges.complete();
  for (std::size_t number = 0; number < batch.size(); ++number) {
    if (!starts[number]) continue;
    unpack(batch[number], variables, solution);
    for (const std::uint32_t node : edges.reached_from(starts[number].value())) {
      edges.read(node, solution[reach.to]);
      if (!emit(solution)) return false;
    }
  }
  return true;
}

}  // namespace

Producer path_walker(const Pattern& reach, const Demand& demand, Execution& execution) {
  const op::Reach& wanted = *reach.as<op::Reach>();
  const Variables kept = common(scope_of(reach.inputs[0]), needed_of_inputs(reach, demand.needed));
  return [&wanted, &execution, may_stop = demand.may_stop, variables = list_of(kept),
          starts = producer_of(reach.inputs[0], {kept, demand.may_stop}, execution),
          all_edges = producer_of(reach.inputs[1], {{wanted.edge_start, wanted.edge_end}},
                                  execution)](const LookUps& look_ups, const Emit& emit) {
    Edges edges(wanted, all_edges, execution);
    Solution solution(execution.width);
    return in_batches(starts, look_ups, variables, may_stop, execution, [&](const Batch& batch) {
      return walk_batch(wanted, batch, variables, edges, solution, emit);
    });
  };
}

}  // namespace rifd2rme::sparql
