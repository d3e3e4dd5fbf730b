#include "mapper/r2rml/writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>
#include <ranges>
#include <set>

#include "algebra/functions/names.hpp"
#include "algebra/passes/passes.hpp"
#include "algebra/printing.hpp"
#include "algebra/properties.hpp"
#include "algebra/rules/application.hpp"
#include "algebra/rules/preparation.hpp"
#include "algebra/splitter/sql_translation.hpp"
#include "engine/rule_bases.hpp"
#include "kb/iri.hpp"
#include "mapper/r2rml/term_maps.hpp"

namespace rifd2rme {
namespace {

std::set<ColumnRef> columns_of(std::span<const Expression> terms) {
  std::set<ColumnRef> columns;
  for (const Expression& term : terms)
    for_each_column(term, [&](const ColumnRef& column) { columns.insert(column); });
  return columns;
}

/// Whether the statement needs no SQL: it reads one table, or its object is a node of a second.
bool fits_base_tables(const Statement& statement, const JoinChain& chain) {
  if (statement.filter || chain.steps.empty() || chain.steps.size() > 2 || !chain.filter.empty() ||
      join_keys_of(chain.steps.back()).size() != chain.steps.back().join.conditions.size())
    return false;
  const bool refers = chain.steps.size() == 2;
  const Expression& object = statement.terms[Statement::object];
  const auto is_plain_equality = [](const JoinKey& key) {
    return key.other.column() != nullptr &&
           (key.link == SqlEquality::Link::equal ||
            compare_as_keys(key.own.description(), key.other.description()));
  };
  if (refers &&
      (!std::ranges::all_of(join_keys_of(chain.steps[1]), is_plain_equality) ||
       (!object.is_call_of(vocabulary::iri) && !object.is_call_of(vocabulary::blank_node))))
    return false;
  return std::ranges::all_of(statement.terms, [&](const Expression& term) {
    return std::ranges::all_of(columns_of({&term, 1}), [&](const ColumnRef& column) {
      return !column.description().is_hidden && (column.alias == 1) == (refers && &term == &object);
    });
  });
}

/// Whether it reads all rows of one table. Such rules share one query, under the columns' own
/// names.
bool reads_whole_table(const Construct& construct) {
  return construct.pivot != nullptr && construct.input.inputs.empty() &&
         !construct.statements.front().filter;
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
  R2rmlWriter(const Constructs& constructs, const Dialect& dialect, const Prefixes& prefixes)
      : dialect_(&dialect), terms_(prefixes) {
    for (const Construct& construct : constructs) {
      if (reads_whole_table(construct))
        shared_columns_[construct.pivot].merge(columns_of(construct.statements.front().terms));
    }
  }

  void add(const Construct& construct) {
    const Statement& statement = construct.statements.front();
    if (statement.is_error) throw Inexpressible("rm:error");
    require_own_blank_nodes(statement);
    const JoinChain chain = JoinChain::of(construct.input);
    const bool is_plain = fits_base_tables(statement, chain);
    const TermMapWriter::ColumnNames names = [&](const ColumnRef& column) {
      return is_plain || reads_whole_table(construct) ? column.description().name
                                                      : alias_of(column);
    };
    const auto term_map = [&](std::size_t position, std::string_view shortcut) {
      const Expression& term = statement.terms[position];
      return term.is_constant() && !term.constant().is_local()
                 ? fmt::format("rr:{} {}", shortcut, terms_.constant(term.constant()))
                 : fmt::format("rr:{}Map [ {} ]", shortcut, terms_.properties(term, names));
    };
    TriplesMap& map =
        triples_map(construct.pivot,
                    is_plain ? table_property(*construct.pivot) : view_property(construct, names),
                    terms_.properties(statement.terms[Statement::subject], names));
    const bool has_graph = statement.terms.size() > Statement::graph;
    const Expression& object = statement.terms[Statement::object];
    if (!has_graph && object.constant().is_iri() &&
        statement.terms[Statement::predicate].constant() == Value::iri(ns::rdf("type"))) {
      map.subject += " ;\n    rr:class " + terms_.constant(object.constant());
      return;
    }
    std::string pair =
        fmt::format("{} ; {}", term_map(Statement::predicate, "predicate"),
                    is_plain && chain.steps.size() == 2
                        ? reference(PathStep::of(chain.steps[1]), terms_.properties(object, names))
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

  std::string reference(const PathStep& row, const std::string& subject) {
    std::string text = "rr:objectMap [ rr:parentTriplesMap " +
                       triples_map(row.table, table_property(*row.table), subject).name;
    for (std::size_t i = 0; i < row.columns.size(); ++i) {
      text += fmt::format(" ;\n        rr:joinCondition [ rr:child {} ; rr:parent {} ]",
                          turtle_identifier(row.from.table->columns[row.from_columns[i]].name),
                          turtle_identifier(row.table->columns[row.columns[i]].name));
    }
    return text + " ]";
  }

  /// Short enough for any database, and different for each cell whatever the case of its name.
  static std::string alias_of(const ColumnRef& column) {
    std::string word = column.description().name.substr(0, 20);
    std::erase_if(word, [](char c) { return !is_alphanumeric(c) && c != '_'; });
    return fmt::format("{}_{}_{}", word, column.alias, column.number);
  }

  [[nodiscard]] std::string view_property(const Construct& construct,
                                          const TermMapWriter::ColumnNames& names) const {
    const Statement& statement = construct.statements.front();
    Expressions cells;
    for (const ColumnRef& column : reads_whole_table(construct)
                                       ? shared_columns_.at(construct.pivot)
                                       : columns_of(statement.terms))
      cells.push_back(Expression::of(column));
    SqlTranslation rows(construct.input, cells, *dialect_, true);
    for (const Expression& cell : cells)
      rows.select.items.push_back({rows.cell(cell).sql, names(*cell.column())});
    if (cells.empty()) rows.select.items = {{sql::verbatim("1"), "one"}};
    if (statement.filter) {
      const std::optional<sql::Expression> condition = rows.condition(*statement.filter);
      if (!condition)
        throw Inexpressible("a test that SQL would not answer as RIF does: " +
                            (statement.origin->filter ? paper_notation(*statement.origin->filter)
                                                      : write_expression(*statement.filter)));
      rows.select.where.push_back(*condition);
    }
    return query_property(write_query(rows.select, *dialect_).sql);
  }

  /// In R2RML no two graphs share a blank node.
  void require_own_blank_nodes(const Statement& statement) {
    const Expression graph =
        statement.terms.size() > Statement::graph ? statement.terms.back() : Expression();
    if (graph.constant().is_local() || graph.is_call_of(vocabulary::blank_node))
      throw Inexpressible("a graph that is named by a blank node");
    if (graph.constant().text() == ns::rr("defaultGraph"))
      throw Inexpressible("a graph that is named rr:defaultGraph");
    for (const Expression& term : statement.terms) {
      if (!term.constant().is_local() && !term.is_call_of(vocabulary::blank_node)) continue;
      const std::string& scope =
          term.is_constant() ? term.constant().scope() : term.arguments[1].constant().text();
      if (scope != "g" &&
          (!graph.is_constant() ||
           graph_of_scope_.try_emplace(scope, graph.constant()).first->second != graph.constant()))
        throw Inexpressible("a blank node that may be in more than one graph");
    }
  }

  const Dialect* dialect_;
  TermMapWriter terms_;
  std::map<const Table*, std::set<ColumnRef>> shared_columns_;
  std::deque<TriplesMap> maps_;
  std::map<std::pair<std::string, std::string>, TriplesMap*> by_content_;
  std::map<std::string, std::size_t> uses_of_name_;
  std::map<std::string, Value> graph_of_scope_;
};

}  // namespace

std::string write_r2rml(RulePlan plan, Database& database, const Prefixes& prefixes,
                        Diagnostics& diagnostics) {
  const Dialect& dialect = database.dialect();
  settle_filters(plan.constructs);
  for (Construct& construct : plan.constructs) require_joins(construct, plan.program.rules.empty());
  prepare_program(plan.program, plan.constructs);
  auto [constructs, fixpoint] = apply_data_rules(
      {std::move(plan.constructs), std::move(plan.program)}, database, {}, diagnostics);
  if (!fixpoint.rules.empty()) {
    const DataRule& rule = fixpoint.first_cause();
    throw Error(rule.head.origin->position,
                fmt::format("R2RML cannot express {}: it does not unfold into SQL, since {}",
                            rule.head.origin->rule->describe(), rule.obstacle));
  }
  std::erase_if(constructs, [&](const Construct& construct) {
    const Statement& statement = construct.statements.front();
    const bool is_check = statement.is_error && is_built_in(statement.origin->rule->position);
    if (is_check)
      diagnostics.warn({}, "R2RML cannot check that the data is consistent with the ontology");
    return is_check;
  });
  // Table by table, with the maps that need no SQL first.
  std::multimap<std::pair<std::string, std::size_t>, Construct> in_order;
  for (Construct& construct : std::exchange(constructs, {})) {
    std::size_t joins = 0;
    for_each_node(construct.input,
                  [&](const Node& node) { joins += node.as<Join>() != nullptr ? 1U : 0U; });
    std::pair key(construct.pivot == nullptr ? "" : construct.pivot->name, joins);
    in_order.emplace(std::move(key), std::move(construct));
  }
  std::ranges::move(std::views::values(in_order), std::back_inserter(constructs));
  R2rmlWriter writer(constructs, dialect, prefixes);
  for (const Construct& construct : constructs) {
    try {
      writer.add(construct);
    } catch (const Inexpressible& obstacle) {
      const ExecutableRule& rule = *construct.statements.front().origin;
      diagnostics.error(
          rule.position,
          rule.rule->about(fmt::format(
              "R2RML cannot express {}{}", obstacle.what(),
              construct.pivot == nullptr ? "" : ", on " + construct.pivot->describe())));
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
