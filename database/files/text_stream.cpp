#include "database/files/text_stream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "kb/support/encoding.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

void require_utf8_text(const TextChunk& chunk) {
  const std::size_t valid = size_of_valid_utf8(chunk.text);
  if (const std::size_t nul = chunk.text.find('\0'); nul < valid)
    throw Error(chunk.position(nul), "a NUL byte: this is not a text file",
                "save a spreadsheet as CSV");
  if (valid == chunk.text.size()) return;
  throw Error(chunk.position(valid),
              fmt::format("the encoding is ambiguous: the byte {} is not UTF-8",
                          quote(chunk.text.substr(valid, 1))),
              "name the encoding, as with --encoding windows-1252, or save the file as UTF-8");
}

}  // namespace

std::size_t count_line_ends(std::string_view text) {
  std::size_t count = 0;
  for (std::size_t at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1))
    ++count;
  for (std::size_t at = text.find('\r'); at != std::string_view::npos;
       at = text.find('\r', at + 1)) {
    if (at + 1 == text.size() || text[at + 1] != '\n') ++count;
  }
  return count;
}

// A line feed may follow the carriage return at the very end.
std::size_t size_of_whole_lines(const TextChunk& chunk) {
  const std::string_view text = chunk.text;
  return text.substr(0, text.size() - (text.ends_with('\r') ? 1 : 0)).find_last_of("\r\n") + 1;
}

TextStream::TextStream(const DataFile& file, std::string encoding, std::size_t largest_record)
    : bytes_(open_bytes(file)),
      encoding_(std::move(encoding)),
      largest_record_(largest_record),
      pending_{.file = file.name(), .is_last = false} {}

void TextStream::choose_encoding(std::string_view start) {
  if (const std::string wide = wide_encoding(start.substr(0, start.size() & ~std::size_t{1}));
      !wide.empty())
    encoding_ = wide;
  if (start.starts_with("\xEF\xBB\xBF") || ucnv_compareNames(encoding_.c_str(), "UTF-8") == 0)
    encoding_.clear();
  if (encoding_.empty()) return;
  UErrorCode status = U_ZERO_ERROR;
  from_.reset(ucnv_open(encoding_.c_str(), &status));
  to_.reset(ucnv_open("UTF-8", &status));
  ucnv_setToUCallBack(from_.get(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
  if (U_FAILURE(status) != 0)
    throw Error("unknown encoding " + quote_briefly(encoding_),
                "some usual ones are UTF-8, windows-1252, GBK and Shift_JIS");
}

// Each converter keeps a character that the bytes cut in two.
void TextStream::decode(std::string_view bytes) {
  std::u16string units((2 * bytes.size()) + 8, u'\0');
  const char* source = bytes.data();
  char16_t* units_end = units.data();
  UErrorCode status = U_ZERO_ERROR;
  const auto flushes = static_cast<UBool>(pending_.is_last);
  ucnv_toUnicode(from_.get(), &units_end, units.data() + units.size(), &source,
                 source + bytes.size(), nullptr, flushes, &status);
  const bool is_valid = U_SUCCESS(status) != 0;

  std::string& text = pending_.text;
  const std::size_t start = text.size();
  text.resize(start + (3 * units.size()));
  char* end = text.data() + start;
  const char16_t* unit = units.data();
  status = U_ZERO_ERROR;
  ucnv_fromUnicode(to_.get(), &end, text.data() + text.size(), &unit, units_end, nullptr, flushes,
                   &status);
  text.resize(static_cast<std::size_t>(end - text.data()));
  if (!is_valid)
    throw Error(pending_.position(text.size()),
                fmt::format("the text is not valid {} from here on", encoding_));
}

void TextStream::read_more(std::size_t size) {
  if (has_begun_ && !from_) {
    const std::size_t before = pending_.text.size();
    bytes_->read(pending_.text, size);
    pending_.is_last = pending_.text.size() < before + size;
    return;
  }
  std::string bytes;
  bytes_->read(bytes, size);
  pending_.is_last = bytes.size() < size;
  if (!has_begun_) choose_encoding(bytes);
  if (from_) {
    decode(bytes);
  } else {
    pending_.text = std::move(bytes);
  }
  if (!std::exchange(has_begun_, true) && pending_.text.starts_with("\xEF\xBB\xBF"))
    pending_.text.erase(0, 3);
}

const TextChunk& TextStream::peek() {
  if (!has_begun_) read_more(usual_chunk);
  return pending_;
}

TextChunk TextStream::take(std::size_t size) {
  has_ended_ = pending_.is_last && size == pending_.text.size();
  TextChunk chunk{pending_.file, std::exchange(pending_.text, pending_.text.substr(size)),
                  pending_.start, std::exchange(pending_.is_first, false), has_ended_};
  chunk.text.resize(size);
  require_utf8_text(chunk);
  if (has_ended_) return chunk;
  const std::size_t lines = count_line_ends(chunk.text);
  pending_.start.line += lines;
  pending_.start.column =
      (lines == 0 ? chunk.start.column : 1) +
      count_characters(std::string_view(chunk.text)
                           .substr(lines == 0 ? 0 : chunk.text.find_last_of("\r\n") + 1));
  return chunk;
}

std::optional<TextChunk> TextStream::next(const Cutter& cut) {
  if (has_ended_) return std::nullopt;
  if (!pending_.is_last && pending_.text.size() < usual_chunk / 2) read_more(usual_chunk);
  while (!pending_.is_last) {
    if (const std::size_t size = cut(pending_); size != 0) return take(size);
    if (pending_.text.size() >= largest_record_)
      throw Error(
          pending_.position(0),
          fmt::format("this record is larger than the limit of {} MiB", largest_record_ >> 20U),
          "is a quote never closed?");
    read_more(std::min(pending_.text.size(), largest_record_ - pending_.text.size()));
  }
  return take(pending_.text.size());
}

TextChunk TextStream::rest(std::size_t max_size) {
  while (!pending_.is_last && pending_.text.size() <= max_size)
    read_more(std::clamp(pending_.text.size(), usual_chunk, 64 * usual_chunk));
  if (pending_.text.size() > max_size)
    throw Error(
        fmt::format("{} is larger than the limit of {} MiB", pending_.file, max_size >> 20U));
  return take(pending_.text.size());
}

}  // namespace rifd2rme
