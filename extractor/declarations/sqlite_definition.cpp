#include "extractor/declarations/sqlite_definition.hpp"

#include <algorithm>
#include <utility>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Calls `visit(text, is_on_first_line)` for each comment between two tokens.
template <typename Visit>
void for_each_comment(std::string_view gap, const Visit& visit) {
  bool is_on_first_line = true;
  while (!gap.empty()) {
    if (!gap.starts_with("--") && !gap.starts_with("/*")) {
      is_on_first_line = is_on_first_line && gap.front() != '\n';
      gap.remove_prefix(1);
      continue;
    }
    const bool is_block = gap.front() == '/';
    const std::size_t end = std::min(gap.find(is_block ? "*/" : "\n", 2), gap.size());
    visit(trim(gap.substr(2, end - 2)), is_on_first_line);
    gap.remove_prefix(std::min(end + (is_block ? 2 : 0), gap.size()));
  }
}

void add_sentence(std::string& comment, std::string_view more) {
  comment.append(comment.empty() || more.empty() ? "" : " ").append(more);
}

bool starts_constraint(const SqlToken& token) {
  return token.is("CONSTRAINT") || token.is("PRIMARY") || token.is("UNIQUE") || token.is("CHECK") ||
         token.is("FOREIGN");
}

std::string_view text_between(const SqlToken& one, const SqlToken& other) {
  return {one.text.end(), other.text.begin()};
}

}  // namespace

TableDeclaration parse_table_definition(std::string_view sql) {
  const std::vector<SqlToken> tokens = sql_tokens(sql);
  TableDeclaration table;
  std::string of_constraints;
  std::string* comment = &table.comment;
  const SqlToken* check = nullptr;
  int depth = 0;
  for (std::size_t at = 1; at < tokens.size(); ++at) {
    const SqlToken& last = tokens[at - 1];
    const SqlToken& token = tokens[at];
    if (last.is("(") && ++depth == 2 && at > 1 && tokens[at - 2].is("CHECK")) check = &last;
    std::string* next = comment;
    if (depth == 1 && (last.is("(") || last.is(",")))
      next = starts_constraint(token) ? &of_constraints : &table.columns[token.unquoted()].comment;
    for_each_comment(text_between(last, token), [&](std::string_view text, bool is_on_first_line) {
      add_sentence(is_on_first_line ? *comment : *next, text);
    });
    comment = next;
    if (!token.is(")")) continue;
    if (--depth == 0) break;
    if (depth == 1 && check != nullptr)
      table.checks.emplace_back(trim(text_between(*std::exchange(check, nullptr), token)));
  }
  return table;
}

}  // namespace rifd2rme
