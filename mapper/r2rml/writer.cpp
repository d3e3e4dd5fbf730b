#include "mapper/r2rml/writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>
#include <set>

#include "kb/iri.hpp"
#include "mapper/planner/filter_sql.hpp"
#include "mapper/planner/sql.hpp"
#include "mapper/r2rml/term_maps.hpp"
#include "mapper/vocabulary/names.hpp"

namespace rifd2rme {
namespace {

std::set<CellRef> cells_of(const Expression& term) {
  std::set<CellRef> cells;
  for_each_part(term, [&](const Expression& part) {
    if (part.kind == Expression::Kind::cell) cells.insert(part.cell);
  });
  return cells;
}

/// Whether the statement needs no SQL: it reads one table, or its object is a node of a second.
bool fits_base_tables(const Scan& scan) {
  const Statement& statement = scan.statements.front();
  if (statement.filter || scan.rows.empty() || scan.rows.size() > 2) return false;
  const bool refers = scan.rows.size() == 2;
  const Expression& object = statement.terms[Statement::object];
  if (refers &&
      ((scan.rows[1].link != Row::Link::equal && !scan.joins_exactly(1)) ||
       (!object.is_call_of(vocabulary::iri) && !object.is_call_of(vocabulary::blank_node)))) {
    return false;
  }
  return std::ranges::all_of(statement.terms, [&](const Expression& term) {
    return std::ranges::all_of(cells_of(term), [&](CellRef cell) {
      return !scan.column(cell).is_hidden && (cell.row == 1) == (refers && &term == &object);
    });
  });
}

std::string query_property(const std::string& sql) {
  // Line breaks and lone quotes may stand in a long string, and are easier to read there.
  std::string text;
  for (const std::string_view line : split(sql, "\n"))
    text += "\n" + escape_text(line, Value::Kind::literal);
  if (text.find(R"(\"\"\")") == std::string::npos && text.find(R"(\\)") == std::string::npos)
    text = replace_all(text, R"(\")", "\"");
  return fmt::format("rr:sqlQuery \"\"\"{}\n\"\"\"", text);
}

std::string table_property(const Table& table) {
  if (table.kind == Table::Kind::query) return query_property(table.name);
  if (table.with_child_tables) return query_property("SELECT * FROM " + table.sql);
  std::string name = enclose(table.path.back().text, '"');
  if (table.name != table.path.back().text)
    name.insert(0, enclose(table.path[table.path.size() - 2].text, '"') + '.');
  return "rr:tableName " + turtle_string(name);
}

class R2rmlWriter {
 public:
  R2rmlWriter(const Dialect& dialect, const Prefixes& prefixes)
      : dialect_(&dialect), terms_(prefixes) {}

  void add(const Scan& scan) {
    const Statement& statement = scan.statements.front();
    if (statement.is_error) throw Inexpressible("rm:error");
    require_own_blank_nodes(statement);
    const bool is_plain = fits_base_tables(scan);
    const TermMapWriter::ColumnNames names = [&](CellRef cell) {
      return is_plain ? scan.column(cell).name : alias_of(cell, scan);
    };
    const auto term_map = [&](std::size_t place, std::string_view shortcut) {
      const Expression& term = statement.terms[place];
      return term.is_constant() && !term.constant.is_local()
                 ? fmt::format("rr:{} {}", shortcut, terms_.constant(term.constant))
                 : fmt::format("rr:{}Map [ {} ]", shortcut, terms_.properties(term, scan, names));
    };
    TriplesMap& map =
        triples_map(scan.rows.empty() ? nullptr : scan.rows[0].table,
                    is_plain ? table_property(*scan.rows[0].table) : view_property(scan),
                    terms_.properties(statement.terms[Statement::subject], scan, names));
    const bool has_graph = statement.terms.size() > Statement::graph;
    const Expression& object = statement.terms[Statement::object];
    if (!has_graph && object.constant.is_iri() &&
        statement.terms[Statement::predicate].constant == Value::iri(ns::rdf("type"))) {
      map.subject += " ;\n    rr:class " + terms_.constant(object.constant);
      return;
    }
    std::string pair = fmt::format("{} ; {}", term_map(Statement::predicate, "predicate"),
                                   is_plain && scan.rows.size() == 2
                                       ? reference(scan, terms_.properties(object, scan, names))
                                       : term_map(Statement::object, "object"));
    if (has_graph) pair += " ;\n      " + term_map(Statement::graph, "graph");
    map.pairs.push_back(fmt::format("\n    [ {} ]", pair));
  }

  [[nodiscard]] const std::string& needed_base() const { return terms_.needed_base(); }

  [[nodiscard]] std::string text() const {
    std::string result = terms_.abbreviations().declarations();
    for (const TriplesMap& map : maps_) {
      result +=
          fmt::format("\n{} a rr:TriplesMap ;\n  rr:logicalTable [ {} ] ;\n  rr:subjectMap [ {} ]",
                      map.name, map.table, map.subject);
      if (!map.pairs.empty()) result += " ;\n  rr:predicateObjectMap" + join(map.pairs, " ,");
      result += " .\n";
    }
    return result;
  }

 private:
  struct TriplesMap {
    std::string name;
    std::string table;
    std::string subject;
    std::vector<std::string> pairs;
  };

  TriplesMap& triples_map(const Table* source, const std::string& table,
                          const std::string& subject) {
    TriplesMap*& map = by_content_[{table, subject}];
    if (map != nullptr) return *map;
    const std::string word =
        source == nullptr || source->kind == Table::Kind::query ? "query" : iri_safe(source->name);
    const std::size_t number = ++uses_of_name_[word];
    map = &maps_.emplace_back(
        TriplesMap{number == 1 ? fmt::format("<#{}>", word) : fmt::format("<#{}/{}>", word, number),
                   table,
                   subject,
                   {}});
    return *map;
  }

  std::string reference(const Scan& scan, const std::string& subject) {
    const Row& row = scan.rows[1];
    std::string text = "rr:objectMap [ rr:parentTriplesMap " +
                       triples_map(row.table, table_property(*row.table), subject).name;
    for (std::size_t i = 0; i < row.columns.size(); ++i) {
      text += fmt::format(" ;\n        rr:joinCondition [ rr:child {} ; rr:parent {} ]",
                          turtle_identifier(scan.column({0, row.from_columns[i]}).name),
                          turtle_identifier(scan.column({1, row.columns[i]}).name));
    }
    return text + " ]";
  }

  /// Short enough for any database, and different for each cell whatever the case of its name.
  static std::string alias_of(CellRef cell, const Scan& scan) {
    std::string word = scan.column(cell).name.substr(0, 20);
    std::erase_if(word, [](char c) { return !is_alphanumeric(c) && c != '_'; });
    return fmt::format("{}_{}_{}", word, cell.row, cell.column);
  }

  [[nodiscard]] std::string view_property(const Scan& scan) const {
    if (scan.rows.empty()) return query_property("SELECT 1 AS one");
    const Statement& statement = scan.statements.front();
    std::set<CellRef> cells;
    for (const Expression& term : statement.terms) cells.merge(cells_of(term));
    std::vector<std::string> columns;
    columns.reserve(cells.size());
    for (const CellRef cell : cells)
      columns.push_back(fmt::format("{} AS {}", column_in_query(scan, cell, *dialect_).sql,
                                    dialect_->identifier(alias_of(cell, scan))));
    std::string sql = "SELECT " + (columns.empty() ? "1 AS one" : join(columns, ", ")) +
                      from_clause(scan, cells, *dialect_, true);
    if (statement.filter) {
      const std::optional<std::string> condition =
          filter_as_sql(*statement.filter, scan, *dialect_, true);
      if (!condition)
        throw Inexpressible("a test that SQL would not answer as RIF does: " +
                            paper_notation(statement.origin->filter.value()));
      sql += "\nWHERE " + *condition;
    }
    return query_property(sql);
  }

  /// In R2RML no two graphs share a blank node.
  void require_own_blank_nodes(const Statement& statement) {
    const Expression graph =
        statement.terms.size() > Statement::graph ? statement.terms.back() : Expression();
    if (graph.constant.is_local() || graph.is_call_of(vocabulary::blank_node))
      throw Inexpressible("a graph that is named by a blank node");
    if (graph.constant.text() == ns::rr("defaultGraph"))
      throw Inexpressible("a graph that is named rr:defaultGraph");
    for (const Expression& term : statement.terms) {
      if (!term.constant.is_local() && !term.is_call_of(vocabulary::blank_node)) continue;
      const std::string& scope =
          term.is_constant() ? term.constant.scope() : term.arguments[1].constant.text();
      if (scope != "g" &&
          (!graph.is_constant() ||
           graph_of_scope_.try_emplace(scope, graph.constant).first->second != graph.constant))
        throw Inexpressible("a blank node that may be in more than one graph");
    }
  }

  const Dialect* dialect_;
  TermMapWriter terms_;
  std::deque<TriplesMap> maps_;
  std::map<std::pair<std::string, std::string>, TriplesMap*> by_content_;
  std::map<std::string, std::size_t> uses_of_name_;
  std::map<std::string, Value> graph_of_scope_;
};

}  // namespace

std::string write_r2rml(const Plan& plan, const Dialect& dialect, const Prefixes& prefixes,
                        Diagnostics& diagnostics) {
  std::vector<const Scan*> scans;
  scans.reserve(plan.scans.size());
  for (const Scan& scan : plan.scans) scans.push_back(&scan);
  // Table by table, with the maps that need no SQL first.
  std::ranges::sort(scans, {}, [](const Scan* scan) {
    return std::tuple(scan->rows.empty() ? "" : std::string_view(scan->rows[0].table->name),
                      scan->rows.size(), scan);
  });
  R2rmlWriter writer(dialect, prefixes);
  for (const Scan* scan : scans) {
    try {
      writer.add(*scan);
    } catch (const Inexpressible& obstacle) {
      const ExecutableRule& rule = *scan->statements.front().origin;
      diagnostics.error(rule.position,
                        rule.rule->about(fmt::format(
                            "R2RML cannot express {}{}", obstacle.what(),
                            scan->rows.empty() ? "" : ", on " + scan->rows[0].table->describe())));
    }
  }
  if (writer.needed_base().empty()) return writer.text();
  const std::string remark = fmt::format(
      "R2RML cannot name a base, so run it with the base <{}> in case a column holds a relative "
      "IRI",
      writer.needed_base());
  diagnostics.warn({}, remark);
  return fmt::format("# {}\n{}", remark, writer.text());
}

}  // namespace rifd2rme
