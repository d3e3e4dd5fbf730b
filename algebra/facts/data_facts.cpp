#include "algebra/facts/data_facts.hpp"

#include <xxhash.h>

#include <algorithm>

#include "algebra/execution/refusals.hpp"
#include "algebra/facts/distinct_hashes.hpp"
#include "database/database_error.hpp"
#include "kb/iri.hpp"
#include "kb/support/byte_buffer.hpp"

namespace rifd2rme {
namespace {

/// Writes the part of some terms that differs from row to row. Equal terms give equal bytes.
class TermText {
 public:
  /// `columns` are those of the rows that will come.
  TermText(const std::vector<const TermTemplate*>& terms, const Key& columns) {
    for (const TermTemplate* term : terms) {
      for (std::size_t i = 0; i < term->holes.size(); ++i) {
        const ColumnRef& column = *term->holes[i].cell.column();
        holes_.push_back(
            {static_cast<std::size_t>(std::ranges::find(columns, column.number) - columns.begin()),
             &column.description(), term->holes[i].iri_safe,
             i + 1 == term->holes.size() ? "\n" : term->texts[i + 1]});
      }
    }
  }

  /// Nothing if a cell is NULL, so that the row gives no statement.
  std::optional<std::string_view> of(std::span<const Cell> cells) {
    text_.clear();
    for (const Hole& hole : holes_) {
      if (cells[hole.position].is_null()) return std::nullopt;
      literal_.assign(cells[hole.position], *hole.column);
      const std::string_view lexical = literal_.lexical();
      const bool is_encoded = hole.iri_safe && literal_.type() != Datatype::integer;
      char* const end =
          is_encoded ? write_iri_safe(text_.reserve(3 * lexical.size()), lexical) : nullptr;
      if (end != nullptr) {
        text_.commit(end);
      } else {
        text_.append(lexical);
      }
      text_.append(hole.after);
    }
    return text_.view();
  }

 private:
  struct Hole {
    std::size_t position = 0;
    const Column* column = nullptr;
    bool iri_safe = false;
    std::string after;
  };

  std::vector<Hole> holes_;
  NaturalLiteral literal_;
  ByteBuffer text_;
};

}  // namespace

DataFacts::DataFacts(Database& database, Effort effort, const Constructs& constructs,
                     std::size_t memory)
    : database_(&database), effort_(effort), memory_(memory) {
  const auto note = [&](const Expression& expression) {
    for_each_column(expression, [&](const ColumnRef& column) {
      if (column.table->kind != Table::Kind::table && !column.description().is_hidden)
        columns_read_[column.table].insert(column.number);
    });
  };
  for (const Construct& construct : constructs) {
    for (const Statement& statement : construct.statements) for_each_expression(statement, note);
    for_each_node(construct.input, [&](const Node& node) {
      for_each_own_expression(node, note);
      readers_.emplace(first_table_of(node).table, construct.statements.front().origin);
    });
  }
}

template <typename Map, typename Find>
typename Map::mapped_type DataFacts::remembered(const Table& table, Map& known,
                                                const typename Map::key_type& key,
                                                const Find& find) {
  if (const auto found = known.find(key); found != known.end()) return found->second;
  try {
    auto fact = find();
    return known[key] = std::move(fact);
  } catch (const DatabaseError& error) {
    if (!readers_.contains(&table)) throw;
    throw reading_failure(table, *readers_.at(&table), error);
  }
}

const StoredRows* DataFacts::store(const Table& table) {
  if (effort_ != Effort::all || !columns_read_.contains(&table)) return nullptr;
  const std::set<std::size_t>& columns = columns_read_.at(&table);
  return remembered(table, stored_, &table,
                    [&] {
                      return std::make_shared<const StoredRows>(
                          table, Key(columns.begin(), columns.end()), *database_);
                    })
      .get();
}

std::shared_ptr<const StoredRows> DataFacts::stored_rows(const Table& table) const {
  return stored_.contains(&table) ? stored_.at(&table) : nullptr;
}

bool DataFacts::has_distinct_lexical_forms(const ColumnRef& column) {
  if (column.description().is_hidden) return true;
  if (column.table->kind != Table::Kind::table) return false;
  const TableColumn key{column.table, column.number};
  if (only_digits_.contains(key) && only_digits_.at(key)) return true;
  return remembered(*column.table, distinct_forms_, key, [&] {
    return database_->has_distinct_lexical_forms(*column.table, column.number,
                                                 effort_ == Effort::any_state);
  });
}

bool DataFacts::has_only_digits(const ColumnRef& column) {
  if (effort_ == Effort::any_state || column.description().kind != SqlKind::integer ||
      column.table->kind != Table::Kind::table)
    return false;
  return remembered(*column.table, only_digits_, {column.table, column.number}, [&] {
    const Dialect& dialect = database_->dialect();
    const sql::Expression holds =
        dialect.has_only_digits(columns_in_query(*column.table, {column.number}, "t").front());
    const sql::Select exception{.items = {{sql::verbatim("count(*)")}},
                                .from = {{column.table->sql, "t"}},
                                .where = {sql::form("NOT ({0})", holds)}};
    return database_->only_row(write_query(exception, dialect)).at(0) == "0";
  });
}

bool DataFacts::never_starts_with(const ColumnRef& column, const std::string& text) {
  const Dialect& dialect = database_->dialect();
  const ValueDialect& values = dialect.values();
  const std::string form = values.lexical_form(column.description());
  if (effort_ != Effort::all || form.empty() || column.table->kind != Table::Kind::table)
    return false;
  return remembered(*column.table, absent_starts_, {{column.table, column.number}, text}, [&] {
    const sql::Expression position = sql::fill(
        values.spellings.position, {sql::fill(form, {sql::column("t", column.description().name)}),
                                    sql::fill(values.spellings.text, {sql::parameter(text)})});
    const sql::Select exception{.items = {{sql::verbatim("1")}},
                                .from = {{column.table->sql, "t"}},
                                .where = {sql::form("{0} = 1", position)},
                                .limit = 1};
    return database_->only_row(write_query(exception, dialect)).empty();
  });
}

bool DataFacts::holds_integers(const ColumnRef& column) {
  const SqlKind kind = column.description().kind;
  if (column.table->kind == Table::Kind::table) return kind == SqlKind::integer;
  const StoredRows* rows =
      (kind == SqlKind::integer || kind == SqlKind::untyped) && !column.description().is_hidden
          ? store(*column.table)
          : nullptr;
  return rows != nullptr && rows->summary(column.number).has_only_integers;
}

std::optional<IntegerRange> DataFacts::integer_keys(const ColumnRef& from, const ColumnRef& key) {
  const bool is_of_table = key.table->kind == Table::Kind::table;
  if (effort_ == Effort::any_state || (is_of_table && !key.table->is_unique({key.number})) ||
      !holds_integers(key) || !holds_integers(from))
    return std::nullopt;
  // Integers compare alike whatever column they are in.
  const Column& as_stored =
      from.table->kind == Table::Kind::table ? from.description() : key.description();
  if (is_of_table)
    return remembered(*key.table, ranges_, {{key.table, key.number}, as_stored.type},
                      [&] { return database_->integer_keys(as_stored, *key.table, key.number); });
  if (from.table->kind == Table::Kind::table &&
      !database_->dialect().compares({&from.description(), {}}, "=", {}))
    return std::nullopt;
  IntegerRange range = store(*key.table)->summary(key.number).integers;
  if (range.count != 0) range.count = UINT64_MAX;
  return range;
}

bool DataFacts::identify_rows(const Table& table, const std::vector<const TermTemplate*>& terms) {
  if (effort_ != Effort::all) return false;
  std::string name;
  for (const TermTemplate* term : terms) {
    for (std::size_t i = 0; i < term->holes.size(); ++i) {
      const std::string after = i + 1 == term->holes.size() ? "" : term->texts[i + 1];
      name += fmt::format("{} {} {} {}", term->holes[i].cell.column()->number,
                          term->holes[i].iri_safe, after.size(), after);
    }
    name += ';';
  }
  store(table);
  return remembered(table, identifying_, {&table, name},
                    [&] { return have_distinct_hashes(table, terms); });
}

// Hashes that all differ are a proof. Two that are the same are most likely of one term.
bool DataFacts::have_distinct_hashes(const Table& table,
                                     const std::vector<const TermTemplate*>& terms) {
  std::set<std::size_t> wanted;
  for (const TermTemplate* term : terms) {
    for (const TermTemplate::Hole& hole : term->holes) wanted.insert(hole.cell.column()->number);
  }
  const StoredRows* stored = store(table);
  const Key columns = stored != nullptr ? stored->columns() : Key(wanted.begin(), wanted.end());
  sql::Select select{.from = {{table.sql, "t"}}};
  for (const ColumnInQuery& column : columns_in_query(table, columns, "t"))
    select.items.push_back(database_->dialect().item(column));
  Query query = write_query(select, database_->dialect());
  // The reading may stop early, which only files do not mind.
  query.is_read_whole = query.tree != nullptr;
  const std::unique_ptr<Cursor> cursor =
      stored != nullptr ? stored->read(0, stored->blocks()) : database_->query(query);
  TermText text(terms, columns);
  DistinctHashes hashes(memory_);
  for (std::vector<Cell> cells(columns.size()); cursor->next(cells);) {
    const std::optional<std::string_view> bytes = text.of(cells);
    if (bytes && !hashes.add(XXH3_64bits(bytes->data(), bytes->size()))) return false;
  }
  return hashes.are_all_distinct();
}

}  // namespace rifd2rme
