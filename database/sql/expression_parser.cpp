#include "database/sql/expression_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// `words` has a space at either end.
bool is_among(std::string_view word, std::string_view words) {
  return words.find(fmt::format(" {} ", ascii_upper(word))) != std::string_view::npos;
}

// Each gives one value that depends only on its arguments. So none is an aggregate.
constexpr std::string_view scalar_functions =
    " ABS ASCII BTRIM CEIL CEILING CHAR_LENGTH CHARACTER_LENGTH CHR COALESCE CONCAT CONCAT_WS DATE "
    "DATE_FORMAT DATE_PART DATE_TRUNC DATETIME DAY DAYOFMONTH "
    "EXP FLOOR GREATEST HEX IF IFNULL IIF INITCAP INSTR JSON_EXTRACT JSON_UNQUOTE JSON_VALUE LCASE "
    "LEAST LEFT LENGTH LN LOCATE LOWER LPAD LTRIM MD5 MOD MONTH "
    "NULLIF OCTET_LENGTH POW POWER PRINTF REGEXP_REPLACE REPLACE REVERSE RIGHT ROUND RPAD RTRIM "
    "SHA1 SIGN SPLIT_PART SQRT STRFTIME STRPOS SUBSTR SUBSTRING SUBSTRING_INDEX "
    "TO_CHAR TO_DATE TRANSLATE TRIM TRUNC TYPEOF UCASE UPPER YEAR ";
// Without quotes, none of these is taken for a name.
constexpr std::string_view reserved_words =
    " ALL AND ANY AS BETWEEN BINARY CASE COLLATE CROSS CURRENT_CATALOG CURRENT_DATE CURRENT_ROLE "
    "CURRENT_SCHEMA CURRENT_TIME CURRENT_TIMESTAMP CURRENT_USER DEFAULT DISTINCT "
    "ELSE END EXCEPT EXISTS FALSE FETCH FOR FROM FULL GROUP HAVING IN INDEXED INNER INTERSECT INTO "
    "IS ISNULL JOIN LATERAL LEFT LIKE LIMIT LOCALTIME LOCALTIMESTAMP "
    "NATURAL NOT NOTNULL NULL OFFSET ON ONLY OR ORDER OUTER OVER RIGHT SELECT SESSION_USER "
    "STRAIGHT_JOIN SYSDATE SYSTEM_USER THEN TRUE UNION USER USING UTC_DATE UTC_TIME UTC_TIMESTAMP "
    "WHEN WHERE WINDOW WITH XOR ";
constexpr std::string_view word_operators =
    " AND OR LIKE ILIKE GLOB REGEXP BETWEEN IN ESCAPE DIV MOD ";
constexpr std::string_view comparisons = " = == <> != < > <= >= ~ !~ ~* !~* ~~ !~~ ~~* !~~* ";
constexpr std::string_view other_operators = " + - * / % || -> ->> ";
constexpr std::string_view operator_characters = "=<>!~*+-/%|&^:@?";
constexpr std::string_view later_type_words = " VARYING PRECISION WITH WITHOUT TIME ZONE INTEGER ";
/// Strings that a database reads as the time of asking, or in the zone of the asker.
constexpr std::string_view changing_strings =
    " 'NOW' 'TODAY' 'TOMORROW' 'YESTERDAY' 'LOCALTIME' 'UTC' ";
constexpr std::size_t max_nesting = 100;

/// `gap` is the space and the comments between two tokens.
void require_common_comments(std::string_view gap) {
  for (std::size_t at = 0; (at = gap.find("--", at)) != std::string_view::npos;
       at = gap.find('\n', at)) {
    if (at + 2 < gap.size() && !is_space(gap[at + 2]))
      throw ViewObstacle("it has -- with no space after it");
  }
  if (gap.find("/*") != gap.rfind("/*") || gap.find_first_of("!\r") < gap.rfind("*/") + 1)
    throw ViewObstacle("it has an unusual comment");
  for (const std::string_view line : split(gap, "\n")) {
    if (line.find('\r') < line.find_last_not_of(" \t\r") + 1)
      throw ViewObstacle("it has an unusual comment");
  }
}

/// The dialects differ in what these start.
void require_common_tokens(std::string_view sql, const std::vector<SqlToken>& tokens) {
  if (sql.find('\\') != std::string_view::npos) throw ViewObstacle("it has a backslash");
  std::size_t end = 0;
  std::size_t depth = 0;
  for (const SqlToken& token : tokens) {
    const auto start = static_cast<std::size_t>(token.text.data() - sql.data());
    require_common_comments(sql.substr(end, start - end));
    end = start + token.text.size();
    if (token.is("#") || (token.kind == SqlToken::Kind::word && token.text.starts_with('$')))
      throw ViewObstacle("it has " + quote(token.text));
    if (token.is("(") || token.is("CASE")) ++depth;
    if ((token.is(")") || token.is("END")) && depth != 0) --depth;
    if (depth > max_nesting) throw ViewObstacle("it is nested too deeply");
  }
  require_common_comments(sql.substr(end));
}

}  // namespace

SqlExpressionParser::SqlExpressionParser(std::string_view sql) : tokens_(sql_tokens(sql)) {
  require_common_tokens(sql, tokens_);
}

bool SqlExpressionParser::sees(std::string_view word, std::size_t ahead) const {
  return at_ + ahead < tokens_.size() && tokens_[at_ + ahead].is(word);
}

bool SqlExpressionParser::sees_name(std::size_t ahead) const {
  if (at_ + ahead >= tokens_.size()) return false;
  const SqlToken& token = tokens_[at_ + ahead];
  if (token.kind == SqlToken::Kind::quoted_name) return token.text.size() > 2;
  return token.kind == SqlToken::Kind::word && !is_digit(token.text.front()) &&
         !is_among(token.text, reserved_words);
}

bool SqlExpressionParser::take(std::string_view word) {
  if (!sees(word)) return false;
  ++at_;
  return true;
}

void SqlExpressionParser::expect(std::string_view word) {
  if (!take(word)) throw obstacle();
}

ViewObstacle SqlExpressionParser::obstacle() const {
  return ViewObstacle{is_at_end() ? "it ends early" : "it has " + quote_briefly(tokens_[at_].text)};
}

SqlName SqlExpressionParser::name() {
  if (!sees_name()) throw obstacle();
  const SqlToken& token = tokens_[at_++];
  return {token.unquoted(), token.kind == SqlToken::Kind::word};
}

void SqlExpressionParser::label() {
  if (is_at_end() || tokens_[at_].kind == SqlToken::Kind::symbol) throw obstacle();
  ++at_;
}

SqlPath SqlExpressionParser::path() {
  SqlPath found{name()};
  while (!sees("*", 1) && take(".")) found.push_back(name());
  return found;
}

std::string SqlExpressionParser::bracketed_text() {
  expect("(");
  const std::size_t first = at_;
  for (std::size_t depth = 1; depth != 0; ++at_) {
    if (is_at_end()) throw obstacle();
    if (sees("(")) ++depth;
    if (sees(")")) --depth;
  }
  return text_of({first, at_ - 1});
}

ParsedExpression SqlExpressionParser::expression() {
  const std::size_t first = at_;
  operands();
  return expression_of({first, at_});
}

std::vector<ParsedCondition> SqlExpressionParser::conditions() {
  const std::size_t first = at_;
  operands();
  std::vector<ParsedCondition> found;
  add_conditions({first, at_}, found);
  return found;
}

// The database has judged the query valid, and will parse the text itself. So precedence is no
// matter here.
void SqlExpressionParser::operands() {
  do {
    operand();
  } while (take_operator());
}

void SqlExpressionParser::operand() {
  while (take("NOT") || take("-") || take("+")) continue;
  primary();
  while (sees(":") && sees(":", 1)) {
    at_ += 2;
    type_name();
  }
}

void SqlExpressionParser::primary() {
  if (is_at_end()) throw obstacle();
  if (take("NULL") || take("TRUE") || take("FALSE") || take_number() || take_array()) return;
  const bool is_typed = at_ + 1 < tokens_.size() && tokens_[at_ + 1].kind == SqlToken::Kind::string;
  if (is_typed && is_among(tokens_[at_].text, " DATE TIME TIMESTAMP ")) ++at_;
  if (tokens_[at_].kind == SqlToken::Kind::string) {
    string_literal();
  } else if (sees("CASE")) {
    case_expression();
  } else if (sees("(") || ((sees("ANY") || sees("ALL")) && sees("(", 1))) {
    at_ += sees("(") ? 1U : 2U;
    do {
      operands();
    } while (take(","));
    expect(")");
  } else if (sees("(", 1)) {
    call();
  } else {
    const std::size_t first = at_;
    SqlPath column = path();
    columns_[first] = {at_, std::move(column)};
  }
}

void SqlExpressionParser::string_literal() {
  if (is_among(tokens_[at_].text, changing_strings)) throw obstacle();
  ++at_;
}

bool SqlExpressionParser::take_number() {
  const auto take_digits = [&] {
    if (is_at_end() || !is_digit(tokens_[at_].text.front())) return false;
    if (tokens_[at_].text.find_first_not_of("0123456789") != std::string_view::npos)
      throw obstacle();
    return ++at_ != 0;
  };
  if (!take_digits()) return false;
  if (take(".") && !take_digits()) throw obstacle();
  return true;
}

// PostgreSQL shows `IN (...)` in a view as `= ANY (ARRAY[...])`. To us, its brackets are quotes.
bool SqlExpressionParser::take_array() {
  if (!sees("ARRAY") || at_ + 1 == tokens_.size() || !tokens_[at_ + 1].text.starts_with('['))
    return false;
  const std::string_view text = tokens_[++at_].text;
  if (text.size() < 2 || text.find('[', 1) != std::string_view::npos ||
      std::ranges::count(text, '\'') % 2 != 0)
    throw obstacle();
  SqlExpressionParser items(text.substr(1, text.size() - 2));
  do {
    items.operands();
  } while (items.take(","));
  if (!items.is_at_end() || !items.columns_.empty()) throw obstacle();
  ++at_;
  return true;
}

void SqlExpressionParser::call() {
  const bool is_cast = sees("CAST");
  const bool is_extract = sees("EXTRACT");
  // With no argument, or with only a format, SQLite's functions of time give the present.
  const bool tells_the_time = sees("STRFTIME") && sees(")", 3);
  if (tells_the_time || (!is_cast && !is_extract && !is_among(tokens_[at_].text, scalar_functions)))
    throw obstacle();
  at_ += 2;
  if (is_extract) {
    name();
    expect("FROM");
  }
  do {
    operands();
  } while (take(",") || take("FROM") || take("FOR"));
  if (is_cast) {
    expect("AS");
    type_name();
  }
  expect(")");
}

void SqlExpressionParser::case_expression() {
  expect("CASE");
  if (!sees("WHEN")) operands();
  while (take("WHEN") || take("THEN") || take("ELSE")) operands();
  expect("END");
}

// PostgreSQL's `regclass` and its like go by the catalogue.
void SqlExpressionParser::type_name() {
  if (!is_at_end() && ascii_upper(tokens_[at_].text).starts_with("REG")) throw obstacle();
  path();
  for (;;) {
    if (take("(")) {
      while (take_number() && take(",")) continue;
      expect(")");
    } else if (is_at_end() || (!sees("[]") && !is_among(tokens_[at_].text, later_type_words))) {
      return;
    } else {
      ++at_;
    }
  }
}

// A sign after an operator belongs to the next operand.
std::size_t SqlExpressionParser::operator_length(std::size_t first) const {
  std::size_t end = first;
  for (; end < tokens_.size() && tokens_[end].kind == SqlToken::Kind::symbol &&
         operator_characters.find(tokens_[end].text) != std::string_view::npos;
       ++end) {
    const bool is_sign = tokens_[end].is("-") || tokens_[end].is("+");
    if (end != first && (is_sign || tokens_[end - 1].text.end() != tokens_[end].text.begin()))
      break;
  }
  return end - first;
}

bool SqlExpressionParser::take_operator() {
  if (take("IS")) {
    take("NOT");
    if (take("DISTINCT")) expect("FROM");
    return true;
  }
  take("NOT");
  if (is_at_end()) return false;
  const std::size_t length = operator_length(at_);
  if (length == 0) {
    if (!is_among(tokens_[at_].text, word_operators)) return false;
    ++at_;
    return true;
  }
  const std::string symbol = text_of({at_, at_ + length});
  if (!is_among(symbol, comparisons) && !is_among(symbol, other_operators)) throw obstacle();
  at_ += length;
  return true;
}

std::string SqlExpressionParser::text_of(Range range) const {
  return range.first == range.end
             ? ""
             : std::string(tokens_[range.first].text.begin(), tokens_[range.end - 1].text.end());
}

std::vector<std::size_t> SqlExpressionParser::outermost_tokens(Range range) const {
  std::vector<std::size_t> found;
  for (std::size_t at = range.first, depth = 0; at < range.end; ++at) {
    if (depth == 0) found.push_back(at);
    if (tokens_[at].is("(") || tokens_[at].is("CASE")) ++depth;
    if (tokens_[at].is(")") || tokens_[at].is("END")) --depth;
  }
  return found;
}

SqlExpressionParser::Range SqlExpressionParser::without_brackets(Range range) const {
  while (tokens_[range.first].is("(") && outermost_tokens(range).size() == 1)
    range = {range.first + 1, range.end - 1};
  return range;
}

ParsedExpression SqlExpressionParser::expression_of(Range range) const {
  range = without_brackets(range);
  ParsedExpression found;
  auto start = tokens_[range.first].text.begin();
  for (auto at = columns_.lower_bound(range.first); at != columns_.lower_bound(range.end); ++at) {
    found.pieces.emplace_back(start, tokens_[at->first].text.begin());
    found.columns.push_back(at->second.path);
    start = tokens_[at->second.end - 1].text.end();
  }
  found.pieces.emplace_back(start, tokens_[range.end - 1].text.end());
  return found;
}

// `=` is outermost if all other operators bind more tightly.
ParsedCondition SqlExpressionParser::condition_of(Range range) const {
  std::vector<std::size_t> loose;
  std::size_t next = 0;
  for (const std::size_t at : outermost_tokens(range)) {
    if (at < next) continue;
    next = at + std::max<std::size_t>(operator_length(at), 1);
    const std::string word = text_of({at, next});
    if (is_among(word, comparisons) || is_among(word, word_operators) ||
        is_among(word, " NOT IS ANY ALL , "))
      loose.push_back(at);
  }
  if (loose.size() == 1 && tokens_[loose[0]].is("=") && operator_length(loose[0]) == 1) {
    ParsedCondition sides{expression_of({range.first, loose[0]}),
                          expression_of({loose[0] + 1, range.end})};
    if (!sides[0].columns.empty() && !sides[1].columns.empty()) return sides;
  }
  return {expression_of(range)};
}

void SqlExpressionParser::add_conditions(Range range, std::vector<ParsedCondition>& found) const {
  range = without_brackets(range);
  std::vector<std::size_t> ends;
  std::size_t open_betweens = 0;
  for (const std::size_t at : outermost_tokens(range)) {
    if (tokens_[at].is("OR")) {
      ends.clear();
      break;
    }
    if (tokens_[at].is("BETWEEN")) ++open_betweens;
    if (tokens_[at].is("AND") && open_betweens == 0) ends.push_back(at);
    if (tokens_[at].is("AND") && open_betweens != 0) --open_betweens;
  }
  if (ends.empty()) {
    found.push_back(condition_of(range));
    return;
  }
  ends.push_back(range.end);
  for (const std::size_t end : ends)
    add_conditions({std::exchange(range.first, end + 1), end}, found);
}

}  // namespace rifd2rme
