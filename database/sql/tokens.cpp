#include "database/sql/tokens.hpp"

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

char closing_mark(char opening) { return opening == '[' ? ']' : opening; }

bool is_word_character(char c) {
  return is_alphanumeric(c) || c == '_' || c == '$' || !is_ascii(c);
}

std::size_t length_through(std::string_view rest, std::string_view end, std::size_t from) {
  const std::size_t at = rest.find(end, from);
  return at == std::string_view::npos ? rest.size() : at + end.size();
}

/// Of the space or the comment that `rest` starts with, or 0.
std::size_t length_of_gap(std::string_view rest) {
  if (rest.starts_with("--")) return length_through(rest, "\n", 2);
  if (rest.starts_with("/*")) return length_through(rest, "*/", 2);
  return is_space(rest.front()) ? 1 : 0;
}

std::size_t length_of_escaped_string(std::string_view rest) {
  for (std::size_t at = 1; at < rest.size(); ++at) {
    if (rest[at] == '\\' || rest.substr(at).starts_with("''")) {
      ++at;
    } else if (rest[at] == '\'') {
      return at + 1;
    }
  }
  return rest.size();
}

SqlToken first_token(std::string_view rest, SqlQuoting quoting) {
  if (rest.front() == '\'' && quoting.backslashes_escape)
    return {SqlToken::Kind::string, rest.substr(0, length_of_escaped_string(rest))};
  if (is_word_character(rest.front()))
    return {SqlToken::Kind::word,
            {rest.begin(), std::ranges::find_if_not(rest, is_word_character)}};
  if (std::string_view(quoting.brackets_quote ? "'\"`[" : "'\"`").find(rest.front()) ==
      std::string_view::npos)
    return {SqlToken::Kind::symbol, rest.substr(0, 1)};
  const char mark = closing_mark(rest.front());
  std::size_t length = 0;
  // A mark that is doubled stands for itself.
  do {
    length = length_through(rest, {&mark, 1}, length + 1);
  } while (mark != ']' && rest.substr(length).starts_with(mark));
  return {mark == '\'' ? SqlToken::Kind::string : SqlToken::Kind::quoted_name,
          rest.substr(0, length)};
}

}  // namespace

bool SqlToken::is(std::string_view word) const {
  return text.size() == word.size() && ascii_upper(text) == word;
}

std::string SqlToken::unquoted() const {
  if (kind == Kind::word || kind == Kind::symbol) return std::string(text);
  const char mark = closing_mark(text.front());
  return replace_all(text.substr(1, text.size() - 2), std::string(2, mark), {&mark, 1});
}

std::vector<SqlToken> sql_tokens(std::string_view sql, SqlQuoting quoting) {
  std::vector<SqlToken> tokens;
  while (!sql.empty()) {
    const std::size_t gap = length_of_gap(sql);
    sql.remove_prefix(gap != 0 ? gap : tokens.emplace_back(first_token(sql, quoting)).text.size());
  }
  return tokens;
}

std::string_view without_final_semicolons(std::string_view sql) {
  const std::vector<SqlToken> tokens = sql_tokens(sql);
  auto end = std::ranges::find_if(tokens.rbegin(), tokens.rend(), [](const SqlToken& token) {
               return !token.is(";");
             }).base();
  // MariaDB has comments that start with `#`.
  const auto semicolon = std::ranges::adjacent_find(
      tokens,
      [](const SqlToken& one, const SqlToken& next) { return one.is(";") && next.is("#"); });
  if (semicolon != tokens.end() &&
      std::ranges::count(trim({semicolon[1].text.begin(), sql.end()}), '\n') == 0)
    end = semicolon;
  if (end != tokens.end()) sql = {sql.begin(), end->text.begin()};
  while ((sql = trim(sql)).ends_with(';')) sql.remove_suffix(1);
  return sql;
}

}  // namespace rifd2rme
