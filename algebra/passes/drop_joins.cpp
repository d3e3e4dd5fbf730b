#include <algorithm>

#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Whether nothing is wanted of the step's table but the value of the one column that it is joined
/// on, and SQL needs not even that.
bool gives_only_its_key(OpenConstruct& open, const ColumnRef& key) {
  bool is_so = true;
  const auto leaves_it_alone = [&](const Expression& expression) {
    is_so = is_so && !aliases_of(expression).contains(key.alias);
  };
  std::ranges::for_each(open.chain.filter, leaves_it_alone);
  for (const JoinStep& later : std::span(open.chain.steps).subspan(key.alias + 1))
    std::ranges::for_each(later.join.conditions, leaves_it_alone);
  for (const Statement& statement : open.statements()) {
    for_each_expression(statement, [&](const Expression& expression) {
      for_each_cell(expression, [&](const Expression& cell) {
        if (cell != Expression::of(key)) leaves_it_alone(cell);
      });
    });
  }
  return is_so;
}

class JoinDropper {
 public:
  JoinDropper(DataFacts& facts, std::size_t memory) : facts_(&facts), memory_(memory) {}

  void apply(Construct& construct) {
    OpenConstruct open(construct);
    for (std::size_t number = 1; number < open.chain.steps.size(); ++number) {
      JoinStep& step = open.chain.steps[number];
      const std::vector<JoinKey> keys = join_keys_of(step);
      if (step.join.conditions.size() != 1 || keys.size() != 1 ||
          keys[0].other.column() == nullptr || !gives_only_its_key(open, keys[0].own))
        continue;
      const std::optional<IntegerRange> range =
          facts_->integer_keys(*keys[0].other.column(), keys[0].own);
      if (!range || !reserve_memory(open.chain.steps.front().table().table, keys[0], *range))
        continue;
      open.make_optional(number);
      step.join.kind = Join::Kind::key_test;
      step.join.keys = *range;
      open.note(fmt::format("drop-joins: ({}) to {} is tested against a {} of its keys",
                            keys[0].other.description().name, keys[0].own.table->describe(),
                            range->is_dense() ? "range" : "bitmap"));
    }
  }

 private:
  bool reserve_memory(const Table* scanned, const JoinKey& key, const IntegerRange& range) {
    Sets& sets = sets_[scanned];
    const std::pair link{*key.other.column(), ColumnRef{0, key.own.table, key.own.number}};
    if (range.is_dense() || sets.links.contains(link)) return true;
    if (range.span() / 8 > memory_ - sets.bytes) return false;
    sets.bytes += range.span() / 8;
    sets.links.insert(link);
    return true;
  }

  struct Sets {
    std::set<std::pair<ColumnRef, ColumnRef>> links;
    std::size_t bytes = 0;
  };

  DataFacts* facts_;
  std::size_t memory_;
  std::map<const Table*, Sets> sets_;
};

}  // namespace

void drop_joins(Constructs& constructs, DataFacts& facts, std::size_t memory) {
  JoinDropper dropper(facts, memory);
  for (Construct& construct : constructs) dropper.apply(construct);
}

}  // namespace rifd2rme
