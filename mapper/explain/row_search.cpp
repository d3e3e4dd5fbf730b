#include "mapper/explain/row_search.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/execution/part_queue.hpp"
#include "algebra/execution/refusals.hpp"
#include "algebra/execution/row_evaluator.hpp"
#include "algebra/printing.hpp"
#include "algebra/properties.hpp"
#include "algebra/splitter/look_up.hpp"
#include "engine/explanation/near_miss.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"
#include "mapper/explain/row_nodes.hpp"
#include "mapper/lowering/validation.hpp"

namespace rifd2rme {
namespace {

/// The rule's scan, with a second statement that makes it read the whole of each row. A foreign key
/// is followed by a left join, so that a row that is missing shows.
Scan scan_of_whole_rows(Construct construct, const Dialect& dialect) {
  {
    OpenConstruct open(construct);
    Statement all;
    for (std::size_t alias = open.chain.steps.size(); alias-- > 1;) {
      if (follows_foreign_key(open.chain.steps[alias])) open.make_optional(alias);
    }
    for (const JoinStep& step : open.chain.steps) {
      const Table& table = *step.table().table;
      const Key key = naming_key(table);
      for (std::size_t column = 0; column < table.columns.size(); ++column) {
        if (!table.columns[column].is_hidden || std::ranges::count(key, column) != 0)
          all.terms.push_back(step.table().column(column));
      }
    }
    open.statements().push_back(std::move(all));
  }
  return split(std::move(construct), dialect);
}

std::string name_of_position(const Statement& statement, std::size_t position) {
  constexpr std::array names{"subject", "predicate", "object", "graph"};
  return statement.is_triple() ? names.at(position) : fmt::format("argument {}", position + 1);
}

class RowSearch {
 public:
  RowSearch(const IndexedRule& rule, const WantedTerms& wanted, const Dialect& dialect)
      : wanted_(&wanted),
        scan_(scan_of_whole_rows(rule.construct, dialect)),
        row_(scan_),
        evaluator_(row_) {
    for (std::size_t position = 0; position < std::min(wanted.size(), rule.shapes.size());
         ++position) {
      if (const std::optional<Value>& term = wanted[position])
        look_up_.require(rule.shapes.at(position), *term, dialect);
    }
    const Statement& statement = scan_.construct.statements[0];
    note_used_columns();
    for (const Expression& term : statement.terms) add_lists(term, lists_);
    if (!statement.filter) return;
    add_lists(*statement.filter, lists_);
    add_tests(*statement.filter);
  }

  RowFinding run(Database& database, std::uint64_t max_rows) && {
    if (scan_.table == nullptr) {
      try_row();
      return std::move(found_);
    }
    const Query select = scan_.query(database.dialect(), look_up_.conditions);
    found_.sql = Explanation{"sql", select.sql + describe(select.parameters)};
    found_.failure = "the query finds no row";
    try {
      const std::unique_ptr<Cursor> cursor = database.query(select);
      for (std::uint64_t count = 0; !found_.is_found && row_.next(*cursor); ++count) {
        found_.is_cut_short = count == max_rows;
        if (found_.is_cut_short) break;
        try_row();
      }
    } catch (const Error& error) {
      throw reading_failure(scan_.construct, error);
    }
    return std::move(found_);
  }

 private:
  /// How far a row has come: the fewer steps are left and the smaller the gap, the nearer.
  using Distance = std::pair<std::size_t, double>;
  /// The gap where a value is missing.
  static constexpr double widest_gap = 1e300;

  void note_used_columns() {
    const auto note = [&](const Expression& expression) {
      for_each_column(expression, [&](const ColumnRef& column) { used_.insert(column); });
    };
    for_each_expression(scan_.construct.statements[0], note);
    for_each_node(scan_.construct.input,
                  [&](const Node& node) { for_each_own_expression(node, note); });
    for (const JoinStep& step : JoinChain::of(scan_.construct.input).steps) {
      for (const std::size_t column : naming_key(*step.table().table))
        note(step.table().column(column));
    }
  }

  void add_tests(const Expression& filter) {
    if (filter.is(Operator::all)) {
      for (const Expression& part : filter.arguments) add_tests(part);
    } else {
      tests_.push_back(&filter);
    }
  }

  void try_row() {
    try {
      evaluator_.any_choice(lists_, true, [&] { return passes_tests() && makes_terms(); });
    } catch (const Error& error) {
      miss({0, 0}, [&] { return fmt::format("a data error: {}", error.what()); });
    }
  }

  bool passes_tests() {
    for (std::size_t i = 0; i < tests_.size(); ++i) {
      const Expression& test = *tests_[i];
      if (evaluator_.holds(test)) continue;
      miss({5 + tests_.size() - i, gap_of(test)},
           [&] { return fmt::format("{} does not hold", write(test)); });
      return false;
    }
    return true;
  }

  double gap_of(const Expression& test) {
    const bool compares = test.function() != nullptr || test.is(Operator::equal);
    if (!compares || test.arguments.size() != 2) return 0;
    const Result a = evaluator_.value_if_any(test.arguments[0]);
    const Result b = evaluator_.value_if_any(test.arguments[1]);
    return a && b ? gap_between(*a, *b) : widest_gap;
  }

  bool makes_terms() {
    const Statement& statement = scan_.construct.statements[0];
    std::vector<Value> terms;
    for (const Expression& term : statement.terms) {
      const std::size_t position = terms.size();
      const std::size_t steps_left = 4 - std::min<std::size_t>(position, 3);
      Result value = evaluator_.value(term);
      if (!value) {
        miss({steps_left, widest_gap}, [&] {
          return fmt::format("the {} has no value{}", name_of_position(statement, position),
                             null_in(term));
        });
        return false;
      }
      if (const std::string_view fault = misplacement(value->kind(), position);
          !fault.empty() && statement.is_triple())
        throw Error(fmt::format("{}, but is {}", fault, paper_notation(*value)));
      const std::optional<Value> wanted =
          position < wanted_->size() ? (*wanted_)[position] : std::nullopt;
      if (wanted && *wanted != *value) {
        miss({steps_left, gap_between(*wanted, *value)}, [&] {
          return fmt::format("the {} is {}", name_of_position(statement, position),
                             statement_text({*value}));
        });
        return false;
      }
      terms.push_back(std::move(*value));
    }
    found_.statement = std::move(terms);
    found_.is_found = true;
    found_.row_names = names_of_rows();
    found_.rows = describe_rows();
    return true;
  }

  template <typename Say>
  void miss(Distance distance, const Say& say) {
    if (nearest_ && *nearest_ <= distance) return;
    nearest_ = distance;
    found_.failure = say();
    found_.rows = describe_rows();
  }

  [[nodiscard]] const Expressions& whole_rows() const {
    return scan_.construct.statements[1].terms;
  }

  [[nodiscard]] bool is_missing(std::size_t alias) const {
    return alias != 0 && std::ranges::all_of(whole_rows(), [&](const Expression& cell) {
             return cell.column()->alias != alias || row_.field(cell).is_null;
           });
  }

  [[nodiscard]] std::string null_in(const Expression& term) const {
    std::string cause;
    for_each_cell(term, [&](const Expression& cell) {
      if (!cause.empty() || !row_.field(cell).is_null) return;
      cause = cell.column() != nullptr && is_missing(cell.column()->alias)
                  ? fmt::format(": no row of {} is joined", cell.column()->table->describe())
                  : fmt::format(": {} is NULL", cell.description().name);
    });
    return cause;
  }

  [[nodiscard]] std::string write(const Expression& test) const {
    return write_expression(test, {[&](const Expression& cell) {
                                     return fmt::format("{}={}", cell.description().name,
                                                        row_.field(cell).shown());
                                   },
                                   [](const Value& value) { return paper_notation(value); },
                                   [](const std::string& iri) { return paper_name(iri); }});
  }

  [[nodiscard]] std::vector<std::string> names_of_rows() const {
    std::vector<std::string> names;
    for (const JoinStep& step : JoinChain::of(scan_.construct.input).steps) {
      const AliasedTable table = step.table();
      if (is_missing(table.alias)) continue;
      NamedValues key;
      for (const std::size_t column : naming_key(*table.table))
        key.emplace_back(table.table->columns[column].name,
                         row_.field(table.column(column)).shown());
      names.push_back(key.empty() && table.alias == 0
                          ? row_.describe_row()
                          : table.table->describe() +
                                (key.empty() ? "" : fmt::format(", row ({})", write_values(key))));
    }
    return names;
  }

  [[nodiscard]] std::vector<Explanation> describe_rows() const {
    std::vector<Explanation> rows;
    const ColumnRef* last = nullptr;
    for (const Expression& cell : whole_rows()) {
      const ColumnRef* column = cell.column();
      if (is_missing(column->alias) || cell.description().is_encoded) continue;
      if (last == nullptr || last->alias != column->alias)
        rows.push_back({rows.empty() ? "row" : "joined row", column->table->describe()});
      if (used_.contains(*column)) rows.back().used.push_back(rows.back().values.size());
      rows.back().values.emplace_back(cell.description().name, row_.field(cell).shown());
      last = column;
    }
    return rows;
  }

  const WantedTerms* wanted_;
  Scan scan_;
  LookUp look_up_;
  RowReader row_;
  RowEvaluator evaluator_;
  std::vector<const Expression*> lists_;
  std::vector<const Expression*> tests_;
  std::set<ColumnRef> used_;
  std::optional<Distance> nearest_;
  RowFinding found_;
};

}  // namespace

RowFinding search_rows(const IndexedRule& rule, const WantedTerms& wanted, Database& database,
                       std::uint64_t max_rows) {
  return RowSearch(rule, wanted, database.dialect()).run(database, max_rows);
}

}  // namespace rifd2rme
