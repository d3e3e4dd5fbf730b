#include "extractor/declarations/declared_facts.hpp"

#include <algorithm>

#include "database/cell.hpp"
#include "extractor/declarations/check_parser.hpp"
#include "kb/namespaces.hpp"
#include "kb/number.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// In the order of `ColumnLimit::Kind`.
constexpr std::array limit_names{"minInclusive", "minExclusive", "maxInclusive", "maxExclusive",
                                 "oneOf"};

/// As a cell of this kind with that value would be written. Nothing if it would not fit.
std::optional<Value> literal_of(const SqlConstant& constant, Column column) {
  if (column.kind == SqlKind::untyped && !constant.is_string)
    column.kind =
        std::ranges::any_of(constant.text, [](char c) { return c == '.' || is_letter(c); })
            ? SqlKind::floating
            : SqlKind::integer;
  if (column.kind == SqlKind::binary || !is_utf8(constant.text)) return std::nullopt;
  NaturalLiteral literal;
  literal.assign({.storage = Cell::Storage::text, .bytes = constant.text}, column);
  if (!literal.fits()) return std::nullopt;
  return Value::literal(std::string(literal.lexical()), literal.type());
}

std::optional<std::int64_t> size_in(const SqlConstant& constant) {
  return Value::literal(constant.text, Datatype::integer).small_integer();
}

/// Of two bounds the tighter stays, and of two lists what they share.
void tighten(ColumnLimit::Kind kind, std::vector<Value>& known, const std::vector<Value>& more) {
  using Kind = ColumnLimit::Kind;
  if (kind == Kind::one_of) {
    std::erase_if(known, [&](const Value& value) { return std::ranges::count(more, value) == 0; });
    return;
  }
  // Dates and times in canonical form are in the order of their texts.
  const auto rank = [](const Value& value) {
    return std::pair(parse_double(value.text()).value_or(0), value.text());
  };
  const bool is_lower_bound = kind == Kind::min_inclusive || kind == Kind::min_exclusive;
  if (is_lower_bound == (rank(more.front()) > rank(known.front()))) known = more;
}

/// Collects the facts of one table.
class TableFacts {
 public:
  TableFacts(const Table& table, SqlQuoting quoting, std::vector<Fact>& facts)
      : table_(&table), quoting_(quoting), facts_(&facts) {}

  void add(const TableDeclaration& declared) {
    if (!declared.comment.empty()) say_of_table("tableComment", declared.comment);
    std::int64_t position = 0;
    for (const std::size_t number : table_->visible_columns()) {
      const Column& column = table_->columns[number];
      say("position", column, Value::integer(++position));
      if (const auto own = declared.columns.find(column.name); own != declared.columns.end())
        add_column(column, own->second);
    }
    for (const std::string& check : declared.checks) {
      say_of_table("checkClause", check);
      for (const ColumnLimit& limit : parse_check(check, quoting_)) {
        if (const std::optional<std::size_t> column = table_->find_column(limit.column))
          add_limit(table_->columns[*column], limit);
      }
    }
    for (const auto& [subject, values] : limits_) {
      const auto& [column, kind] = subject;
      say(limit_names.at(static_cast<std::size_t>(kind)), table_->columns[column],
          kind == ColumnLimit::Kind::one_of ? Value::list(values) : values.front());
    }
    for (const auto& [column, length] : lengths_)
      say("length", table_->columns[column], Value::integer(length));
  }

 private:
  void say(std::string_view name, const Column& column, Value value) {
    if (!is_utf8(value.text())) return;
    facts_->push_back(Fact::atom(
        ns::rm(name), {Value::string(column.name), Value::string(table_->name), std::move(value)}));
  }

  [[nodiscard]] std::size_t number_of(const Column& column) const {
    return static_cast<std::size_t>(&column - table_->columns.data());
  }

  void say_of_table(std::string_view name, const std::string& text) {
    if (is_utf8(text))
      facts_->push_back(
          Fact::atom(ns::rm(name), {Value::string(table_->name), Value::string(text)}));
  }

  void add_column(const Column& column, const ColumnDeclaration& declared) {
    add_type(column, declared.type);
    if (!declared.comment.empty()) say("columnComment", column, Value::string(declared.comment));
    const std::optional<SqlConstant> constant = parse_constant(declared.default_sql, quoting_);
    const std::vector<SqlToken> tokens = sql_tokens(declared.default_sql);
    if (const std::optional<Value> value =
            constant ? literal_of(*constant, column) : std::nullopt) {
      say("default", column, *value);
    } else if (!tokens.empty() && !tokens.front().is("NULL")) {
      say("defaultExpression", column, Value::string(declared.default_sql));
    }
    for (const std::string& check : declared.domain_checks) {
      for (const ColumnLimit& limit : parse_check(check, quoting_)) {
        if (limit.column == "VALUE") add_limit(column, limit);
      }
    }
  }

  void add_type(const Column& column, const std::string& type) {
    const std::vector<SqlConstant> given = parse_type_arguments(type, quoting_);
    if (given.empty()) return;
    if (ascii_lower(type).starts_with("enum(")) {
      std::vector<Value>& values = limits_[{number_of(column), ColumnLimit::Kind::one_of}];
      for (const SqlConstant& label : given) values.push_back(Value::string(label.text));
    }
    const std::optional<std::int64_t> size = given[0].is_string ? std::nullopt : size_in(given[0]);
    if (!size || *size <= 0) return;
    if (column.kind == SqlKind::character || column.kind == SqlKind::binary)
      limit_length(column, *size);
    const std::optional<std::int64_t> scale = given.size() > 1 ? size_in(given[1]) : 0;
    if (column.kind != SqlKind::decimal || !scale) return;
    say("precision", column, Value::integer(*size));
    say("scale", column, Value::integer(*scale));
  }

  void limit_length(const Column& column, std::int64_t length) {
    std::int64_t& least = lengths_.try_emplace(number_of(column), length).first->second;
    least = std::min(least, length);
  }

  void add_limit(const Column& column, const ColumnLimit& limit) {
    using Kind = ColumnLimit::Kind;
    if (limit.is_of_length) {
      const std::optional<std::int64_t> size = size_in(limit.values[0]);
      const bool is_upper = limit.kind != Kind::min_inclusive && limit.kind != Kind::min_exclusive;
      if (size && *size > 0 && is_upper && limit.values.size() == 1 &&
          column.kind == SqlKind::character)
        limit_length(column, *size - (limit.kind == Kind::max_exclusive ? 1 : 0));
      return;
    }
    if (column.kind == SqlKind::other) return;
    // The order of texts is a collation's, which RDF does not have.
    if (limit.kind != Kind::one_of && natural_datatype(column.kind) == Datatype::string) return;
    std::vector<Value> values;
    for (const SqlConstant& constant : limit.values) {
      std::optional<Value> value = literal_of(constant, column);
      if (!value && column.kind == SqlKind::integer && limit.kind != Kind::one_of)
        value = literal_of(constant, {.kind = SqlKind::decimal});
      if (!value || (limit.kind != Kind::one_of && value->is_string())) return;
      values.push_back(std::move(*value));
    }
    const auto [known, is_new] = limits_.try_emplace({number_of(column), limit.kind}, values);
    if (!is_new) tighten(limit.kind, known->second, values);
  }

  const Table* table_;
  SqlQuoting quoting_;
  std::vector<Fact>* facts_;
  std::map<std::size_t, std::int64_t> lengths_;  ///< By the number of the column, as `limits_` is.
  std::map<std::pair<std::size_t, ColumnLimit::Kind>, std::vector<Value>> limits_;
};

}  // namespace

std::vector<Fact> declared_facts(const Schema& schema, const Declarations& declarations) {
  static const TableDeclaration nothing;
  std::vector<Fact> facts;
  for (const Table& table : schema.tables()) {
    if (!table.has_facts) continue;
    const auto declared = declarations.tables.find(&table);
    TableFacts(table, declarations.quoting, facts)
        .add(declared == declarations.tables.end() ? nothing : declared->second);
  }
  return facts;
}

std::vector<Predicate> declared_predicates() {
  std::vector<Predicate> all;
  const auto add = [&](std::string_view name, std::size_t arity) {
    all.push_back({Predicate::Form::atom, Value::iri(ns::rm(name)), arity});
  };
  for (const char* name : {"tableComment", "checkClause"}) add(name, 2);
  for (const char* name : {"position", "length", "precision", "scale", "default",
                           "defaultExpression", "columnComment"})
    add(name, 3);
  for (const char* name : limit_names) add(name, 3);
  return all;
}

}  // namespace rifd2rme
