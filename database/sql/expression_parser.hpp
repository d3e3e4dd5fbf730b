// Parses the expressions of a view.
#pragma once

#include <map>

#include "database/sql/tokens.hpp"
#include "database/sql/view_parser.hpp"

namespace rifd2rme {

/// The tokens of a query, and a position among them. What it cannot take is a `ViewObstacle`.
class SqlExpressionParser {
 public:
  explicit SqlExpressionParser(std::string_view sql);

  ParsedExpression expression();
  std::vector<ParsedCondition> conditions();
  SqlName name();
  /// Passes over what follows AS, which may be a keyword.
  void label();
  /// It stops before `.*`.
  SqlPath path();
  /// Passes over a bracket with all that is in it, and gives that text.
  std::string bracketed_text();

  /// Whether the token that lies so far ahead is this word or symbol.
  [[nodiscard]] bool sees(std::string_view word, std::size_t ahead = 0) const;
  [[nodiscard]] bool sees_name(std::size_t ahead = 0) const;
  bool take(std::string_view word);
  void expect(std::string_view word);
  [[nodiscard]] bool is_at_end() const { return at_ == tokens_.size(); }
  [[nodiscard]] std::size_t position() const { return at_; }
  /// Of the tokens from `first` up to the current one.
  [[nodiscard]] std::string text_since(std::size_t first) const { return text_of({first, at_}); }
  /// Names the current token.
  [[nodiscard]] ViewObstacle obstacle() const;

 private:
  struct Range {
    std::size_t first = 0;
    std::size_t end = 0;
  };
  struct ColumnTokens {
    std::size_t end = 0;
    SqlPath path;
  };

  // These check the syntax, and note the columns.
  void operands();
  void operand();
  void primary();
  void call();
  void case_expression();
  void type_name();
  void string_literal();
  bool take_number();
  bool take_array();
  bool take_operator();
  /// How many tokens from `first` on are the characters of one operator.
  [[nodiscard]] std::size_t operator_length(std::size_t first) const;

  // These take apart what has been checked.
  [[nodiscard]] std::string text_of(Range range) const;
  [[nodiscard]] Range without_brackets(Range range) const;
  /// The tokens that are in no bracket and no CASE.
  [[nodiscard]] std::vector<std::size_t> outermost_tokens(Range range) const;
  [[nodiscard]] ParsedExpression expression_of(Range range) const;
  [[nodiscard]] ParsedCondition condition_of(Range range) const;
  void add_conditions(Range range, std::vector<ParsedCondition>& found) const;

  std::vector<SqlToken> tokens_;
  std::size_t at_ = 0;
  std::map<std::size_t, ColumnTokens> columns_;  ///< By their first token.
};

}  // namespace rifd2rme
