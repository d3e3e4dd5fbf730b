#include "database/files/csv/csv_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t max_sampled_rows = 200;
constexpr std::size_t max_title_rows = 20;

struct SampledRow {
  std::vector<std::string> cells;
  std::size_t line = 0;
  std::size_t offset = 0;
  std::size_t filled = 0;  ///< Its cells that have more than spaces.
  bool follows_a_gap = false;
};

/// The first rows that are not blank, as one delimiter cuts them.
struct CsvSample {
  CsvSyntax syntax;
  std::vector<SampledRow> rows;
  std::optional<Error> fault;
  std::size_t header = 0;  ///< The rows before it look like a title.

  CsvSample(const TextChunk& start, CsvSyntax own, std::size_t first_line)
      : syntax(std::move(own)) {
    CsvParser parser(start, syntax);
    parser.skip_to_line(first_line);
    try {
      for (bool was_blank = false; rows.size() < max_sampled_rows && parser.next(start.is_last);) {
        const bool follows_a_gap = std::exchange(was_blank, parser.is_blank());
        if (!was_blank) add(parser, follows_a_gap);
      }
    } catch (const Error& error) {
      fault = error;
    }
  }

  void add(const CsvParser& parser, bool follows_a_gap) {
    SampledRow& row = rows.emplace_back(SampledRow{.line = parser.line(),
                                                   .offset = parser.fields().front().offset,
                                                   .follows_a_gap = follows_a_gap});
    for (const CsvField& field : parser.fields()) {
      row.cells.emplace_back(field.text);
      if (!trim(field.text).empty()) ++row.filled;
    }
  }

  /// A row of a title has a text, or a label and a value, and less than the header beneath it.
  void find_header() {
    std::size_t widest = 0;
    for (std::size_t i = 0; i + 1 < std::min(rows.size(), max_title_rows); ++i) {
      const SampledRow& row = rows[i];
      widest = std::max(widest, row.filled);
      if (row.filled > 2 || trim(row.cells.front()).empty()) return;
      if (rows[i + 1].filled <= widest) continue;
      // Rows of labels and values are a table by themselves. A last row that is wider is at fault.
      if (widest == 2 && i + 2 == rows.size() && !rows[i + 1].follows_a_gap) return;
      header = i + 1;
      if (rows[header].follows_a_gap || rows[header].filled > 2) return;
    }
  }

  [[nodiscard]] std::size_t width() const { return rows.empty() ? 0 : rows[header].cells.size(); }

  [[nodiscard]] bool is_even() const {
    return !fault && width() > 1 && (header == 0 || header + 1 < rows.size()) &&
           std::ranges::all_of(std::span(rows).subspan(header),
                               [&](const SampledRow& row) { return row.cells.size() == width(); });
  }
};

std::string name_of_delimiter(char delimiter) {
  return delimiter == '\t' ? "tab" : std::string{'\'', delimiter, '\''};
}

CsvSample sample_with(const TextChunk& start, CsvSyntax syntax, const CsvDialect& told,
                      std::size_t first_line) {
  const auto take = [&] {
    CsvSample sample(start, syntax, first_line);
    if (!told.first_line && told.header_rows != 0U) sample.find_header();
    return sample;
  };
  CsvSample sample = take();
  const auto starts_with_space = [](const std::string& cell) { return cell.starts_with(' '); };
  if (told.skips_space || sample.width() < 2 ||
      !std::ranges::all_of(std::span(sample.rows[sample.header].cells).subspan(1),
                           starts_with_space))
    return sample;
  syntax.skips_space = true;
  return take();
}

// A delimiter that cuts the very first row is surer than one that needs a title to be passed over.
CsvSample choose_delimiter(const TextChunk& start, CsvSyntax syntax, const CsvDialect& told,
                           std::size_t first_line) {
  std::vector<CsvSample> samples;
  for (const char delimiter : {',', ';', '\t', '|'}) {
    syntax.delimiter = delimiter;
    samples.push_back(sample_with(start, syntax, told, first_line));
  }
  const auto rank = [](const CsvSample& one) {
    const bool is_even = one.is_even();
    const bool counts = is_even || one.header == 0 || one.rows[one.header].follows_a_gap;
    return std::tuple(is_even && one.header == 0, is_even,
                      counts ? std::max<std::size_t>(one.width(), 1) : 1);
  };
  CsvSample& best = *std::ranges::max_element(samples, {}, rank);
  for (const CsvSample& other : samples) {
    if (&other == &best || !other.is_even() || other.header != best.header) continue;
    throw Error(start.position(best.rows[best.header].offset),
                fmt::format("the delimiter is ambiguous: both {} and {} cut the rows evenly",
                            name_of_delimiter(best.syntax.delimiter),
                            name_of_delimiter(other.syntax.delimiter)),
                "name it, as with --delimiter " + name_of_delimiter(other.syntax.delimiter));
  }
  return std::move(best);
}

Error unclear_header(const TextChunk& start, const SampledRow& first, const SampledRow& second) {
  return {
      start.position(first.offset),
      fmt::format("the header is ambiguous: it may be line {}, or line {} with a title above it",
                  first.line, second.line),
      fmt::format("give --header-line {} or --header-line {}", first.line, second.line)};
}

void require_clear_header(const TextChunk& start, const CsvSample& sample) {
  const SampledRow& header = sample.rows[sample.header];
  if (sample.header != 0 && !header.follows_a_gap)
    throw unclear_header(start, sample.rows.front(), header);
  if (sample.header + 1 == sample.rows.size()) return;
  const SampledRow& next = sample.rows[sample.header + 1];
  // A table of one column has nothing else to show a title by.
  if (header.cells.size() == 1 && next.follows_a_gap) throw unclear_header(start, header, next);
  // Names of groups of columns stand above gaps. Only a first column, of row numbers, often has no
  // name.
  const std::size_t gaps = trim(header.cells.front()).empty() ? 1 : 0;
  if (next.filled == header.cells.size() && header.filled + gaps < next.filled)
    throw unclear_header(start, header, next);
}

char one_character(std::string_view name, const std::string& value) {
  if (value == "tab" || value == "\\t") return '\t';
  if (value.size() == 1 && is_ascii(value.front()) && value != "\n" && value != "\r" &&
      value.front() != '\0')
    return value.front();
  throw Error(
      fmt::format("the {} is one ASCII character, or tab, and not {}", name, quote_briefly(value)));
}

std::size_t whole_number(std::string_view name, const std::string& value) {
  std::uint32_t number = 0;
  const auto [end, fault] = std::from_chars(value.data(), value.data() + value.size(), number);
  if (fault != std::errc() || end != value.data() + value.size())
    throw Error(fmt::format("{} is a whole number, and not {}", name, quote_briefly(value)));
  return number;
}

}  // namespace

void CsvDialect::fill_from(const CsvDialect& other) {
  if (!delimiter) delimiter = other.delimiter;
  if (!quote) quote = other.quote;
  if (encoding.empty()) encoding = other.encoding;
  if (!first_line) first_line = other.first_line;
  if (!header_rows) header_rows = other.header_rows;
  if (!skips_space) skips_space = other.skips_space;
  if (comment_prefix.empty()) comment_prefix = other.comment_prefix;
  escapes_by_backslash = escapes_by_backslash || other.escapes_by_backslash;
  trims = trims || other.trims;
  skipped_columns = std::max(skipped_columns, other.skipped_columns);
}

bool CsvDialect::set(std::string_view name, const std::string& value) {
  const bool is_true = value != "false" && value != "0";
  if (name == "delimiter") {
    delimiter = one_character("delimiter", value);
  } else if (name == "quoteChar") {
    quote = value.empty() || value == "none" ? '\0' : one_character("quote", value);
  } else if (name == "encoding") {
    encoding = value;
  } else if (name == "headerLine") {
    first_line = whole_number("the header's line", value);
    header_rows = first_line == 0U ? 0 : 1;
  } else if (name == "skipRows") {
    first_line = whole_number(name, value) + 1;
  } else if (name == "header") {
    header_rows = header_rows.value_or(is_true ? 1 : 0);
  } else if (name == "headerRowCount") {
    header_rows = whole_number(name, value);
  } else if (name == "skipColumns") {
    skipped_columns = whole_number(name, value);
  } else if (name == "doubleQuote") {
    escapes_by_backslash = !is_true;
  } else if (name == "skipInitialSpace" || (name == "trim" && value == "start")) {
    skips_space = is_true;
  } else if (name == "trim") {
    trims = is_true;
  } else if (name == "commentPrefix") {
    comment_prefix = value;
  } else {
    // Any line end ends a row, and blank rows are always passed over.
    return name == "lineTerminators" || name == "skipBlankRows";
  }
  return true;
}

CsvLayout find_layout(const TextChunk& start, const CsvDialect& told) {
  CsvSyntax syntax{.quote = told.quote.value_or('"'),
                   .escapes_by_backslash = told.escapes_by_backslash,
                   .skips_space = told.skips_space.value_or(false),
                   .comment_prefix = told.comment_prefix};
  std::optional<char> delimiter = told.delimiter;
  std::size_t first_line = told.first_line.value_or(1);
  // Excel names the delimiter in a line of its own.
  if (start.text.starts_with("sep=") && start.text.find_first_of("\r\n") == 5) {
    delimiter = delimiter.value_or(start.text[4]);
    first_line = std::max<std::size_t>(first_line, 2);
  }
  if (start.text.starts_with("```"))
    throw Error(start.position(0), "the file starts with a code fence of Markdown",
                "remove the fences");
  if (delimiter == syntax.quote)
    throw Error(start.position(0), "the delimiter and the quote are the same character");
  syntax.delimiter = delimiter.value_or(',');
  const CsvSample sample = delimiter ? sample_with(start, syntax, told, first_line)
                                     : choose_delimiter(start, syntax, told, first_line);
  if (sample.rows.empty()) {
    if (sample.fault) throw Error(*sample.fault);
    throw Error(start.position(0), start.is_last
                                       ? "the file has no header, and no rows"
                                       : "the first 256 KiB of the file have no whole row");
  }
  const SampledRow& header = sample.rows[sample.header];
  CsvLayout layout{sample.syntax, header.line, told.header_rows.value_or(1)};
  if (!told.first_line && !told.header_rows) require_clear_header(start, sample);
  for (const std::string& name : header.cells)
    layout.names.emplace_back(layout.header_rows == 0 ? "" : trim(name));
  if (sample.header != 0)
    layout.warnings.push_back({Diagnostic::Severity::warning, start.position(header.offset),
                               "this is taken for the header, and the lines above it for a title",
                               fmt::format("--header-line {} says so", header.line)});
  return layout;
}

}  // namespace rifd2rme
