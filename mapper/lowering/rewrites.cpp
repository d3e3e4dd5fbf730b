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

Expression skolem_iri(const Expression& blank, const std::string& base) {
  const std::string& scope =
      blank.is_constant() ? blank.constant().scope() : blank.arguments[1].constant().text();
  const bool has_authority = base.find("://") != std::string::npos;
  const std::string start = fmt::format(
      "{}{}/", has_authority ? resolve_iri("/.well-known/genid/", base) : base + "genid/",
      iri_safe(scope));
  if (blank.is_constant())
    return Expression::of(Value::iri(start + iri_safe(blank.constant().text())));
  std::vector<Expression> parts{Expression::of(Value::string(start))};
  add_encoded(blank.arguments[0], parts);
  return Expression::call(vocabulary::iri, {Expression::call(vocabulary::text, std::move(parts)),
                                            Expression::of(Value::string(base))});
}

}  // namespace

void Rewrites::apply(UnfoldedPlan& plan, const std::string& base) const {
  const auto skolemise = [&](Expression& part) {
    if (skolem && is_blank(part)) part = skolem_iri(part, base);
  };
  for (Construct& construct : plan.constructs) {
    Statement& statement = construct.statements.front();
    if (statement.is_error) continue;
    for_each_expression(statement,
                        [&](Expression& expression) { for_each_part(expression, skolemise); });
    if (graph_per_pivot && construct.pivot != nullptr && statement.terms.size() == Statement::graph)
      statement.terms.push_back(Expression::of(Value::iri(table_iri(base, construct.pivot->name))));
  }
}

const ExecutableRule* rule_with_blank_nodes(const UnfoldedPlan& plan) {
  for (const Construct& construct : plan.constructs) {
    const Statement& statement = construct.statements.front();
    bool has_blank_node = false;
    for_each_expression(statement, [&](const Expression& expression) {
      for_each_part(expression, [&](const Expression& part) {
        has_blank_node = has_blank_node || is_blank(part);
      });
    });
    if (has_blank_node && !statement.is_error) return statement.origin;
  }
  return nullptr;
}

}  // namespace rifd2rme
