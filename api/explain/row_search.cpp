#include "api/explain/row_search.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/explanation/near_miss.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"
#include "mapper/executor/part_queue.hpp"
#include "mapper/executor/row_evaluator.hpp"
#include "mapper/planner/refusals.hpp"
#include "mapper/planner/validation.hpp"
#include "sparql/live/branch_query.hpp"

namespace rifd2rme {
namespace {

/// The scan, with a second statement that makes it read the whole of each row.
Scan with_all_cells(Scan scan) {
  Statement all;
  for (std::size_t row = 0; row < scan.rows.size(); ++row) {
    const Table& table = *scan.rows[row].table;
    const Key key = naming_key(table);
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      if (!table.columns[column].is_hidden || std::ranges::count(key, column) != 0)
        all.terms.push_back(Expression::of(CellRef{row, column}));
    }
  }
  scan.statements.push_back(std::move(all));
  return scan;
}

ScanQuery look_up(const Scan& scan, const live::Shapes& shapes, const WantedTerms& wanted,
                  const Dialect& dialect) {
  if (scan.rows.empty()) return {};
  live::Narrowing narrowing;
  for (std::size_t place = 0; place < wanted.size(); ++place) {
    if (const std::optional<Value>& term = wanted[place])
      narrowing.require(shapes.at(place), *term, scan, dialect);
  }
  ScanQuery query = query_of(scan, dialect);
  query.where = join(narrowing.conditions, " AND ");
  query.unfiltered.parameters = std::move(narrowing.parameters);
  return query;
}

std::string_view connective_name(Expression::Kind kind) {
  switch (kind) {
    case Expression::Kind::each: return "each";
    case Expression::Kind::coalesce: return "coalesce";
    case Expression::Kind::all: return "and";
    case Expression::Kind::any: return "or";
    case Expression::Kind::negation: return "not";
    case Expression::Kind::equal: return "equal";
    default: return "hasValue";
  }
}

class RowSearch {
 public:
  RowSearch(const live::Rule& rule, const WantedTerms& wanted, const Dialect& dialect)
      : wanted_(&wanted),
        scan_(with_all_cells(rule.scan)),
        query_(look_up(scan_, rule.shapes, wanted, dialect)),
        row_(scan_, query_, {}),
        evaluator_(row_) {
    const Statement& statement = scan_.statements[0];
    for (const Expression& term : statement.terms) add_lists(term, lists_);
    if (!statement.filter) return;
    add_lists(*statement.filter, lists_);
    add_tests(*statement.filter);
  }

  RowFinding run(Database& database, std::uint64_t max_rows) && {
    if (scan_.rows.empty()) {
      try_row();
      return std::move(found_);
    }
    const Query select = query_.within("");
    found_.sql = Explanation{"sql", select.sql + describe(select.parameters)};
    found_.failure = "the query finds no row";
    try {
      const std::unique_ptr<Cursor> cursor = database.query(select);
      for (std::uint64_t count = 0; found_.statement.empty() && row_.next(*cursor); ++count) {
        found_.is_cut_short = count == max_rows;
        if (found_.is_cut_short) break;
        try_row();
      }
    } catch (const Error& error) {
      throw reading_failure(scan_, error);
    }
    return std::move(found_);
  }

 private:
  /// How far a row has come: the fewer steps are left and the smaller the gap, the nearer.
  using Distance = std::pair<std::size_t, double>;
  /// The gap where a value is missing.
  static constexpr double widest_gap = 1e300;

  void add_tests(const Expression& filter) {
    if (filter.kind == Expression::Kind::all) {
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
    const bool compares =
        test.kind == Expression::Kind::call || test.kind == Expression::Kind::equal;
    if (!compares || test.arguments.size() != 2) return 0;
    const Result a = evaluator_.value_if_any(test.arguments[0]);
    const Result b = evaluator_.value_if_any(test.arguments[1]);
    return a && b ? gap_between(*a, *b) : widest_gap;
  }

  bool makes_terms() {
    constexpr std::array<std::string_view, 4> places{"subject", "predicate", "object", "graph"};
    std::vector<Value> terms;
    for (const Expression& term : scan_.statements[0].terms) {
      const std::size_t place = terms.size();
      Result value = evaluator_.value(term);
      if (!value) {
        miss({4 - place, widest_gap},
             [&] { return fmt::format("the {} has no value{}", places.at(place), null_in(term)); });
        return false;
      }
      if (const std::string_view fault = misplacement(value->kind(), place); !fault.empty())
        throw Error(fmt::format("{}, but is {}", fault, paper_notation(*value)));
      const std::optional<Value> wanted =
          place < wanted_->size() ? (*wanted_)[place] : std::nullopt;
      if (wanted && *wanted != *value) {
        miss({4 - place, gap_between(*wanted, *value)},
             [&] { return fmt::format("the {} is {}", places.at(place), write_term(*value, {})); });
        return false;
      }
      terms.push_back(std::move(*value));
    }
    found_.statement = std::move(terms);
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

  [[nodiscard]] bool is_missing(std::size_t row) const {
    return row != 0 && std::ranges::all_of(scan_.statements[1].terms, [&](const Expression& term) {
             return term.cell.row != row || row_.field(term.cell).is_null;
           });
  }

  [[nodiscard]] std::string null_in(const Expression& term) const {
    std::string cause;
    for_each_part(term, [&](const Expression& part) {
      if (!cause.empty() || part.kind != Expression::Kind::cell || !row_.field(part.cell).is_null)
        return;
      cause = is_missing(part.cell.row) ? fmt::format(": no row of {} is joined",
                                                      scan_.rows[part.cell.row].table->describe())
                                        : fmt::format(": {} is NULL", scan_.column(part.cell).name);
    });
    return cause;
  }

  [[nodiscard]] std::string write(const Expression& part) const {
    if (part.is_constant()) return paper_notation(part.constant);
    if (part.kind == Expression::Kind::cell)
      return fmt::format("{}={}", scan_.column(part.cell).name, row_.field(part.cell).shown());
    std::vector<std::string> arguments;
    arguments.reserve(part.arguments.size());
    for (const Expression& argument : part.arguments) arguments.push_back(write(argument));
    return fmt::format("{}({})",
                       part.function != nullptr ? paper_name(part.function->iri)
                                                : std::string(connective_name(part.kind)),
                       join(arguments, " "));
  }

  [[nodiscard]] std::vector<Explanation> describe_rows() const {
    std::vector<Explanation> rows;
    rows.reserve(scan_.rows.size());
    for (const Row& row : scan_.rows)
      rows.push_back({rows.empty() ? "row" : "joined row", row.table->describe()});
    for (const Expression& term : scan_.statements[1].terms) {
      if (!is_missing(term.cell.row))
        rows[term.cell.row].values.emplace_back(scan_.column(term.cell).name,
                                                row_.field(term.cell).shown());
    }
    std::erase_if(rows, [](const Explanation& row) { return row.values.empty(); });
    return rows;
  }

  const WantedTerms* wanted_;
  Scan scan_;
  ScanQuery query_;
  RowReader row_;
  RowEvaluator evaluator_;
  std::vector<const Expression*> lists_;
  std::vector<const Expression*> tests_;
  std::optional<Distance> nearest_;
  RowFinding found_;
};

}  // namespace

RowFinding search_rows(const live::Rule& rule, const WantedTerms& wanted, Database& database,
                       std::uint64_t max_rows) {
  return RowSearch(rule, wanted, database.dialect()).run(database, max_rows);
}

}  // namespace rifd2rme
