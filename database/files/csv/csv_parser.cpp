#include "database/files/csv/csv_parser.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {
CsvParser::CsvParser(const TextChunk& chunk, const CsvSyntax& syntax)
    : chunk_(&chunk), syntax_(&syntax), text_(chunk.text), next_line_(chunk.start.line) {
  // A string ends in a NUL, which spares the loop over a field a test.
  for (const char c : {syntax.delimiter, '\n', '\r', '\0'})
    ends_field_.at(static_cast<unsigned char>(c)) = true;
}

bool CsvParser::is_blank() const {
  return std::ranges::all_of(
      fields_, [](const CsvField& field) { return std::ranges::all_of(field.text, is_space); });
}

void CsvParser::take_line_end() {
  if (at_ == text_.size()) return;
  at_ += text_.substr(at_, 2) == "\r\n" ? 2U : 1U;
  ++next_line_;
}

void CsvParser::skip_line() {
  at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
  take_line_end();
}

void CsvParser::skip_to_line(std::size_t line) {
  while (next_line_ < line && at_ < text_.size()) skip_line();
}

std::string_view CsvParser::unescaped(std::string_view text) {
  std::string& plain = rewritten_.emplace_back();
  const char escape = syntax_->escapes_by_backslash ? '\\' : syntax_->quote;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == escape) {
      plain += text[++at];
    } else if (text[at] != '\r' || syntax_->keeps_line_ends) {
      plain += text[at];
    } else if (text.substr(at, 2) != "\r\n") {
      plain += '\n';
    }
  }
  return plain;
}

bool CsvParser::take_quoted_field() {
  const std::size_t start = at_;
  const char mark = syntax_->quote;
  bool is_plain = true;
  bool has_line_end = false;
  for (++at_; at_ < text_.size(); ++at_) {
    const char c = text_[at_];
    if (syntax_->escapes_by_backslash ? c == '\\' : c == mark && chunk_->text[at_ + 1] == mark) {
      is_plain = false;
      ++at_;
    } else if (c == mark) {
      break;
    } else if (c == '\n' || c == '\r') {
      has_line_end = true;
    }
  }
  if (at_ >= text_.size()) return false;
  const std::string_view inner = text_.substr(start + 1, at_++ - start - 1);
  if (has_line_end || !is_plain) next_line_ += count_line_ends(inner);
  fields_.push_back({is_plain && !has_line_end ? inner : unescaped(inner), start});
  while (at_ < text_.size() && text_[at_] == ' ' && syntax_->delimiter != ' ') ++at_;
  if (ends_field_[static_cast<unsigned char>(chunk_->text[at_])]) return true;
  throw Error(
      chunk_->position(at_),
      fmt::format("text follows the closing quote of the field that starts on line {}",
                  chunk_->position(start).line()),
      "a quote within a field is doubled; if quotes are plain text here, give --quote none");
}

bool CsvParser::next(bool is_whole) {
  const std::string& comment = syntax_->comment_prefix;
  while (!comment.empty() && text_.substr(at_).starts_with(comment)) skip_line();
  if (at_ == text_.size()) return false;
  fields_.clear();
  rewritten_.clear();
  line_ = next_line_;
  const char* const text = chunk_->text.c_str();
  for (;; ++at_) {
    while (syntax_->skips_space && text[at_] == ' ') ++at_;
    const std::size_t start = at_;
    if (text[start] != syntax_->quote || syntax_->quote == '\0') {
      std::size_t end = start;
      while (!ends_field_[static_cast<unsigned char>(text[end])]) ++end;
      fields_.push_back({{text + start, end - start}, start});
      at_ = end;
    } else if (!take_quoted_field()) {
      if (!is_whole) return false;
      throw Error(chunk_->position(start), "this quote is never closed",
                  "if quotes are plain text here, give --quote none");
    }
    if (text[at_] != syntax_->delimiter) break;
  }
  if (!is_whole && (at_ == text_.size() || text_.substr(at_) == "\r")) return false;
  take_line_end();
  return true;
}

std::size_t size_of_whole_records(const TextChunk& chunk, const CsvSyntax& syntax) {
  if (syntax.quote == '\0' || chunk.text.find(syntax.quote) == std::string::npos)
    return size_of_whole_lines(chunk);
  std::size_t size = 0;
  try {
    for (CsvParser parser(chunk, syntax); parser.next(false);) size = parser.end();
  } catch (const Error&) {
    // Whoever reads the chunk reports this, after any fault that comes before it.
    return size_of_whole_lines(chunk);
  }
  return size;
}

}  // namespace rifd2rme
