#include "sparql/parser/query_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "kb/rdf/turtle_text.hpp"
#include "kb/support/text.hpp"
#include "sparql/functions/functions.hpp"
#include "sparql/parser/expression_reader.hpp"
#include "sparql/parser/triple_reader.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

void extend(Pattern& pattern, Variable variable, Expression expression, Extracted& extracted) {
  pattern = extracted.marked(std::move(pattern));
  if (pattern.as<op::Extend>() == nullptr) pattern = pattern_of(op::Extend{}, std::move(pattern));
  pattern.as<op::Extend>()->assignments.push_back({variable, std::move(expression)});
}

std::span<const SyntaxNode> children_of(const SyntaxNode& node, Syntax kind) {
  const SyntaxNode* found = node.find(kind);
  return found == nullptr ? std::span<const SyntaxNode>() : found->children;
}

class QueryReader {
 public:
  QueryReader(const Source& source, const std::string& base, const Prefixes& known, bool is_strict,
              Query& query)
      : query_(&query),
        terms_(source, base, known, query),
        triples_(terms_),
        expressions_(terms_, functions(is_strict),
                     [this](const SyntaxNode& node) { return group(node); }) {}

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
    std::vector<Variable>& projected = query_->projected;
    query_->pattern = select(root, where == nullptr ? Pattern() : group(*where), projected);
    if (construction != nullptr) {
      query_->form = Query::Form::construct;
      const Variables used = variables_of(query_->construction);
      projected.assign(used.begin(), used.end());
    } else if (description != nullptr) {
      query_->form = Query::Form::describe;
      describe(*description, projected);
    } else if (root.find(Syntax::select_clause) == nullptr) {
      query_->form = Query::Form::ask;
      query_->pattern = pattern_of(op::Slice{.limit = 1}, std::move(query_->pattern));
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

  Pattern with_triples(Pattern pattern, const std::vector<const SyntaxNode*>& triples) {
    TripleBlock block = triples_.pattern(triples);
    pattern = joined(std::move(pattern), {op::Basic{std::move(block.quads)}});
    for (op::PathBetween& path : block.paths)
      pattern = joined(std::move(pattern), {std::move(path)});
    return pattern;
  }

  /// Section 18.2.2.6. The filters of the group go to `tests`.
  Pattern unfiltered(const SyntaxNode& node, Expressions& tests) {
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
    Extracted extracted;
    for (const SyntaxNode& element : node.children) {
      if (element.kind == Syntax::filter)
        tests.push_back(expressions_.read(element.children[0], extracted));
    }
    return extracted.marked(std::move(pattern));
  }

  Pattern group(const SyntaxNode& node) {
    Expressions tests;
    Pattern pattern = unfiltered(node, tests);
    return filtered(std::move(pattern), std::move(tests));
  }

  Pattern with_element(Pattern left, const SyntaxNode& node) {
    terms_.count_part(node);
    if (node.kind == Syntax::optional) {
      Expressions tests;
      Pattern right = unfiltered(node.children[0], tests);
      return pattern_of(op::Join{op::Join::Kind::left, std::move(tests)}, std::move(left),
                        std::move(right));
    }
    if (node.kind == Syntax::minus)
      return pattern_of(op::Join{op::Join::Kind::minus}, std::move(left), group(node.children[0]));
    if (node.kind != Syntax::binding) return joined(std::move(left), element(node));
    Extracted extracted;
    Expression expression = expressions_.read(node.children[0], extracted);
    extend(left, new_variable(node.children[1], scope_of(left)), std::move(expression), extracted);
    return left;
  }

  Pattern element(const SyntaxNode& node) {
    switch (node.kind) {
      case Syntax::service:
        throw terms_.error(node, "SERVICE is not supported: nothing is fetched from the network");
      case Syntax::union_of: {
        std::vector<Pattern> parts;
        parts.reserve(node.children.size());
        for (const SyntaxNode& part : node.children) parts.push_back(group(part));
        return union_of(std::move(parts));
      }
      case Syntax::graph: {
        const PatternTerm name = terms_.slot(node.children[0]);
        return pattern_of(op::Graph{name}, group(node.children[1]));
      }
      case Syntax::values: return values(node);
      case Syntax::subselect: return subselect(node);
      default: return group(node);
    }
  }

  Pattern subselect(const SyntaxNode& node) {
    std::vector<const SyntaxNode*> shown;
    for (const SyntaxNode& column : children_of(node, Syntax::select_clause)) {
      if (column.kind != Syntax::word)
        shown.push_back(column.kind == Syntax::binding ? &column.children[1] : &column);
    }
    TermReader::Names outer = shown.empty() ? TermReader::Names() : terms_.hide_all_but(shown);
    std::vector<Variable> projected;
    Pattern pattern = select(node, group(*node.find(Syntax::group_pattern)), projected);
    if (!shown.empty()) terms_.restore(std::move(outer));
    return pattern_of(op::Project{std::move(projected)}, std::move(pattern));
  }

  Variable new_variable(const SyntaxNode& node, const Variables& scope) {
    const Variable variable = terms_.variable(node);
    if (scope.contains(variable))
      throw terms_.error(node, fmt::format("{} is in use already", node.text));
    return variable;
  }

  Pattern values(const SyntaxNode& node) {
    op::Values table;
    for (const SyntaxNode& name : node.children[0].children)
      table.variables.push_back(
          new_variable(name, {table.variables.begin(), table.variables.end()}));
    for (const SyntaxNode& row : std::span(node.children).subspan(1)) {
      if (row.children.size() != table.variables.size())
        throw terms_.error(row, "a row needs one value, or UNDEF, for each variable");
      auto& cells = table.rows.emplace_back();
      for (const SyntaxNode& cell : row.children) {
        const bool is_undefined = cell.kind == Syntax::word && ascii_upper(cell.text) == "UNDEF";
        cells.push_back(is_undefined ? Result() : terms_.constant(cell));
      }
    }
    return {std::move(table)};
  }

  void read_keys(const SyntaxNode& query, Grouping& grouping) {
    for (const SyntaxNode& key : children_of(query, Syntax::group_clause)) {
      terms_.count_part(key);
      const bool is_named = key.kind == Syntax::binding;
      Expression expression =
          expressions_.read(is_named ? key.children[0] : key, grouping.extracted);
      const SyntaxNode& name = is_named ? key.children[1] : key;
      grouping.group.keys.push_back(
          {name.kind == Syntax::variable ? terms_.variable(name) : terms_.fresh(),
           std::move(expression)});
    }
  }

  void require_grouped(const SyntaxNode& node, const Expression& expression,
                       const Variables& scope) {
    for (const Variable variable : variables_of(expression)) {
      const std::string& name = terms_.name_of(variable);
      if (!name.empty() && !scope.contains(variable))
        throw terms_.error(node, fmt::format("?{} is neither grouped nor aggregated", name),
                           fmt::format("add it to GROUP BY, or write SAMPLE(?{})", name));
    }
  }

  static std::optional<std::uint64_t> number_of(const SyntaxNode& query, Syntax kind) {
    std::optional<std::uint64_t> number;
    for (const SyntaxNode& digits : children_of(query, kind)) {
      if (std::from_chars(digits.text.begin(), digits.text.end(), number.emplace()).ec !=
          std::errc())
        number = UINT64_MAX;
    }
    return number;
  }

  [[nodiscard]] Variables named_in(const Pattern& pattern) const {
    Variables named = scope_of(pattern);
    std::erase_if(named, [&](Variable one) { return terms_.name_of(one).empty(); });
    return named;
  }

  struct SelectedColumn {
    const SyntaxNode* node = nullptr;
    Expression expression;
    Extracted extracted;
  };

  /// Sections 18.2.4 and 18.2.5, but for the projection.
  Pattern select(const SyntaxNode& query, Pattern pattern, std::vector<Variable>& projected) {
    const SyntaxNode* clause = query.find(Syntax::select_clause);
    Grouping grouping;
    read_keys(query, grouping);
    std::vector<SelectedColumn> columns;
    for (const SyntaxNode& node : children_of(query, Syntax::select_clause)) {
      if (node.kind == Syntax::word) continue;
      SelectedColumn& column =
          columns.emplace_back(SelectedColumn{&node, {}, {.grouping = &grouping}});
      column.expression = expressions_.read(node.kind == Syntax::binding ? node.children[0] : node,
                                            column.extracted);
    }
    Extracted for_having{.grouping = &grouping};
    Expressions having;
    for (const SyntaxNode& test : children_of(query, Syntax::having_clause))
      having.push_back(expressions_.read(test, for_having));
    Extracted for_order{.grouping = &grouping};
    op::Order order;
    for (const SyntaxNode& key : children_of(query, Syntax::order_clause))
      order.keys.push_back(
          {expressions_.read(key.children.back(), for_order), key.has_word("DESC")});

    const bool is_grouped = !grouping.group.keys.empty() || !grouping.group.functions.empty();
    if (is_grouped) {
      if (clause != nullptr && columns.empty())
        throw terms_.error(*clause, "SELECT * cannot be used with grouping");
      grouping.group.named = named_in(pattern);
      pattern =
          pattern_of(std::move(grouping.group), grouping.extracted.marked(std::move(pattern)));
    }
    pattern = filtered(for_having.marked(std::move(pattern)), std::move(having));
    if (const SyntaxNode* table = query.find(Syntax::values))
      pattern = joined(values(*table), std::move(pattern));
    projected = add_columns(pattern, std::move(columns), is_grouped);
    return with_modifiers(query, for_order.marked(std::move(pattern)), std::move(order),
                          {projected.begin(), projected.end()});
  }

  /// Gives the variables of the columns.
  std::vector<Variable> add_columns(Pattern& pattern, std::vector<SelectedColumn> columns,
                                    bool is_grouped) {
    Variables scope = named_in(pattern);
    if (columns.empty()) return {scope.begin(), scope.end()};
    std::vector<Variable> projected;
    for (auto& [node, expression, extracted] : columns) {
      if (is_grouped) require_grouped(*node, expression, scope);
      const bool is_computed = node->kind == Syntax::binding;
      const Variable variable =
          is_computed ? new_variable(node->children[1], scope) : terms_.variable(*node);
      if (is_computed) extend(pattern, variable, std::move(expression), extracted);
      scope.insert(variable);
      if (std::ranges::count(projected, variable) == 0) projected.push_back(variable);
    }
    return projected;
  }

  /// Duplicates go before the rest is sorted, where that gives the same.
  static Pattern with_modifiers(const SyntaxNode& query, Pattern pattern, op::Order order,
                                const Variables& projected) {
    const SyntaxNode* clause = query.find(Syntax::select_clause);
    const bool is_distinct = clause != nullptr && clause->has_word("DISTINCT");
    const bool sorts_by_columns = includes(projected, read_by({order}));
    if (is_distinct && sorts_by_columns)
      pattern = pattern_of(op::Distinct{projected}, std::move(pattern));
    if (!order.keys.empty()) pattern = pattern_of(std::move(order), std::move(pattern));
    if (is_distinct && !sorts_by_columns)
      pattern = pattern_of(op::Distinct{projected, true}, std::move(pattern));
    const op::Slice slice{number_of(query, Syntax::offset).value_or(0),
                          number_of(query, Syntax::limit)};
    return slice.offset == 0 && !slice.limit ? std::move(pattern)
                                             : pattern_of(slice, std::move(pattern));
  }

  Query* query_;
  TermReader terms_;
  TripleReader triples_;
  ExpressionReader expressions_;
};

}  // namespace

Query read_query(const Source& source, const std::string& base, const Prefixes& known,
                 bool is_strict) {
  Query query;
  const Source text = without_space_in_iris(source);
  QueryReader(text, base, known, is_strict, query).read(parse_syntax(text));
  query.prefixes.fill_from(known);

  return query;
}

}  // namespace rifd2rme::sparql
