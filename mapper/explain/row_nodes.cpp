#include "mapper/explain/row_nodes.hpp"

#include <fmt/core.h>

#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

Explanation executable_node(const ExecutableRule& rule) {
  const bool is_typing = rule.arguments.size() > 1 && ns::rdf.has("type", rule.arguments[1].text());
  return {.kind = "executable rule",
          .text = paper_notation(rule),
          .position = rule.position,
          .owner = RuleOwner{
              rule.is_cited ? "triples map" : "rule", rule.rule->name, rule.rule->position,
              rule.position_of(is_typing ? Statement::object : Statement::predicate)}};
}

Explanation executable_node(const ExecutableRule& rule, const ReadableRules& readable) {
  Explanation node = executable_node(rule);
  node.readable = readable.text_of(rule);
  return node;
}

std::string statement_text(const std::vector<Value>& terms) {
  std::vector<std::string> parts;
  parts.reserve(terms.size());
  for (const Value& term : terms)
    parts.push_back(term.is_list() ? paper_notation(term) : write_term(term, {}));
  return join(parts, " ");
}

Explanation derivation_of(RowFinding found, Explanation rule) {
  if (found.statement.size() > Statement::graph)
    rule.values = {{"graph", write_term(found.statement[Statement::graph], {})}};
  if (found.rows.empty()) return rule;
  Explanation row = std::move(found.rows.front());
  std::move(found.rows.begin() + 1, found.rows.end(), std::back_inserter(row.children));
  if (found.sql) row.add(std::move(*found.sql));
  row.add(std::move(rule));
  return row;
}

Explanation failure_of(RowFinding found, Explanation rule) {
  Explanation& failure = rule.add({"fails", std::move(found.failure)});
  if (!found.rows.empty()) found.rows.front().kind = "nearest row";
  failure.children = std::move(found.rows);
  if (found.sql) failure.add(std::move(*found.sql));
  if (found.is_cut_short)
    failure.add({"note", fmt::format("only the first {} rows were tried", max_rows_tried)});
  return rule;
}

}  // namespace rifd2rme
