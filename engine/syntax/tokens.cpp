#include "engine/syntax/tokens.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "engine/syntax/reading.hpp"
#include "engine/syntax/slips.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::syntax {
namespace {

class Lexer {
 public:
  Lexer(std::string_view text, std::size_t at) : text_(text), at_(at) {}

  /// Adds the comments before it.
  Token token(std::vector<Comment>& comments) {
    Token result;
    std::string comment;
    const bool closed = skip_space(comment);
    if (!comment.empty()) comments.push_back({at_, std::move(comment)});
    result.offset = at_;
    if (!closed) {
      at_ = text_.size();
      fail(result, "this comment is never closed");
    } else if (at_ < text_.size()) {
      read(result);
    }
    result.end = at_;
    return result;
  }

 private:
  static void fail(Token& token, std::string message) {
    token.kind = Token::Kind::invalid;
    token.text = std::move(message);
  }

  [[nodiscard]] char here(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }

  bool take(std::string_view wanted) {
    if (here() != wanted.front() || !text_.substr(at_).starts_with(wanted)) return false;
    at_ += wanted.size();
    return true;
  }

  /// False at a comment that has no end.
  bool skip_space(std::string& comment) {
    while (true) {
      while (is_space(here())) ++at_;
      if (here() != '/' || here(1) != '*') return true;
      const std::size_t end = text_.find("*/", at_ + 2);
      if (end == std::string_view::npos) return false;
      if (!comment.empty()) comment += "\n\n";
      comment += tidy_comment(text_.substr(at_ + 2, end - at_ - 2));
      at_ = end + 2;
    }
  }

  std::string name() {
    const auto continues = [](char c) {
      return is_alphanumeric(c) || c == '_' || c == '%' || !is_ascii(c);
    };
    const std::size_t start = at_;
    while (continues(here()) || (here() == '-' && here(1) != '>') ||
           (here() == '.' && continues(here(1)))) {
      ++at_;
    }
    return std::string(text_.substr(start, at_ - start));
  }

  bool escape(std::string& out) {
    constexpr std::string_view letters = "tbnrf\"'\\";
    constexpr std::string_view meanings = "\t\b\n\r\f\"'\\";
    if (const std::size_t known = letters.find(here()); known != std::string_view::npos) {
      out += meanings[known];
      ++at_;
      return true;
    }
    if (here() != 'u' && here() != 'U') return false;
    const std::size_t length = here() == 'u' ? 4 : 8;
    const std::string_view digits = text_.substr(at_ + 1, length);
    std::uint32_t code = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), code, 16);
    if (digits.size() != length || !std::ranges::all_of(digits, is_hex_digit) || code > 0x10FFFF ||
        (code >= 0xD800 && code <= 0xDFFF)) {
      return false;
    }
    append_character(out, code);
    at_ += 1 + length;
    return true;
  }

  void string(Token& token) {
    bool valid = true;
    while (!take("\"")) {
      if (at_ == text_.size()) {
        fail(token, "this string is never closed");
        return;
      }
      if (take("\\")) {
        valid = escape(token.text) && valid;
      } else if (take("\r\n")) {
        token.text += '\n';
      } else {
        token.text += text_[at_++];
      }
    }
    if (!valid) fail(token, R"(this string has an unknown escape; a backslash is written \\)");
  }

  void iri(Token& token) {
    const std::size_t end = text_.find_first_of(">\n", at_);
    if (end == std::string_view::npos || text_[end] != '>') {
      fail(token, "this IRI lacks its closing >");
      return;
    }
    token.kind = Token::Kind::iri;
    token.text = trim(text_.substr(at_, end - at_));
    at_ = end + 1;
  }

  void number(Token& token) {
    ++at_;
    while (is_digit(here()) || here() == '.') ++at_;
    if (take("e") || take("E")) {
      if (here() == '+' || here() == '-') ++at_;
      while (is_digit(here())) ++at_;
    }
    token.kind = Token::Kind::number;
    token.text = text_.substr(token.offset, at_ - token.offset);
  }

  void marked_name(Token& token, Token::Kind kind) {
    token.kind = kind;
    if (kind == Token::Kind::variable && take("\"")) {
      string(token);
    } else {
      token.text = name();
    }
    if (kind != Token::Kind::local && token.text.empty()) fail(token, "a name is missing here");
  }

  void read(Token& token) {
    static constexpr std::array<std::string_view, 12> symbols{"(*", "*)", "->", ":-", "^^", "##",
                                                              "#",  "=",  "(",  ")",  "[",  "]"};
    for (const std::string_view symbol : symbols) {
      if (take(symbol)) {
        token.kind = Token::Kind::symbol;
        token.text = symbol;
        return;
      }
    }
    const std::size_t sign = here() == '-' || here() == '+' ? 1 : 0;
    if (is_digit(here(sign)) || (here(sign) == '.' && is_digit(here(sign + 1)))) {
      number(token);
    } else if (take("\"")) {
      token.kind = Token::Kind::string;
      string(token);
    } else if (take("<")) {
      iri(token);
    } else if (take("?")) {
      marked_name(token, Token::Kind::variable);
    } else if (take("@")) {
      marked_name(token, Token::Kind::language);
    } else if (take("_")) {
      marked_name(token, Token::Kind::local);
    } else if (is_letter(here()) || !is_ascii(here()) || here() == ':') {
      token.text = name();
      token.kind = take(":") ? Token::Kind::curie : Token::Kind::word;
      if (token.kind == Token::Kind::curie) token.text += ':' + name();
    } else {
      fail(token, "unexpected character " + quote(text_.substr(at_++, 1)));
    }
  }

  std::string_view text_;
  std::size_t at_;
};

}  // namespace

Tokens::Tokens(Source source) : source_(std::move(source)) {
  tokens_.push_back(Lexer(source_->text(), 0).token(comments_));
}

const Token& Tokens::peek(std::size_t ahead) const {
  while (next_ + ahead >= tokens_.size()) {
    const Token& token =
        tokens_.emplace_back(Lexer(source_->text(), tokens_.back().end).token(comments_));
    // Brackets are gone with their sentence, so they take memory only in a vast one.
    const bool is_free = token.kind == Token::Kind::symbol && tokens_.size() < 100'000;
    if (!is_free) budget_.spend(0, {source_, token.offset});
  }
  return tokens_[next_ + ahead];
}

void Tokens::forget() {
  for (; next_ > 1; --next_) tokens_.pop_front();
}

const Token& Tokens::next() {
  const Token& token = peek();
  if (token.kind != Token::Kind::end) ++next_;
  return token;
}

bool Tokens::take(std::string_view wanted) {
  if (!peek().is(wanted)) return false;
  ++next_;
  return true;
}

void Tokens::expect(std::string_view wanted) {
  if (!take(wanted)) throw unexpected(fmt::format("'{}'", wanted));
}

bool Tokens::adjoins() const { return next_ > 0 && tokens_[next_ - 1].end == peek().offset; }

Error Tokens::unexpected(std::string_view expected) const {
  const Token& token = peek();
  const std::string_view rest = std::string_view(source_->text()).substr(token.offset);
  std::string hint = hint_for_slip(token, rest, expected);
  if (token.kind == Token::Kind::invalid) return {position(), token.text, hint};
  if (hint.empty() && (expected == "')'" || token.kind == Token::Kind::end || token.is("Then") ||
                       token.is("Forall")))
    hint = open_bracket();
  if (token.kind == Token::Kind::end)
    return {position(), fmt::format("expected {}, found the end of the file", expected), hint};
  return {position(),
          fmt::format("expected {}, found {}", expected,
                      token.kind == Token::Kind::string
                          ? "a string"
                          : quote_briefly(rest.substr(0, token.end - token.offset))),
          hint};
}

std::string Tokens::open_bracket() const {
  std::size_t closed = 0;
  for (std::size_t i = next_; i-- > 0;) {
    if (tokens_[i].is(")")) ++closed;
    if (!tokens_[i].is("(") || closed-- > 0) continue;
    const Position opening{source_, tokens_[i].offset};
    return fmt::format("the bracket at line {}, column {} is still open", opening.line(),
                       opening.column());
  }
  return "";
}

void Tokens::recover(const Position& start) {
  const std::size_t indentation = start.offset - source_->start_of_line(start.line());
  for (; peek().kind != Token::Kind::end; ++next_) {
    const Token& token = peek();
    const std::size_t line_start = source_->start_of_line(source_->line_of(token.offset));
    if (token.offset <= start.offset || tokens_[next_ - 1].end > line_start) continue;
    const bool closes = token.is(")") || token.is("Then");
    if (token.offset - line_start + (closes ? 1 : 0) <= indentation) return;
  }
}

}  // namespace rifd2rme::syntax
