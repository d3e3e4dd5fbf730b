#include "changes/tracking/other_producers.hpp"

#include <fmt/core.h>

#include <unordered_set>

#include "database/packed_rows.hpp"
#include "kb/rdf/statement_text.hpp"
#include "kb/support/text.hpp"
#include "mapper/executor/line_maker.hpp"
#include "mapper/planner/term_shape.hpp"

namespace rifd2rme {
namespace {

/// A line's terms. The default graph is the empty string, as it is to `TermShape`.
using Doubt = std::pair<std::string_view, std::array<Value, 4>>;
using Lines = std::unordered_set<std::string_view>;

/// Nothing if the scan's one statement cannot be these terms. Else a condition that the rows meet
/// which make it so, which may be empty.
std::optional<std::string> rows_that_could(const std::array<Value, 4>& terms,
                                           const std::array<TermShape, 4>& shapes, const Scan& scan,
                                           const Dialect& dialect) {
  std::vector<std::string> parts;
  for (const std::size_t place :
       {Statement::predicate, Statement::subject, Statement::object, Statement::graph}) {
    const auto forms = shapes.at(place).match(terms.at(place));
    if (!forms) return std::nullopt;
    for (const auto& [cell, lexical] : *forms) {
      if (scan.column(cell).is_hidden && scan.rows[cell.row].table->is_numbered) continue;
      if (auto part = dialect.may_spell(column_in_query(scan, cell, dialect), lexical))
        parts.push_back(std::move(*part));
    }
  }
  return join(parts, " AND ");
}

/// Counts the lines that the rows give against their doubts, until none of `lines` is in doubt.
void count_down(Doubts& doubts, Lines lines, const Scan& scan, const std::string& condition,
                Database& database) {
  const OpenScan open{
      &scan, scan.rows.empty() ? ScanQuery() : query_of(scan, database.dialect()), {}};
  RunContext context = line_context(true);
  LineMaker maker(open, context);
  const std::unique_ptr<Cursor> cursor = scan.rows.empty()
                                             ? std::make_unique<PackedCursor>("", 1)
                                             : database.query(open.query.within(condition));
  for (; !lines.empty() && maker.add_row(*cursor); maker.clear()) {
    for_each_line(maker.lines().repeating.view(), [&](std::string_view line) {
      if (!lines.contains(line) || doubts.at(line)-- != 0) return;
      doubts.erase(line);
      lines.erase(line);
    });
  }
}

void ask_rule(Doubts& doubts, const std::vector<Doubt>& all, const Scan& scan, Database& database) {
  // More queries than this may each read the whole table, so it is read once instead.
  constexpr std::size_t max_queries = 10;
  constexpr std::size_t batch = 100;
  const Statement& statement = scan.statements.front();
  std::array<TermShape, 4> shapes;
  for (std::size_t i = 0; i < statement.terms.size(); ++i)
    shapes.at(i) = TermShape(statement.terms[i], scan);

  std::vector<std::string_view> lines;
  std::vector<std::string> conditions;
  for (const auto& [line, terms] : all) {
    if (auto condition = doubts.contains(line)
                             ? rows_that_could(terms, shapes, scan, database.dialect())
                             : std::nullopt) {
      lines.push_back(line);
      conditions.push_back(std::move(*condition));
    }
  }
  if (lines.size() > max_queries * batch || std::ranges::count(conditions, "") != 0) {
    count_down(doubts, {lines.begin(), lines.end()}, scan, "", database);
    return;
  }
  while (!lines.empty()) {
    const auto count = static_cast<std::ptrdiff_t>(std::min(batch, lines.size()));
    count_down(doubts, {lines.end() - count, lines.end()}, scan,
               join({conditions.end() - count, conditions.end()}, " OR "), database);
    lines.erase(lines.end() - count, lines.end());
    conditions.resize(lines.size());
  }
}

}  // namespace

void drop_produced_elsewhere(Doubts& doubts, const Plan& plan, Database& database) {
  std::vector<Doubt> all;
  for (const auto& [line, count] : doubts) {
    const TermTexts texts = split_stored_statement(line);
    all.push_back({line,
                   {parse_term(texts[0]), parse_term(texts[1]), parse_term(texts[2]),
                    texts[3].empty() ? Value() : parse_term(texts[3])}});
  }
  for (const Scan& scan : plan.scans) {
    for (const Statement& statement : scan.statements) {
      if (statement.may_repeat && !doubts.empty())
        ask_rule(doubts, all, {.rows = scan.rows, .statements = {statement}}, database);
    }
  }
}

}  // namespace rifd2rme
