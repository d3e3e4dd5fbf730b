#include <algorithm>
#include <numeric>
#include <unordered_set>

#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

// Below what any database allows in one query.
constexpr std::size_t max_merged_tables = 48;
constexpr std::size_t max_merged_cells = 1500;

using TableTest = std::function<bool(const Table&)>;

/// A view's computed column may fail, as a CAST does, on rows that the view does not have.
bool has_computed_cells(OpenConstruct& open) {
  bool found = false;
  open.for_each_use([&](const Expression& use) {
    for_each_part(use, [&](const Expression& part) {
      found = found || (part.is_computed() && !part.arguments.empty());
    });
  });
  return found;
}

/// A construct, or several that have been made one. Its *core* is the steps up to the last that may
/// multiply or drop rows. Only constructs with the same core and the same filter can be merged.
struct SharedScan {
  Construct construct;
  JoinChain chain;
  std::size_t core = 0;
  std::unordered_set<Expression, ExpressionHash> cells;

  /// Moves all that it can from the tree into the statements' own filters.
  SharedScan(Construct own, const TableTest& may_be_left_joined) : construct(std::move(own)) {
    OpenConstruct open(construct);
    const bool computed = has_computed_cells(open);
    for (core = open.chain.steps.size(); core > 1; --core) {
      const JoinStep& step = open.chain.steps[core - 1];
      if (step.is(Join::Kind::semi) || !is_to_one(step) ||
          (may_be_left_joined && !may_be_left_joined(*step.table().table)) ||
          (computed && !step.is_optional()))
        break;
      open.make_optional(core - 1);
    }
    for (const Expression& condition :
         computed ? Expressions() : std::exchange(open.chain.filter, {})) {
      for (Statement& statement : open.statements()) statement.require(condition);
    }
    chain = std::exchange(open.chain, {});
    for (const Expression& cell : construct.cells()) cells.insert(cell);
  }

  [[nodiscard]] bool has_room_for(const SharedScan& other) const {
    const auto is_in_core = [&](const Expression& condition) {
      return std::ranges::all_of(aliases_of(condition),
                                 [&](std::size_t alias) { return alias < core; });
    };
    return core == other.core &&
           std::ranges::equal(std::span(chain.steps).first(core),
                              std::span(other.chain.steps).first(core)) &&
           chain.filter == other.chain.filter && std::ranges::all_of(chain.filter, is_in_core) &&
           chain.steps.size() + other.chain.steps.size() <= max_merged_tables &&
           cells.size() <= max_merged_cells;
  }

  void absorb(SharedScan other) {
    for (std::string& note : other.construct.notes) construct.note(std::move(note));
    std::vector<std::size_t> numbers(other.chain.steps.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    for (std::size_t own = core; own < numbers.size(); ++own)
      numbers[own] = add_step(other.chain.steps[own], numbers, own);
    for (Statement& statement : other.construct.statements) {
      for_each_expression(statement, [&](Expression& expression) {
        rename_aliases(expression, [&](std::size_t alias) { return numbers[alias]; });
        for_each_cell(expression, [&](const Expression& cell) { cells.insert(cell); });
      });
      construct.statements.push_back(std::move(statement));
    }
  }

 private:
  /// Gives the step's number here. `numbers` has those of the steps before it.
  std::size_t add_step(const JoinStep& step, const std::vector<std::size_t>& numbers,
                       std::size_t own) {
    for (std::size_t number = core;; ++number) {
      JoinChain moved{{step}};
      moved.rename([&](std::size_t alias) { return alias == own ? number : numbers[alias]; });
      if (number == chain.steps.size()) chain.steps.push_back(moved.steps[0]);
      JoinStep& known = chain.steps[number];
      if (known.source != moved.steps[0].source ||
          known.join.conditions != moved.steps[0].join.conditions)
        continue;
      // A join gives all that a test of the same key does.
      if (step.is(Join::Kind::left) &&
          is_to_one({{Join::Kind::left, known.join.conditions}, known.source}))
        known.join.kind = Join::Kind::left;
      return number;
    }
  }
};

/// Orders terms by the column of the scanned table from which they come. Constants are first, and
/// a link follows the cells of its foreign key.
std::size_t source_column(const Expression& term, const JoinChain& chain) {
  std::size_t last = 0;
  for_each_column(term, [&](const ColumnRef& used) {
    ColumnRef column = used;
    while (column.alias != 0) {
      const std::vector<JoinKey> keys = join_keys_of(chain.steps[column.alias]);
      if (keys.empty() || keys.back().other.column() == nullptr) break;
      column = *keys.back().other.column();
    }
    last = std::max(last, 2 * column.number + (used.alias == 0 ? 1 : 2));
  });
  return last;
}

/// Puts the statements of one subject together, in the order of the table's columns.
void sort_statements(std::vector<Statement>& statements, const JoinChain& chain) {
  std::map<std::size_t, std::size_t> subjects;
  std::vector<std::tuple<std::size_t, std::size_t, std::size_t>> order;
  for (const Statement& statement : statements) {
    const bool has_graph = statement.terms.size() > Statement::graph;
    const std::size_t subject = statement.terms.empty()
                                    ? 0
                                    : mix_hash(statement.terms.front().hash(),
                                               has_graph ? statement.terms.back().hash() : 0);
    order.emplace_back(
        subjects.try_emplace(subject, subjects.size()).first->second,
        statement.is_triple() ? source_column(statement.terms[Statement::object], chain) : 0,
        order.size());
  }
  std::ranges::sort(order);
  std::vector<Statement> sorted;
  sorted.reserve(order.size());
  for (const auto& entry : order) sorted.push_back(std::move(statements[std::get<2>(entry)]));
  statements = std::move(sorted);
}

}  // namespace

void merge_scans(Constructs& constructs, const TableTest& may_be_left_joined) {
  // By name, so that the order of the output does not depend on the order of firing.
  std::map<std::pair<std::string, const Table*>, std::vector<SharedScan>> by_table;
  for (Construct& construct : std::exchange(constructs, {})) {
    const Table* table = first_table_of(construct.input).table;
    std::vector<SharedScan>& candidates = by_table[{table == nullptr ? "" : table->name, table}];
    SharedScan own(std::move(construct), may_be_left_joined);
    const auto shared = std::ranges::find_if(
        candidates, [&](const SharedScan& one) { return one.has_room_for(own); });
    if (shared == candidates.end()) {
      candidates.push_back(std::move(own));
    } else {
      shared->absorb(std::move(own));
    }
  }
  for (auto& [table, candidates] : by_table) {
    for (SharedScan& shared : candidates) {
      Construct& construct = constructs.emplace_back(std::move(shared.construct));
      sort_statements(construct.statements, shared.chain);
      construct.input = std::move(shared.chain).tree();
      if (construct.statements.size() > 1)
        construct.note(
            fmt::format("merge-scans: {} rules share this scan", construct.statements.size()));
      require_joins(construct, true);
    }
  }
}

}  // namespace rifd2rme
