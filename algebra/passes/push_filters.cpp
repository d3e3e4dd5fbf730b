#include <algorithm>

#include "algebra/join_chain.hpp"
#include "algebra/passes/passes.hpp"
#include "algebra/splitter/filter_sql.hpp"

namespace rifd2rme {
namespace {

class FilterPusher {
 public:
  FilterPusher(OpenConstruct& open, const Dialect& dialect) : open_(&open), dialect_(&dialect) {}

  /// Moves the views' conditions that all statements have into the tree.
  void move_common_conditions() {
    std::vector<Statement>& statements = open_->statements();
    for (const Expression& condition : conjuncts(statements.front())) {
      const auto has_it = [&](const Statement& statement) {
        return std::ranges::count(conjuncts(statement), condition) != 0;
      };
      if (!condition.is_sql_condition() || !std::ranges::all_of(statements, has_it)) continue;
      open_->chain.filter.push_back(condition);
      for (Statement& statement : statements) {
        Expressions rest = conjuncts(statement);
        std::erase(rest, condition);
        statement.filter.reset();
        if (!rest.empty()) statement.filter = {Operator::all, std::move(rest)};
      }
    }
  }

  /// The statements keep their filters, since a row may be wanted by only some of them.
  void add_alternatives() {
    Expressions alternatives;
    for (const Statement& statement : open_->statements()) {
      const std::optional<Expression> part =
          statement.filter ? decidable_part(*statement.filter) : std::nullopt;
      if (!part) return;
      add_once(alternatives, *part);
      if (alternatives.size() > max_alternatives) return;
    }
    open_->chain.filter.push_back(alternatives.size() == 1
                                      ? alternatives.front()
                                      : Expression{Operator::any, std::move(alternatives)});
    open_->note("push-filters: the database skips the rows that no rule wants");
  }

 private:
  static Expressions conjuncts(const Statement& statement) {
    return statement.filter ? conjuncts_of(*statement.filter) : Expressions();
  }

  [[nodiscard]] std::optional<Expression> decidable_part(const Expression& filter) const {
    return part_for_sql(filter, *dialect_, [&](const Expression& cell) {
      return std::ranges::none_of(aliases_of(cell), [&](std::size_t alias) {
        return open_->chain.steps[alias].is(Join::Kind::key_test);
      });
    });
  }

  OpenConstruct* open_;
  const Dialect* dialect_;
};

}  // namespace

void push_filters(Construct& construct, const Dialect& dialect) {
  OpenConstruct open(construct);
  if (open.chain.steps.empty()) return;
  FilterPusher pusher(open, dialect);
  pusher.move_common_conditions();
  pusher.add_alternatives();
}

}  // namespace rifd2rme
