#include "mapper/lowering/rewrites.hpp"

#include <fmt/core.h>

#include "algebra/functions/names.hpp"
#include "mapper/lowering/direct_iris.hpp"

namespace rifd2rme {
namespace {

bool is_blank(const Expression& part) {
  return part.constant().is_local() || part.is_call_of(vocabulary::blank_node);
}

/// Encodes part by part, so that the result is still a template.
void add_encoded(const Expression& text, std::vector<Expression>& parts) {
  if (text.is_call_of(vocabulary::text)) {
    for (const Expression& part : text.arguments) add_encoded(part, parts);
  } else if (text.is_constant()) {
    parts.push_back(Expression::of(Value::string(iri_safe(text.constant().text()))));
  } else {
    parts.push_back(Expression::call(vocabulary::iri_safe, {text}));
  }
}

std::string skolem_start(std::string_view scope, const std::string& base) {
  const bool has_authority = base.find("://") != std::string::npos;
  return fmt::format("{}{}/",
                     has_authority ? resolve_iri("/.well-known/genid/", base) : base + "genid/",
                     iri_safe(scope));
}

bool makes_list_nodes(const Expression& part) {
  return part.is_call_of(vocabulary::list_head) || part.is_call_of(vocabulary::list_firsts) ||
         part.is_call_of(vocabulary::list_rests);
}

Expression skolem_iri(const Expression& blank, const std::string& base) {
  const std::string start = skolem_start(
      blank.is_constant() ? blank.constant().scope() : blank.arguments[1].constant().text(), base);
  if (blank.is_constant())
    return Expression::of(Value::iri(start + iri_safe(blank.constant().text())));
  std::vector<Expression> parts{Expression::of(Value::string(start))};
  add_encoded(blank.arguments[0], parts);
  return Expression::call(vocabulary::iri, {Expression::call(vocabulary::text, std::move(parts)),
                                            Expression::of(Value::string(base))});
}

void skolemise(Expression& expression, const std::string& base) {
  for_each_part(expression, [&](Expression& part) {
    if (is_blank(part)) part = skolem_iri(part, base);
    if (makes_list_nodes(part))
      part.arguments.back() =
          Expression::of(Value::string(skolem_start(vocabulary::list_scope, base)));
  });
}

void skolemise(DataProgram& program, const std::string& base) {
  const auto change = [&](Expression& expression) { skolemise(expression, base); };
  for (DataRule& rule : program.rules) {
    for_each_expression(rule.head, change);
    for_each_body_expression(rule.body, change);
  }
  std::vector<Fact> facts = program.background->all();
  for (Fact& fact : facts) {
    for (Value& term : fact.arguments) {
      if (term.is_local()) term = skolem_iri(Expression::of(term), base).constant();
    }
  }
  program.background = std::make_shared<const Background>(std::move(facts));
}

bool has_blank_node(const Statement& statement) {
  bool found = false;
  for_each_expression(statement, [&](const Expression& expression) {
    for_each_part(expression, [&](const Expression& part) {
      found = found || is_blank(part) || makes_list_nodes(part);
    });
  });
  return found && !statement.is_error;
}

}  // namespace

void Rewrites::apply(UnfoldedPlan& plan, const std::string& base) const {
  if (schema_only) {
    std::erase_if(plan.constructs,
                  [](const Construct& one) { return one.input.as<OneRow>() == nullptr; });
  }
  if (skolem) skolemise(plan.program, base);
  for (Construct& construct : plan.constructs) {
    Statement& statement = construct.statements.front();
    if (statement.is_error) continue;
    if (skolem)
      for_each_expression(statement, [&](Expression& expression) { skolemise(expression, base); });
    if (graph_per_pivot && construct.pivot != nullptr && statement.is_triple() &&
        statement.terms.size() == Statement::graph)
      statement.terms.push_back(Expression::of(Value::iri(table_iri(base, construct.pivot->name))));
  }
}

const ExecutableRule* rule_with_blank_nodes(const UnfoldedPlan& plan) {
  for (const Construct& construct : plan.constructs) {
    if (has_blank_node(construct.statements.front())) return construct.statements.front().origin;
  }
  for (const DataRule& rule : plan.program.rules) {
    if (rule.head.is_triple() && has_blank_node(rule.head)) return rule.head.origin;
  }
  return nullptr;
}

}  // namespace rifd2rme
