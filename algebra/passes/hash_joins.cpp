#include <algorithm>

#include "algebra/passes/join_sides.hpp"
#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"

namespace rifd2rme {
namespace {

struct AidedEquality {
  JoinAid aid;
  Expression earlier;
  Expression joined;
};

/// Nothing if the database can find the step's matches quickly as it is, or there is no aid.
std::optional<AidedEquality> aid_for(const JoinStep& step, const Dialect& dialect) {
  const std::size_t alias = step.table().alias;
  std::optional<AidedEquality> found;
  for (const Expression& condition : step.join.conditions) {
    if (condition.equality() == nullptr) continue;
    const bool is_first = aliases_of(condition.arguments[0]) == Aliases{alias};
    const Expression& joined = condition.arguments[is_first ? 0 : 1];
    const Expression& earlier = condition.arguments[is_first ? 1 : 0];
    if (aliases_of(joined) != Aliases{alias} || aliases_of(earlier).contains(alias)) continue;
    const bool is_stored =
        joined.column() != nullptr && joined.column()->table->kind == Table::Kind::table;
    JoinAid aid = dialect.join_aid(earlier.description(), joined.description(), is_stored);
    if (!aid.materialises) return std::nullopt;
    if (!found || found->aid.hash.empty()) found = {std::move(aid), earlier, joined};
  }
  return found;
}

Expression hash_of_operand(const Expression& operand, const JoinAid& aid) {
  static const Column hash{.name = "hash", .kind = SqlKind::integer};
  return {SqlExpression{aid.hash, &hash}, Expressions(aid.hash.size() - 1, operand)};
}

}  // namespace

// The join keeps its own conditions, so `=` means what it did.
void hash_joins(Construct& construct, const Dialect& dialect) {
  OpenConstruct open(construct);
  for (std::size_t number = 1; number < open.chain.steps.size(); ++number) {
    JoinStep& step = open.chain.steps[number];
    const std::optional<AidedEquality> aided =
        is_to_one(step) ? std::nullopt : aid_for(step, dialect);
    // What has been made distinct is computed once already.
    if (!aided || (aided->aid.hash.empty() && step.source.as<Distinct>() != nullptr)) continue;
    if (!aided->aid.hash.empty())
      step.join.conditions.push_back({SqlEquality{},
                                      {hash_of_operand(aided->earlier, aided->aid),
                                       hash_of_operand(aided->joined, aided->aid)}});
    take_own_conditions(open, number);
    step.source = applied_to(std::move(step.source), Materialise{cells_given_by(open, number)});
    open.note("hash-joins: the database indexes " + step.table().table->describe() +
              " for the join");
  }
}

}  // namespace rifd2rme
