#include "changes/tracking/repeated_statements.hpp"

#include <charconv>
#include <deque>
#include <unordered_map>
#include <unordered_set>

#include "algebra/properties.hpp"
#include "algebra/splitter/look_up.hpp"
#include "kb/rdf/statement_text.hpp"
#include "kb/support/text.hpp"
#include "mapper/export/line_maker.hpp"

namespace rifd2rme {
namespace {

/// What a line costs in a `Candidates`, beside its text.
constexpr std::size_t bytes_a_candidate = 120;
constexpr std::size_t lines_a_look_up = 100;

/// A line has changed unless it is now made more often than its allowance: never for a removal, and
/// as often as the logged rows make it for an addition.
struct Candidate {
  Change change = Change::removal;
  std::int64_t allowance = 0;
};

Candidate candidate_of(std::int64_t growth) {
  return growth < 0 ? Candidate{} : Candidate{Change::addition, growth};
}

/// Calls `visit` with each line that the rows give, until it returns false.
void for_each_made_line(const Scan& scan, Cursor& rows,
                        const std::function<bool(std::string_view)>& visit) {
  RunContext context = line_context(true);
  LineMaker maker({&scan}, context);
  for (bool goes_on = true; goes_on && maker.add_row(rows); maker.clear())
    for_each_line(maker.lines().repeating.view(),
                  [&](std::string_view line) { goes_on = visit(line) && goes_on; });
}

/// Whether to ask for so many lines' rows is cheaper than to read all rows. Without an index, each
/// query reads them all anyway.
bool suits_look_ups(const Construct& construct, std::uint64_t lines, Database& database) {
  constexpr std::uint64_t few_lines = 10 * lines_a_look_up;
  constexpr std::uint64_t rows_for_a_look_up = 30;
  if (lines <= few_lines) return true;
  for (const TermShape& shape : shapes_of(construct.statements.front())) {
    for (const Expression* cell : shape.revealed_cells()) {
      const ColumnRef* column = cell->column();
      if (column == nullptr) continue;
      const Key key = naming_key(*column->table);
      if ((!key.empty() && key.front() == column->number) ||
          column->table->is_unique({column->number}))
        return database.estimate_rows(*first_table_of(construct.input).table) >
               rows_for_a_look_up * lines;
    }
  }
  return false;
}

/// As many lines as memory holds.
class Candidates {
 public:
  explicit Candidates(Database& database) : database_(&database) {}

  void add(std::string_view line, Candidate candidate) {
    lines_[texts_.emplace_back(line)] = candidate;
    bytes_ += line.size() + bytes_a_candidate;
  }

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  /// Counts what the construct makes against the allowances.
  void count(const Construct& construct, bool by_look_ups) {
    const Scan scan = split(construct, database_->dialect(), {.watches_rows = false});
    const Shapes shapes = shapes_of(construct.statements.front());

    Lines all;
    for (const auto& [line, candidate] : lines_) {
      std::optional<LookUp> look_up = look_up_of(line, shapes, by_look_ups);
      if (!look_up) continue;
      all.insert(line);
      by_look_ups = by_look_ups && !look_up->conditions.empty();
    }
    if (!by_look_ups) {
      if (!all.empty()) count_down(scan, std::move(all), {});
      return;
    }
    while (!all.empty()) {
      Lines batch;
      sql::Expressions alternatives;
      while (!all.empty() && batch.size() < lines_a_look_up) {
        const std::string_view line = *batch.insert(all.extract(all.begin())).position;
        alternatives.push_back(sql::all_of(look_up_of(line, shapes, true).value().conditions));
      }
      count_down(scan, std::move(batch), {sql::any_of(std::move(alternatives))});
    }
  }

  void move_changes_to(BlockBuilder& changes) {
    for (const auto& [line, candidate] : std::exchange(lines_, {}))
      changes.add(candidate.change, line);
    texts_.clear();
    bytes_ = 0;
  }

 private:
  using Lines = std::unordered_set<std::string_view>;

  /// Nothing if the terms of the line cannot have these shapes. Unless `is_wanted`, only the
  /// predicate is looked at.
  [[nodiscard]] std::optional<LookUp> look_up_of(std::string_view line, const Shapes& shapes,
                                                 bool is_wanted) const {
    const TermTexts texts = split_stored_statement(line);
    LookUp look_up;
    for (const std::size_t position :
         {Statement::predicate, Statement::subject, Statement::object, Statement::graph}) {
      const Value term = texts.at(position).empty() ? Value() : parse_term(texts.at(position));
      if (!look_up.require(shapes.at(position), term, database_->dialect())) return std::nullopt;
      if (!is_wanted) break;
    }
    return look_up;
  }

  /// Reads rows until none of these lines is a candidate any more.
  void count_down(const Scan& scan, Lines open, const sql::Expressions& conditions) {
    for_each_made_line(scan, *open_cursor(scan, *database_, conditions),
                       [&](std::string_view line) {
                         if (open.contains(line) && lines_.at(line).allowance-- == 0) {
                           lines_.erase(line);
                           open.erase(line);
                         }
                         return !open.empty();
                       });
  }

  Database* database_;
  std::deque<std::string> texts_;
  std::unordered_map<std::string_view, Candidate> lines_;
  std::size_t bytes_ = 0;
};

/// For more lines than memory holds: they are set against all that the scans make, on disk.
class SpilledCandidates {
 public:
  explicit SpilledCandidates(std::size_t memory)
      : counts_(memory), may_be_there_(std::max<std::size_t>(memory, 64)) {}

  void add(std::string_view line, Candidate candidate) {
    may_be_there_[bit_of(line)] = true;
    counts_.insert(line,
                   {candidate.allowance, candidate.change == Change::removal ? removal : addition});
  }

  void count(const Construct& construct, Database& database) {
    const Scan scan = split(construct, database.dialect(), {.watches_rows = false});
    for_each_made_line(scan, *open_cursor(scan, database, {}, true), [&](std::string_view line) {
      if (may_be_there_[bit_of(line)]) counts_.insert(line, {-1});
      return true;
    });
  }

  void take_all(const std::function<void(std::string_view, Candidate)>& visit) {
    counts_.take_all([&](std::string_view line, StatementSet::Marks marks) {
      if (marks.flags != 0 && marks.count >= 0)
        visit(line, {marks.flags == removal ? Change::removal : Change::addition, marks.count});
    });
  }

 private:
  static constexpr std::uint8_t removal = 1;
  static constexpr std::uint8_t addition = 2;

  [[nodiscard]] std::size_t bit_of(std::string_view line) const {
    return std::hash<std::string_view>()(line) % may_be_there_.size();
  }

  StatementSet counts_;
  std::vector<bool> may_be_there_;  ///< By the hash of a line.
};

}  // namespace

void RepeatedStatements::add(std::string_view line, std::int64_t growth) {
  constexpr std::size_t max_predicates = 10'000;
  constexpr std::size_t block_size = std::size_t{128} << 10U;
  const std::string_view predicate = split_stored_statement(line)[Statement::predicate];
  auto known = by_predicate_.find(predicate);
  if (known == by_predicate_.end() && by_predicate_.size() < max_predicates)
    known = by_predicate_.emplace(predicate, 0).first;
  ++(known == by_predicate_.end() ? with_other_predicates_ : known->second);
  ++count_;
  bytes_ += line.size() + bytes_a_candidate;
  block_.append(std::to_string(growth)).append(" ").append(line);
  if (block_.size() >= block_size) spool_.append(std::exchange(block_, {}));
}

void RepeatedStatements::for_each(
    const std::function<void(std::string_view, std::int64_t)>& visit) const {
  std::string buffer;
  for (std::size_t block = 0; block <= spool_.size(); ++block) {
    for_each_line(block == spool_.size() ? block_ : spool_.read(block, buffer),
                  [&](std::string_view entry) {
                    std::int64_t growth = 0;
                    const char* end = std::from_chars(entry.begin(), entry.end(), growth).ptr;
                    visit({end + 1, entry.end()}, growth);
                  });
  }
}

std::uint64_t RepeatedStatements::candidates_for(const Statement& statement) const {
  const Expression& predicate = statement.terms[Statement::predicate];
  if (!predicate.is_constant()) return count_;
  const auto known = by_predicate_.find(write_term(predicate.constant(), {}));
  return known == by_predicate_.end() ? with_other_predicates_ : known->second;
}

void RepeatedStatements::decide(const SimplifiedPlan& plan, Database& database, std::size_t memory,
                                BlockBuilder& changes) {
  const bool fits = bytes_ <= memory / 2;
  std::vector<std::pair<const Construct*, bool>> in_memory;
  std::vector<const Construct*> on_disk;
  for (const Construct& construct : plan.constructs) {
    const Statement& statement = construct.statements.front();
    const std::uint64_t lines = statement.may_repeat ? candidates_for(statement) : 0;
    if (lines == 0) continue;
    const bool by_look_ups = suits_look_ups(construct, lines, database);
    if (fits || by_look_ups) {
      in_memory.emplace_back(&construct, by_look_ups);
    } else {
      on_disk.push_back(&construct);
    }
  }
  Candidates candidates(database);
  const auto decide_held = [&] {
    for (const auto& [construct, by_look_ups] : in_memory)
      candidates.count(*construct, by_look_ups);
    candidates.move_changes_to(changes);
  };
  const auto hold = [&](std::string_view line, Candidate candidate) {
    if (in_memory.empty()) changes.add(candidate.change, line);
    if (!in_memory.empty()) candidates.add(line, candidate);
    if (!fits && candidates.bytes() > memory / 4) decide_held();
  };
  if (on_disk.empty()) {
    for_each([&](std::string_view line, std::int64_t growth) { hold(line, candidate_of(growth)); });
  } else {
    SpilledCandidates spilled(memory / 2);
    for_each([&](std::string_view line, std::int64_t growth) {
      spilled.add(line, candidate_of(growth));
    });
    for (const Construct* construct : on_disk) spilled.count(*construct, database);
    spilled.take_all(hold);
  }
  decide_held();
}

}  // namespace rifd2rme
