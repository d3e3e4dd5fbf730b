#include "sparql/parser/query_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "kb/rdf/turtle_text.hpp"
#include "kb/support/text.hpp"
#include "sparql/parser/expression_reader.hpp"
#include "sparql/parser/triple_reader.hpp"

namespace rifd2rme::sparql {
namespace {

template <typename... Parts>
Pattern combined(Pattern::Kind kind, Parts... parts) {
  Pattern whole{kind};
  (whole.parts.push_back(std::move(parts)), ...);
  return whole;
}

Pattern joined(Pattern left, Pattern right) {
  const auto is_empty = [](const Pattern& one) {
    return one.kind == Pattern::Kind::basic && one.quads.empty();
  };
  if (is_empty(left)) return right;
  if (is_empty(right)) return left;
  return combined(Pattern::Kind::join, std::move(left), std::move(right));
}

void extend(Pattern& pattern, Variable variable, Expression expression) {
  if (pattern.kind != Pattern::Kind::extend)
    pattern = combined(Pattern::Kind::extend, std::move(pattern));
  pattern.variables.push_back(variable);
  pattern.expressions.push_back(std::move(expression));
}

void filter(Pattern& pattern, std::vector<Expression> tests) {
  if (tests.empty()) return;
  pattern = combined(Pattern::Kind::filter, std::move(pattern));
  pattern.expressions = std::move(tests);
}

std::span<const SyntaxNode> children_of(const SyntaxNode& node, Syntax kind) {
  const SyntaxNode* found = node.find(kind);
  return found == nullptr ? std::span<const SyntaxNode>() : found->children;
}

class QueryReader {
 public:
  QueryReader(const Source& source, const std::string& base, const Prefixes& known, Query& query)
      : query_(&query),
        terms_(source, base, known, query),
        triples_(terms_),
        expressions_(terms_, [this](const SyntaxNode& node) { return group(node); }) {}

  void read(const SyntaxNode& root) {
    for (const SyntaxNode& node : root.children) {
      if (node.kind == Syntax::base || node.kind == Syntax::prefix) terms_.declare(node);
      if (node.kind == Syntax::dataset_clause)
        (node.has_word("NAMED") ? query_->from_named : query_->from)
            .push_back(terms_.constant(node.children.back()));
    }
    const SyntaxNode* construction = root.find(Syntax::construct_template);
    const SyntaxNode* description = root.find(Syntax::describe_clause);
    if (construction != nullptr) query_->construction = triples_.construction(*construction);
    const SyntaxNode* where = root.find(Syntax::group_pattern);
    if (where == nullptr) where = construction;
    query_->pattern = select(root, where == nullptr ? Pattern() : group(*where));
    std::vector<Variable>& projected = query_->pattern.variables;
    if (construction != nullptr) {
      query_->form = Query::Form::construct;
      const Variables used = variables_of(query_->construction);
      projected.assign(used.begin(), used.end());
    } else if (description != nullptr) {
      query_->form = Query::Form::describe;
      describe(*description, projected);
    } else if (root.find(Syntax::select_clause) == nullptr) {
      query_->form = Query::Form::ask;
      query_->pattern.limit = std::min<std::uint64_t>(query_->pattern.limit, 1);
      projected.clear();
    }
  }

 private:
  void describe(const SyntaxNode& clause, std::vector<Variable>& projected) {
    if (clause.has_word("*")) return;
    projected.clear();
    for (const SyntaxNode& node : clause.children) {
      if (node.kind == Syntax::variable) {
        projected.push_back(terms_.variable(node));
      } else {
        query_->described.push_back(terms_.constant(node));
      }
    }
  }

  /// Paths that start or end at a constant come first, since they may bind the rest.
  Pattern with_triples(Pattern pattern, const std::vector<const SyntaxNode*>& triples) {
    TripleBlock block = triples_.pattern(triples);
    Pattern later{.quads = std::move(block.quads)};
    for (Pattern& path : block.paths) {
      Pattern& side = path.slots[0].constant || path.slots[1].constant ? pattern : later;
      side = joined(std::move(side), std::move(path));
    }
    return joined(std::move(pattern), std::move(later));
  }

  /// Section 18.2.2.6. The filters of the group go to `tests`.
  Pattern unfiltered(const SyntaxNode& node, std::vector<Expression>& tests) {
    Pattern pattern;
    std::vector<const SyntaxNode*> triples;
    for (const SyntaxNode& element : node.children) {
      if (element.kind == Syntax::triples) {
        triples.push_back(&element);
      } else if (element.kind != Syntax::filter) {
        pattern = with_triples(std::move(pattern), std::exchange(triples, {}));
        pattern = with_element(std::move(pattern), element);
      }
    }
    pattern = with_triples(std::move(pattern), triples);
    for (const SyntaxNode& element : node.children) {
      if (element.kind == Syntax::filter) tests.push_back(expressions_.read(element.children[0]));
    }
    return pattern;
  }

  Pattern group(const SyntaxNode& node) {
    std::vector<Expression> tests;
    Pattern pattern = unfiltered(node, tests);
    filter(pattern, std::move(tests));
    return pattern;
  }

  Pattern with_element(Pattern left, const SyntaxNode& node) {
    terms_.count_part(node);
    Pattern right;
    switch (node.kind) {
      case Syntax::optional: {
        std::vector<Expression> tests;
        right = unfiltered(node.children[0], tests);
        Pattern whole = combined(Pattern::Kind::left_join, std::move(left), std::move(right));
        whole.expressions = std::move(tests);
        return whole;
      }
      case Syntax::minus:
        return combined(Pattern::Kind::minus, std::move(left), group(node.children[0]));
      case Syntax::binding: {
        Expression expression = expressions_.read(node.children[0]);
        extend(left, new_variable(node.children[1], scope_of(left)), std::move(expression));
        return left;
      }
      case Syntax::service:
        throw terms_.error(node, "SERVICE is not supported: nothing is fetched from the network");
      case Syntax::union_of:
        right.kind = Pattern::Kind::union_of;
        for (const SyntaxNode& part : node.children) right.parts.push_back(group(part));
        break;
      case Syntax::graph: {
        const PatternTerm name = terms_.slot(node.children[0]);
        right = in_graph(name, group(node.children[1]));
        break;
      }
      case Syntax::values: right = values(node); break;
      case Syntax::subselect: right = select(node, group(*node.find(Syntax::group_pattern))); break;
      default: right = group(node);
    }
    return joined(std::move(left), std::move(right));
  }

  /// A basic pattern finds its graphs as it matches. Any other is tried on graph after graph.
  static Pattern in_graph(const PatternTerm& name, Pattern pattern) {
    if (pattern.quads.empty() || pattern.quads[0].size() != 3) {
      pattern = combined(Pattern::Kind::graph, std::move(pattern));
      pattern.slots = {name};
    }
    for (QuadPattern& quad : pattern.quads) quad.push_back(name);
    return pattern;
  }

  Variable new_variable(const SyntaxNode& node, const Variables& scope) {
    const Variable variable = terms_.variable(node);
    if (scope.contains(variable))
      throw terms_.error(node, fmt::format("{} is in use already", node.text));
    return variable;
  }

  Pattern values(const SyntaxNode& node) {
    Pattern table{Pattern::Kind::values};
    for (const SyntaxNode& name : node.children[0].children)
      table.variables.push_back(new_variable(name, scope_of(table)));
    for (const SyntaxNode& row : std::span(node.children).subspan(1)) {
      if (row.children.size() != table.variables.size())
        throw terms_.error(row, "a row needs one value, or UNDEF, for each variable");
      auto& cells = table.rows.emplace_back();
      for (const SyntaxNode& cell : row.children) {
        const bool is_undefined = cell.kind == Syntax::word && ascii_upper(cell.text) == "UNDEF";
        cells.push_back(is_undefined ? Result() : terms_.constant(cell));
      }
    }
    return table;
  }

  Pattern grouping(const SyntaxNode& query) {
    Pattern groups{Pattern::Kind::group};
    for (const SyntaxNode& key : children_of(query, Syntax::group_clause)) {
      terms_.count_part(key);
      const bool is_named = key.kind == Syntax::binding;
      groups.expressions.push_back(expressions_.read(is_named ? key.children[0] : key));
      const SyntaxNode& name = is_named ? key.children[1] : key;
      groups.variables.push_back(name.kind == Syntax::variable ? terms_.variable(name)
                                                               : terms_.fresh());
    }
    return groups;
  }

  void require_grouped(const SyntaxNode& node, const Expression& expression,
                       const Variables& scope) {
    const std::string name =
        expression.kind == Expression::Kind::variable ? terms_.name_of(expression.variable) : "";
    if (!name.empty() && !scope.contains(expression.variable))
      throw terms_.error(node, fmt::format("?{} is neither grouped nor aggregated", name),
                         fmt::format("add it to GROUP BY, or write SAMPLE(?{})", name));
    for (const Expression& argument : expression.arguments) require_grouped(node, argument, scope);
  }

  [[nodiscard]] static std::uint64_t number_of(const SyntaxNode& query, Syntax kind,
                                               std::uint64_t otherwise) {
    for (const SyntaxNode& digits : children_of(query, kind)) {
      if (std::from_chars(digits.text.begin(), digits.text.end(), otherwise).ec != std::errc())
        return UINT64_MAX;
    }
    return otherwise;
  }

  /// Sections 18.2.4 and 18.2.5.
  Pattern select(const SyntaxNode& query, Pattern pattern) {
    const SyntaxNode* clause = query.find(Syntax::select_clause);
    Pattern result{.kind = Pattern::Kind::select,
                   .is_distinct = clause != nullptr && clause->has_word("DISTINCT"),
                   .offset = number_of(query, Syntax::offset, 0),
                   .limit = number_of(query, Syntax::limit, UINT64_MAX)};
    Pattern groups = grouping(query);
    std::vector<std::pair<const SyntaxNode*, Expression>> columns;
    for (const SyntaxNode& node : children_of(query, Syntax::select_clause)) {
      if (node.kind == Syntax::word) continue;
      const SyntaxNode& expression = node.kind == Syntax::binding ? node.children[0] : node;
      columns.emplace_back(&node, expressions_.read(expression, &groups.aggregates));
    }
    std::vector<Expression> having;
    for (const SyntaxNode& test : children_of(query, Syntax::having_clause))
      having.push_back(expressions_.read(test, &groups.aggregates));
    for (const SyntaxNode& key : children_of(query, Syntax::order_clause)) {
      result.expressions.push_back(expressions_.read(key.children.back(), &groups.aggregates));
      result.is_descending.push_back(key.has_word("DESC"));
    }

    const bool is_grouped = !groups.expressions.empty() || !groups.aggregates.empty();
    if (is_grouped) {
      if (clause != nullptr && columns.empty())
        throw terms_.error(*clause, "SELECT * cannot be used with grouping");
      groups.parts.push_back(std::exchange(pattern, {}));
      pattern = std::move(groups);
    }
    filter(pattern, std::move(having));
    if (const SyntaxNode* table = query.find(Syntax::values))
      pattern = joined(values(*table), std::move(pattern));
    project(result, std::move(pattern), std::move(columns), is_grouped);
    return result;
  }

  void project(Pattern& result, Pattern pattern,
               std::vector<std::pair<const SyntaxNode*, Expression>> columns, bool is_grouped) {
    Variables scope = scope_of(pattern);
    if (columns.empty())
      std::ranges::copy_if(scope, std::back_inserter(result.variables),
                           [&](Variable one) { return !terms_.name_of(one).empty(); });
    for (auto& [node, expression] : columns) {
      if (is_grouped) require_grouped(*node, expression, scope);
      Variable variable = expression.variable;
      if (node->kind == Syntax::binding) {
        variable = new_variable(node->children[1], scope);
        extend(pattern, variable, std::move(expression));
      }
      scope.insert(variable);
      if (std::ranges::count(result.variables, variable) == 0) result.variables.push_back(variable);
    }
    result.parts.push_back(std::move(pattern));
  }

  Query* query_;
  TermReader terms_;
  TripleReader triples_;
  ExpressionReader expressions_;
};

}  // namespace

Query read_query(const Source& source, const std::string& base, const Prefixes& known) {
  Query query;
  const Source text = without_space_in_iris(source);
  QueryReader(text, base, known, query).read(parse_syntax(text));
  query.prefixes.fill_from(known);
  analyse(query);
  return query;
}

}  // namespace rifd2rme::sparql
