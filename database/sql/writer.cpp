#include "database/sql/writer.hpp"

#include "kb/lexical.hpp"
#include "kb/number.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

class SqlWriter {
 public:
  SqlWriter(const Dialect& dialect, Query& query) : dialect_(&dialect), query_(&query) {}

  /// `gap` stands before each clause.
  void write(const sql::Select& select, std::string_view gap) {
    const std::string& name = select.recursive_name;
    if (!name.empty()) put(fmt::format("WITH RECURSIVE {} AS (", name));
    write_clauses(select, gap);
    for (const sql::Select& next : select.union_all) {
      put(fmt::format("{0}UNION{1}{0}", gap, name.empty() ? " ALL" : ""));
      write(next, gap);
    }
    if (!name.empty()) put(") SELECT * FROM " + name);
  }

 private:
  void write_clauses(const sql::Select& select, std::string_view gap) {
    put(select.is_distinct ? "SELECT DISTINCT " : "SELECT ");
    if (select.has_many_groups) put(dialect_->many_groups_hint());
    if (select.items.empty()) put("1");
    for (const sql::Item& item : select.items) {
      if (&item != select.items.data()) put(", ");
      write_operand(item.value);
      if (!item.name.empty()) put(" AS " + dialect_->identifier(item.name));
    }
    for (const sql::Source& source : select.from) {
      put(gap);
      write_source(source, &source == select.from.data());
    }
    if (!select.where.empty()) {
      put(fmt::format("{}WHERE ", gap));
      write_conjunction(select.where);
    }
    write_list(fmt::format("{}GROUP BY ", gap), select.group_by);
    write_list(fmt::format("{}ORDER BY ", gap), select.order_by);
    if (select.limit) put(fmt::format(" LIMIT {}", *select.limit));
    if (select.offset != 0) put(fmt::format(" OFFSET {}", select.offset));
    if (select.is_materialised) put(dialect_->materialising_clause());
  }

  void put(std::string_view text) { query_->sql += text; }

  void write_source(const sql::Source& source, bool is_first) {
    put(source.is_left_joined ? "LEFT " : "");
    put(source.is_joined_in_order && !is_first ? "CROSS " : "");
    put(is_first ? "FROM " : "JOIN ");
    if (const auto* table = std::get_if<std::string>(&source.rows)) {
      put(*table);
    } else {
      write_operand({std::get<sql::Subquery>(source.rows)});
    }
    put(' ' + source.alias);
    if (is_first) return;
    put(" ON ");
    write_conjunction(source.on);
  }

  void write_list(std::string_view opening, const sql::Expressions& values) {
    for (const sql::Expression& value : values) {
      put(&value == values.data() ? opening : ", ");
      write_operand(value);
    }
  }

  void write_conjunction(const sql::Expressions& conditions) {
    if (conditions.empty()) put("1 = 1");
    if (conditions.size() == 1) write_bare(conditions.front());
    if (conditions.size() > 1) write_operands(conditions, " AND ");
  }

  void write_operands(const sql::Expressions& operands, std::string_view connective) {
    for (const sql::Expression& operand : operands) {
      if (&operand != operands.data()) put(connective);
      write_operand(operand);
    }
  }

  /// With brackets where it might else fall apart.
  void write_operand(const sql::Expression& expression) {
    const bool is_loose = std::holds_alternative<sql::And>(expression.head) ||
                          std::holds_alternative<sql::Or>(expression.head);
    if (is_loose) put("(");
    write_bare(expression);
    if (is_loose) put(")");
  }

  void write_bare(const sql::Expression& expression) {
    const auto& head = expression.head;
    if (const auto* form = std::get_if<sql::Form>(&head)) {
      put(form->pieces.front());
      for (std::size_t i = 0; i < expression.arguments.size(); ++i) {
        write_operand(expression.arguments[i]);
        put(form->pieces[i + 1]);
      }
    } else if (const auto* column = std::get_if<sql::ColumnName>(&head)) {
      put(column->source + '.' + dialect_->identifier(column->name));
    } else if (const auto* parameter = std::get_if<Parameter>(&head)) {
      query_->parameters.push_back(*parameter);
      const std::size_t start = query_->sql.size();
      put(dialect_->placeholder(query_->parameters.size()));
      query_->placeholders.emplace_back(start, query_->sql.size());
    } else if (const auto* subquery = std::get_if<sql::Subquery>(&head)) {
      put("(");
      write(**subquery, " ");
      put(")");
    } else if (std::holds_alternative<sql::And>(head)) {
      write_conjunction(expression.arguments);
    } else {
      put(expression.arguments.empty() ? "1 = 0" : "");
      write_operands(expression.arguments, " OR ");
    }
  }

  const Dialect* dialect_;
  Query* query_;
};

}  // namespace

Query write_query(const sql::Select& select, const Dialect& dialect) {
  Query query;
  SqlWriter(dialect, query).write(select, "\n");
  for (const sql::Item& item : select.items) query.columns.push_back(item.description);
  if (select.from.size() == 1 && dialect.scans_by_itself())
    query.tree = std::make_shared<const sql::Select>(select);
  return query;
}

std::string numeral_of(const Parameter& parameter) {
  std::string text;
  if (const auto* integer = std::get_if<std::int64_t>(&parameter)) text = std::to_string(*integer);
  if (const auto* real = std::get_if<double>(&parameter)) append_floating(text, *real);
  return text;
}

std::string describe(const Parameters& parameters) {
  std::string text;
  std::size_t number = 0;
  for (const Parameter& parameter : parameters) {
    text += fmt::format("\n-- parameter {}: ", ++number);
    if (const auto* bytes = std::get_if<std::vector<char>>(&parameter)) {
      append_hex(text.append("bytes "), {bytes->data(), bytes->size()});
    } else if (const auto* own = std::get_if<std::string>(&parameter)) {
      text += quote(*own);
    } else {
      text += numeral_of(parameter);
    }
  }
  return text;
}

}  // namespace rifd2rme
