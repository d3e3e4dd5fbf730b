#include "sparql/store/store_source.hpp"

#include <fmt/core.h>

#include "database/sqlite/dialect.hpp"
#include "kb/namespaces.hpp"
#include "sparql/planning/sql_expressions.hpp"
#include "sparql/store/join_order.hpp"
#include "sparql/store/store.hpp"
#include "sparql/store/stored_terms.hpp"

namespace rifd2rme {
namespace {

/// In the default graph, the first three columns are a key.
Table quad_table(Key key) {
  Table table{
      .name = "quad", .sql = "quad", .primary_key = std::move(key), .indexed_columns = {0, 1, 2}};
  for (const char* name : {"s", "p", "o", "g"})
    table.columns.push_back({.name = name,
                             .type = "INTEGER",
                             .kind = SqlKind::integer,
                             .not_null = true,
                             .exact_as = "integer",
                             .compared_as = "integer",
                             .is_stored = true});
  return table;
}

/// `graph_test` is on the column `g`.
std::shared_ptr<const RuleIndex> rule_for(const Table& table, std::string_view graph_test) {
  const AliasedTable quads{0, &table};
  Statement statement;
  for (const std::size_t number : table.primary_key)
    statement.terms.push_back(quads.column(number));
  statement.filter = sparql::sql_condition(graph_test, {quads.column(Statement::graph)});
  return std::make_shared<const RuleIndex>(Constructs{{rows_of(table, 0), {statement}}});
}

class StoreSource final : public sparql::QuadSource, Reader {
 public:
  StoreSource(const std::string& path, sparql::Budget& budget)
      : file_(open_store(path, false)), terms_(file_) {
    file_.execute(fmt::format(
        "PRAGMA query_only = ON; PRAGMA mmap_size = 1099511627776; PRAGMA busy_timeout = {}; BEGIN",
        SqliteConnection::wait_for_writers_ms));
    file_.stop_at(budget.deadline());
  }

  // The index of graphs is the last resort, and `+` keeps SQLite from it.
  std::shared_ptr<const RuleIndex> rules_for(const sparql::QuadPattern& quad) override {
    static const Table triples = quad_table({0, 1, 2});
    static const Table quads = quad_table({0, 1, 2, 3});
    static const std::array rules{rule_for(triples, "+{0} = 0"), rule_for(quads, "+{0} <> 0"),
                                  rule_for(quads, "{0} <> 0")};
    if (quad.size() == Statement::graph) return rules[0];
    return quad[0].constant || quad[1].constant || quad[2].constant ? rules[1] : rules[2];
  }

  Reader& reader() override { return *this; }
  [[nodiscard]] const Dialect& dialect() const override { return dialect_; }
  sparql::TermDictionary* dictionary() override { return &terms_; }
  void arrange(Node& tree) override { order_.arrange(tree); }

  std::unique_ptr<Cursor> query(const Query& query) override {
    auto statement = std::make_unique<SqliteStatement>(file_, query.sql);
    statement->bind(query.parameters);
    return statement;
  }

 private:
  SqliteConnection file_;
  SqliteDialect dialect_;
  StoredTerms terms_;
  JoinOrder order_{*this, dialect_};
};

/// The IRIs among the values of a column, where the index has them in order. It skips from one
/// value to the next.
std::vector<std::string> iris_in(const SqliteConnection& file, std::string_view column,
                                 std::string_view condition) {
  SqliteStatement rows(
      file, fmt::format("WITH RECURSIVE next (id) AS (SELECT 0 UNION ALL SELECT (SELECT min({0}) "
                        "FROM quad WHERE {1} AND {0} > next.id) FROM next "
                        "WHERE id IS NOT NULL LIMIT 5000) SELECT substr(text, 2, length(text) - 2) "
                        "FROM next JOIN term USING (id) WHERE text LIKE '<%'",
                        column, condition));
  std::vector<std::string> iris;
  while (rows.step()) iris.push_back(rows.text(0));
  return iris;
}

}  // namespace

sparql::SourceOpener store_source(std::string path) {
  return [path = std::move(path)](sparql::Budget& budget) {
    return std::make_unique<StoreSource>(path, budget);
  };
}

StoredVocabulary vocabulary_of_store(const std::string& path) {
  const SqliteConnection file = open_store(path, false);
  return {iris_in(file, "p", "1"),
          iris_in(file, "o",
                  fmt::format("p = (SELECT id FROM term WHERE text = '<{}>')", ns::rdf("type")))};
}

}  // namespace rifd2rme
