// A view's tables take its place in the chain of joins, and its expressions that of its columns:
//
//     construct <{t0.k}>                     construct <{sql(upper(t0.code))}>
//       t0: SELECT upper(code) AS k     ─▶     filter sql(t0.n > 1)
//           FROM depot WHERE n > 1               t0: table "depot"
#include <algorithm>

#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"
#include "database/sql/view_parser.hpp"

namespace rifd2rme {
namespace {

// Below what any database allows in one query, and what is worth a scan each.
constexpr std::size_t max_unfolded_tables = 40;
constexpr std::size_t max_unfolded_branches = 256;

/// Puts the branch's cells in place of the view's columns.
void substitute(Expression& expression, std::size_t alias, const Expressions& cells) {
  if (const ColumnRef* column = expression.column(); column != nullptr && column->alias == alias) {
    if (column->description().is_hidden)
      throw ViewObstacle("the mapping names its rows by their content");
    expression = cells[column->number];
    return;
  }
  for (Expression& argument : expression.arguments) substitute(argument, alias, cells);
}

/// Whether the column may lend its collation to what it is compared with.
bool may_lend_collation(const ColumnRef& column, Views& views) {
  if (column.table->kind == Table::Kind::table)
    return views.dialect().compares_by_context(column.description());
  const std::vector<ViewBranch>& branches = views.definition(*column.table).branches;
  if (branches.empty() || column.description().is_hidden)
    return views.dialect().compares_by_context({});
  bool may_lend = false;
  for (const ViewBranch& branch : branches) {
    for_each_column(branch.columns[column.number], [&](const ColumnRef& source) {
      may_lend = may_lend || may_lend_collation(source, views);
    });
  }
  return may_lend;
}

/// Throws if a computed column has come to stand where the database might compare it in another
/// way.
void require_same_comparisons(const Expression& cell, Views& views) {
  bool holds_computed = false;
  for (const Expression& argument : cell.arguments)
    for_each_part(argument, [&](const Expression& part) {
      holds_computed = holds_computed || part.is_computed();
    });
  if (!holds_computed) return;
  for_each_column(cell, [&](const ColumnRef& column) {
    if (may_lend_collation(column, views))
      throw ViewObstacle("a computed column of it meets a column that may have a collation");
  });
}

/// A left join gives NULL for all of the view's columns, which only a table's own columns do too.
void put_in_left_join(OpenConstruct& open, std::size_t number, ViewBranch branch) {
  open.for_each_use([&](const Expression& use) {
    for_each_column(use, [&](const ColumnRef& column) {
      if (column.alias == number && column.number < branch.columns.size() &&
          branch.columns[column.number].column() == nullptr)
        throw ViewObstacle("it computes a column of a row that may be missing");
    });
  });
  open.for_each_use([&](Expression& use) { substitute(use, number, branch.columns); });
  JoinStep& step = open.chain.steps[number];
  step.source = std::move(branch.rows.steps.front().source);
  std::ranges::move(branch.rows.filter, std::back_inserter(step.join.conditions));
}

void put_in_inner_join(OpenConstruct& open, std::size_t number, ViewBranch branch) {
  open.for_each_use([&](Expression& use) { substitute(use, number, branch.columns); });
  std::vector<JoinStep>& steps = open.chain.steps;
  Expressions conditions = std::move(steps[number].join.conditions);
  std::ranges::move(branch.rows.filter, std::back_inserter(conditions));
  const auto place = steps.erase(steps.begin() + static_cast<std::ptrdiff_t>(number));
  steps.insert(place, branch.rows.steps.begin(), branch.rows.steps.end());
  for (Expression& condition : conditions) open.chain.require(std::move(condition));
}

Construct with_branch(Construct construct, std::size_t number, ViewBranch branch) {
  {
    OpenConstruct open(construct);
    const std::size_t first_free = open.chain.steps.size();
    if (first_free + branch.rows.steps.size() > max_unfolded_tables)
      throw ViewObstacle("the rule would join too many tables");
    const Renaming shifted = [&](std::size_t alias) { return alias + first_free; };
    branch.rows.rename(shifted);
    for (Expression& cell : branch.columns) rename_aliases(cell, shifted);
    (open.chain.steps[number].is_optional() ? put_in_left_join : put_in_inner_join)(
        open, number, std::move(branch));
    open.renumber();
    open.note("unfold-views: the tables of a view or a query are read in its place");
  }
  require_joins(construct);
  return construct;
}

class ViewUnfolder {
 public:
  explicit ViewUnfolder(Views& views) : views_(&views) {}

  Constructs unfolded;
  std::set<const Table*> seen;

  void add(Construct construct) {
    for (;;) {
      JoinChain chain = JoinChain::of(construct.input);
      const auto step = std::ranges::find_if(chain.steps, [](const JoinStep& one) {
        return one.source.as<OpaqueSql>() != nullptr &&
               one.source.as<OpaqueSql>()->obstacle.empty();
      });
      if (step == chain.steps.end()) break;
      std::string obstacle = try_to_unfold(construct, *step);
      if (obstacle.empty()) return;
      step->source.as<OpaqueSql>()->obstacle = std::move(obstacle);
      construct.input = std::move(chain).tree();
    }
    unfolded.push_back(std::move(construct));
  }

 private:
  /// Gives the obstacle, if there is one.
  std::string try_to_unfold(const Construct& construct, const JoinStep& step) {
    const Table& view = *step.table().table;
    const ViewDefinition& definition = views_->definition(view);
    if (definition.branches.empty()) return definition.obstacle;
    if (step.is_optional() &&
        (definition.branches.size() > 1 || definition.branches.front().rows.steps.size() > 1))
      return "it reads several tables, for a row that may be missing";
    if (unfolded.size() + definition.branches.size() > max_unfolded_branches)
      return "the rule would have too many branches";
    Constructs branches;
    try {
      for (const ViewBranch& branch : definition.branches)
        check(branches.emplace_back(with_branch(construct, step.table().alias, branch)));
    } catch (const ViewObstacle& obstacle) {
      return obstacle.what();
    }
    if (view.kind == Table::Kind::view) seen.insert(&view);
    for (Construct& branch : branches) add(std::move(branch));
    return "";
  }

  void check(Construct& construct) const {
    OpenConstruct(construct).for_each_use([&](const Expression& use) {
      for_each_cell(use, [&](const Expression& cell) { require_same_comparisons(cell, *views_); });
    });
  }

  Views* views_;
};

}  // namespace

Constructs unfold_views(Construct construct, Views& views, std::set<const Table*>& seen) {
  ViewUnfolder unfolder(views);
  unfolder.add(std::move(construct));
  seen.merge(unfolder.seen);
  return std::move(unfolder.unfolded);
}

}  // namespace rifd2rme
