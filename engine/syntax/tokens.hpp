// The tokens of RIF's presentation syntax, and a cursor over them.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>

#include "engine/syntax/comments.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/limits.hpp"

namespace rifd2rme::syntax {

struct Token {
  enum class Kind : std::uint8_t {
    end,
    symbol,    ///< `(`, `->`, `(*`, ...
    word,      ///< `Forall`
    curie,     ///< `ex:table`
    local,     ///< `_name`, without the underscore
    variable,  ///< `?name`, without the question mark
    iri,       ///< `<...>`, without the brackets
    string,    ///< With its escapes resolved
    language,  ///< `@en`, without the at sign
    number,
    invalid,  ///< The text says what is wrong.
  };
  Kind kind = Kind::end;
  std::string text;
  std::size_t offset = 0;
  std::size_t end = 0;

  /// Whether this is the given symbol or keyword.
  [[nodiscard]] bool is(std::string_view wanted) const {
    return (kind == Kind::symbol || kind == Kind::word) && text == wanted;
  }
};

class Tokens {
 public:
  explicit Tokens(Source source);

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  const Token& next();
  /// Moves past the given symbol or keyword, if it is next.
  bool take(std::string_view wanted);
  void expect(std::string_view wanted);
  /// Whether the next token follows the last with no space between.
  [[nodiscard]] bool adjoins() const;
  [[nodiscard]] Position position() const { return {source_, peek().offset}; }
  /// The error for a next token that is not what `expected` describes.
  [[nodiscard]] Error unexpected(std::string_view expected) const;

  /// Counts the bytes that an IRI has beyond its token.
  void count_expansion(std::size_t bytes) { budget_.expand(bytes, position()); }

  /// Those before the tokens that have been looked at.
  [[nodiscard]] const std::vector<Comment>& comments() const { return comments_; }

  /// Frees the tokens that are passed, but for the last. Marks and references to them end here.
  void forget();
  /// The place of the cursor, to come back to.
  [[nodiscard]] std::size_t mark() const { return next_; }
  void move_to(std::size_t mark) { next_ = mark; }

  /// After a fault in the sentence that starts at `start`, moves to the next sentence or the end
  /// of the group. It goes by indentation, since the fault may be a missing bracket.
  void recover(const Position& start);

 private:
  /// Says where the innermost open bracket is, if it lies in this sentence.
  [[nodiscard]] std::string open_bracket() const;

  Source source_;
  /// From the last `forget` on, as far as they have been looked at.
  mutable std::deque<Token> tokens_;
  mutable std::vector<Comment> comments_;
  mutable ReadingBudget budget_;
  std::size_t next_ = 0;
};

}  // namespace rifd2rme::syntax
