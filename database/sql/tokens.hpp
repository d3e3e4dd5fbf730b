// Splits SQL text into tokens, as far as all dialects agree on them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace rifd2rme {

struct SqlToken {
  enum class Kind : std::uint8_t {
    word,         ///< A keyword, a bare name or a number.
    string,       ///< In single quotes.
    quoted_name,  ///< In double quotes, backticks or square brackets.
    symbol,       ///< One character.
  };

  Kind kind = Kind::symbol;
  std::string_view text;  ///< As written, with any quotes. It points into the SQL.

  /// `word` is a symbol, or a keyword in upper case.
  [[nodiscard]] bool is(std::string_view word) const;
  /// The text with no quotes.
  [[nodiscard]] std::string unquoted() const;
};

/// Where a catalogue's own SQL departs from what all dialects agree on.
struct SqlQuoting {
  bool brackets_quote = true;  ///< Else they are symbols, as around an array.
  bool backslashes_escape = false;
};

/// Leaves out space and comments.
std::vector<SqlToken> sql_tokens(std::string_view sql, SqlQuoting quoting = {});
/// The statement without the semicolons that end it, and the space and comments that follow those.
std::string_view without_final_semicolons(std::string_view sql);

}  // namespace rifd2rme
