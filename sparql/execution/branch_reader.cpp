// Runs the SQL of a branch, and turns its rows into solutions.
#include <algorithm>

#include "algebra/splitter/sql_translation.hpp"
#include "database/packed_rows.hpp"
#include "sparql/execution/producer.hpp"
#include "sparql/planning/derived_tables.hpp"
#include "sparql/planning/translator.hpp"

namespace rifd2rme::sparql {
namespace {

/// False if no solution of the branch has the terms.
bool narrow(Branch& branch, const LookUps& look_ups, Execution& execution) {
  // SQLite takes no more unless it was built to.
  constexpr std::size_t max_parameters = 30'000;
  if (branch.slice) return true;
  Plan unused;
  Planning planning(unused, *execution.source, execution.rules, *execution.budget);
  planning.may_ask_for_facts = false;
  std::size_t parameters = 0;
  for (const auto& [variable, terms] : look_ups) {
    Expressions ways;
    const auto add_way = [&, &wanted = terms, &own = variable](const Output& output) {
      const auto found = output.bindings.find(own);
      const bool is_certain = found != output.bindings.end() && found->second.is_certain;
      if (!is_certain || (!ways.empty() && found->second.term == branch.bindings.at(own).term))
        return is_certain;
      ways.push_back(Translator(planning, branch)
                         .is_one_of(found->second.term, wanted, Likeness::same_term)
                         .condition);
      return true;
    };
    if (!add_way(branch) || !std::ranges::all_of(branch.other_outputs, add_way)) continue;
    const Expression condition = any_holds(std::move(ways));
    for_each_part(condition,
                  [&](const Expression& part) { parameters += part.is_constant() ? 1U : 0U; });
    if (parameters <= max_parameters) branch.require(condition);
  }
  return !branch.is_empty();
}

/// The branch's one derived table, if the query can be that table's own.
const Node* whole_subquery(const Branch& branch, const Expressions& cells, const Dialect& dialect) {
  if (branch.rows.steps.size() != 1 || !branch.rows.filter.empty() || !branch.order.empty())
    return nullptr;
  const Node& source = branch.rows.steps.front().source;
  const auto is_read_as_it_is = [&](const Expression& cell) {
    return std::holds_alternative<sql::ColumnName>(dialect.selected(stand_in(cell, 0)).head);
  };
  const bool is_whole =
      source.as<Union>() != nullptr && source.inputs.size() == 1 &&
      (!branch.slice || source.inputs[0].inputs[0].as<Slice>() == nullptr) &&
      std::ranges::all_of(cells, [](const Expression& cell) { return cell.column() != nullptr; }) &&
      std::ranges::all_of(source.inputs[0].as<Project>()->cells, is_read_as_it_is);
  return is_whole ? &source : nullptr;
}

/// Whether a derived table is part of a join, other than as the second of just two tables.
bool joins_subqueries(const Node& tree) {
  bool does = false;
  for_each_node(tree, [&](const Node& node) {
    if (node.as<Join>() == nullptr || node.inputs[0].inputs.empty()) return;
    for_each_node(node, [&](const Node& part) { does = does || part.as<Union>() != nullptr; });
  });
  return does;
}

/// Numbers the tables from 0, in the order in which they stand.
void renumber(Node& tree) {
  std::map<std::size_t, std::size_t> numbers;
  for_each_node(tree, [&](const Node& node) {
    if (node.inputs.empty() || node.as<Union>() != nullptr)
      numbers.emplace(first_table_of(node).alias, numbers.size());
  });
  rename_aliases(tree, [&](std::size_t alias) { return numbers.at(alias); });
}

Scan scan_of(Branch branch, Execution& execution) {
  const Dialect& dialect = execution.source->dialect();
  Scan scan{.construct = {.statements = {{output_cells(branch)}}}};
  if (branch.rows.steps.empty()) return scan;
  scan.table = branch.rows.steps.front().table().table;
  scan.selected = scan.construct.statements.front().terms;
  Node tree;
  if (const Node* subquery = whole_subquery(branch, scan.selected, dialect)) {
    tree = subquery->inputs.front();
    if (branch.slice) tree.inputs[0] = applied_to(std::move(tree.inputs[0]), *branch.slice);
    scan.selected.clear();
    while (scan.selected.size() < scan.table->columns.size())
      scan.selected.push_back(first_table_of(*subquery).column(scan.selected.size()));
  } else {
    tree = applied_to(branch.tree(), Project{scan.selected});
  }
  execution.source->arrange(tree);
  renumber(tree);
  scan.select = SqlTranslation::of_projection(tree, dialect);
  for (std::size_t i = 0; i < scan.selected.size(); ++i)
    scan.select.items[i] =
        dialect.item({&scan.selected[i].description(), std::move(scan.select.items[i].value)});
  return scan;
}

class BranchReader {
 public:
  BranchReader(const Branch& branch, const Scan& scan, Execution& execution)
      : branch_(&branch),
        execution_(&execution),
        reader_(scan),
        evaluator_(reader_),
        row_{&reader_, &evaluator_, execution.source->dictionary(), execution.rules.skips_errors} {
    add_output(branch);
    for (const Output& output : branch.other_outputs) add_output(output);
    if (branch.rule_filter) add_lists(*branch.rule_filter, lists_);
  }
  BranchReader(const BranchReader&) = delete;
  BranchReader& operator=(const BranchReader&) = delete;
  ~BranchReader() = default;

  // A row's cells are gone once another cursor opens, so its solutions are all made before any
  // leaves.
  bool run(Cursor& cursor, const Emit& emit) {
    while (reader_.next(cursor)) {
      execution_->budget->spend();
      found_ = 0;
      evaluator_.for_each_choice(
          lists_, [&] { add_solutions(); },
          [&](const Error& error) {
            if (!row_.skips_errors)
              throw statement_ == nullptr ? error : data_error(*statement_, error);
          });
      for (std::size_t i = 0; i < found_; ++i) {
        if (!emit(solutions_[i].solution)) return false;
      }
    }
    return true;
  }

 private:
  struct CompiledOutput {
    std::vector<CompiledExpression> tests;
    std::vector<std::pair<Variable, CompiledExpression>> terms;
  };

  struct Made {
    Solution solution;
    const CompiledOutput* by = nullptr;
  };

  void add_output(const Output& output) {
    CompiledOutput& compiled =
        outputs_.emplace_back(CompiledOutput{compile(output.tests, execution_->evaluation, &row_)});
    const auto note_lists = [&](const Expression& expression) {
      const std::size_t before = lists_.size();
      add_lists(expression, lists_);
      for_each_part(expression, [&](const Expression& part) {
        if (part.mapped_term() != nullptr && (statement_ == nullptr || lists_.size() != before))
          statement_ = part.mapped_term()->statement;
      });
    };
    std::ranges::for_each(output.tests, note_lists);
    for (const auto& [variable, binding] : output.bindings) {
      compiled.terms.emplace_back(variable,
                                  CompiledExpression(binding.term, execution_->evaluation, &row_));
      note_lists(binding.term);
    }
  }

  void add_solutions() {
    if (!lists_.empty()) execution_->budget->spend();
    if (branch_->rule_filter && !evaluator_.holds(*branch_->rule_filter)) return;
    for (CompiledOutput& output : outputs_) {
      if (!all_hold(output.tests, {})) continue;
      if (found_ == solutions_.size()) solutions_.push_back({Solution(execution_->width), &output});
      Made& made = solutions_[found_++];
      if (made.by != &output) {
        for (const auto& [variable, term] : std::exchange(made.by, &output)->terms)
          made.solution[variable].reset();
      }
      for (auto& [variable, term] : output.terms) term.assign({}, made.solution[variable]);
    }
  }

  const Branch* branch_;
  Execution* execution_;
  RowReader reader_;
  RowEvaluator evaluator_;
  CurrentRow row_;
  std::deque<CompiledOutput> outputs_;
  std::vector<const Expression*> lists_;
  const Statement* statement_ = nullptr;  ///< The one whose lists those are.
  std::vector<Made> solutions_;           ///< The first `found_` are those of the current row.
  std::size_t found_ = 0;
};

}  // namespace

Producer branch_reader(const Branch& branch, const Demand& demand, Execution& execution) {
  return [&branch, is_read_whole = !demand.may_stop, &execution](const LookUps& look_ups,
                                                                 const Emit& emit) {
    Branch narrowed = branch;
    if (!narrow(narrowed, look_ups, execution)) return true;
    const bool has_subqueries = !narrowed.rows.steps.empty() && joins_subqueries(narrowed.tree());
    const Scan scan = scan_of(std::move(narrowed), execution);
    std::unique_ptr<Cursor> cursor = std::make_unique<PackedCursor>("", 1);
    if (scan.table != nullptr) {
      rifd2rme::Query query = scan.query(execution.source->dialect());
      query.is_read_whole = is_read_whole;
      query.joins_subqueries = has_subqueries;
      cursor = execution.connection.query(query);
    }
    return BranchReader(branch, scan, execution).run(*cursor, emit);
  };
}

}  // namespace rifd2rme::sparql
