#include "database/sql/tree.hpp"

namespace rifd2rme::sql {
Expression verbatim(std::string text) { return {Form{{std::move(text)}}}; }

Expression column(std::string source, std::string name) {
  return {ColumnName{std::move(source), std::move(name)}};
}

Expression parameter(Parameter value) { return {std::move(value)}; }

Expression all_of(Expressions conditions) {
  return conditions.size() == 1 ? std::move(conditions.front())
                                : Expression{And{}, std::move(conditions)};
}

Expression any_of(Expressions conditions) {
  return conditions.size() == 1 ? std::move(conditions.front())
                                : Expression{Or{}, std::move(conditions)};
}

Expression list_of(Expressions values) {
  std::vector<std::string> pieces(values.size() + 1, ", ");
  pieces.front() = pieces.back() = "";
  return {Form{std::move(pieces)}, std::move(values)};
}

Expression subquery(Select select) { return {std::make_shared<const Select>(std::move(select))}; }

Source source_of(Select select, std::string alias) {
  return {std::make_shared<const Select>(std::move(select)), std::move(alias)};
}

Expression fill(std::string_view pattern, const Expressions& arguments) {
  Form form;
  Expressions used = split_pattern(pattern, arguments, form.pieces);
  return {std::move(form), std::move(used)};
}

}  // namespace rifd2rme::sql
