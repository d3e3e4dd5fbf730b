#include "database/files/csv/csv_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "database/files/chunk_conversion.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Metadata describes the columns by their order, so a name that differs is a sign of another
/// order.
void require_title(const CsvColumn& column, const std::string& title, const Position& header,
                   const std::string& metadata) {
  const auto is_it = [&](const std::string& other) {
    return fold_case(trim(other)) == fold_case(title);
  };
  if (title.empty() || column.titles.empty() || is_it(column.name) ||
      std::ranges::any_of(column.titles, is_it))
    return;
  throw Error(header,
              fmt::format("the header has {} where {} has {}", quote(title), metadata,
                          quote(column.titles.front())),
              "metadata lists the columns in the file's order");
}

}  // namespace

CsvTable::CsvTable(std::string sql_name, Table table, DataFile file, const CsvReading& reading,
                   const FileWatcher& watch)
    : FileTable(std::move(sql_name), std::move(table)),
      file_(std::move(file)),
      threads_(reading.threads) {
  own_table().label = "the file " + file_.name();
  try {
    read_header(reading, watch);
  } catch (const Error& error) {
    fault_ = error;
    own_table().fault = error.what();
  }
}

void CsvTable::read_header(const CsvReading& reading, const FileWatcher& watch) {
  metadata_ = read_csv_metadata(file_, watch);
  dialect_ = reading.dialect;
  dialect_.fill_from(metadata_.dialect);
  dialect_.fill_from(reading.fallback);
  if (!dialect_.delimiter && (file_.extension() == "tsv" || file_.extension() == "tab"))
    dialect_.delimiter = '\t';
  TextStream stream(file_, dialect_.encoding);
  const TextChunk start = stream.next(size_of_whole_lines).value();
  layout_ = find_layout(start, dialect_);
  layout_.syntax.keeps_line_ends = reading.keeps_line_ends;
  Position header = start.position(0);
  header.offset = header.file->start_of_line(layout_.first_line);
  add_columns(header, reading.nulls);
  for (const std::string& name : metadata_.primary_key) {
    const std::optional<std::size_t> column = column_named(name);
    if (!column)
      throw Error(fmt::format("the primary key in {} names {}, which is no column", metadata_.path,
                              quote(name)));
    own_table().primary_key.push_back(*column);
    own_table().columns[*column].not_null = columns_[*column].is_required = true;
  }
  are_all_plain_ = !dialect_.trims && std::ranges::all_of(columns_, &CsvColumn::is_plain);
  add_row_number();
  add_line();
}

void CsvTable::add_columns(const Position& header, const std::vector<std::string>& nulls) {
  const std::span titles =
      std::span(layout_.names).subspan(std::min(dialect_.skipped_columns, layout_.names.size()));
  if (metadata_.columns.size() > titles.size())
    throw Error(header,
                fmt::format("this has {}, but {} describes {}", count_of(titles.size(), "column"),
                            metadata_.path, metadata_.columns.size()));
  for (const std::string& title : titles) {
    const std::size_t number = columns_.size();
    CsvColumn column =
        number < metadata_.columns.size() ? metadata_.columns[number] : metadata_.other_columns;
    if (column.titles.empty() && !column.name.empty() &&
        std::ranges::count(titles, column.name) != 0)
      column.titles = {column.name};
    require_title(column, title, header, metadata_.path);
    if (column.name.empty()) column.name = column.titles.empty() ? title : column.titles.front();
    if (column.name.empty()) column.name = fmt::format("_col.{}", number + 1);
    column.titles.push_back(title);
    std::ranges::copy_if(nulls, std::back_inserter(column.nulls),
                         [](const std::string& text) { return !text.empty(); });
    Column described = file_column(column.name, column.kind());
    described.not_null = column.is_required;
    described.is_regular = true;
    add_column(std::move(described), first_cell_position + number);
    if (const std::string& given = table().columns.back().name; given != column.name)
      layout_.warnings.push_back({Diagnostic::Severity::warning, header,
                                  fmt::format("two columns are named {}, so column {} is called {}",
                                              quote(column.name), number + 1, quote(given))});
    columns_.push_back(std::move(column));
  }
}

std::optional<std::size_t> CsvTable::column_named(const std::string& name) const {
  auto found = std::ranges::find(columns_, name, &CsvColumn::name);
  if (found == columns_.end())
    found = std::ranges::find_if(columns_, [&](const CsvColumn& column) {
      return std::ranges::count(column.titles, name) != 0;
    });
  return found == columns_.end() ? table().find_column(name, true)
                                 : std::optional<std::size_t>(found - columns_.begin());
}

void CsvTable::add_row(const TextChunk& chunk, const CsvParser& record, RowBlock& block,
                       std::string& buffer) const {
  const std::span fields = std::span(record.fields())
                               .subspan(std::min(dialect_.skipped_columns, record.fields().size()));
  block.begin_row();
  block.add(integer_cell(record.line()));
  if (are_all_plain_) {
    for (const CsvField& field : fields.first(std::min(fields.size(), columns_.size())))
      block.add(field.text.empty() ? Cell() : text_cell(field.text));
  }
  for (std::size_t i = 0; !are_all_plain_ && i < columns_.size(); ++i) {
    const CsvField field =
        i < fields.size() ? fields[i] : CsvField{"", record.fields().back().offset};
    try {
      block.add(columns_[i].read(dialect_.trims ? trim(field.text) : field.text, buffer));
    } catch (const Error& error) {
      throw error.at(chunk.position(field.offset));
    }
  }
  block.end_row();
  for (const CsvField& extra : fields.subspan(std::min(fields.size(), columns_.size()))) {
    if (trim(extra.text).empty()) continue;
    throw Error(chunk.position(extra.offset),
                fmt::format("this row has {}, but the header on line {} has {}",
                            count_of(record.fields().size(), "field"), layout_.first_line,
                            layout_.names.size()),
                "a field that holds the delimiter needs quotes; --delimiter and --header-line say "
                "how the file is laid out");
  }
}

void CsvTable::convert(const TextChunk& chunk, RowBlock& block, ShortRows& short_rows) const {
  CsvParser record(chunk, layout_.syntax);
  if (chunk.is_first) {
    record.skip_to_line(layout_.first_line);
    for (std::size_t row = 0; row < layout_.header_rows && record.next();) ++row;
  }
  std::string buffer;
  while (record.next()) {
    if (record.is_blank()) continue;
    add_row(chunk, record, block, buffer);
    if (record.fields().size() >= layout_.names.size()) continue;
    const std::scoped_lock lock(short_rows.mutex);
    if (short_rows.count++ == 0 || record.line() < short_rows.first.line())
      short_rows.first = chunk.position(record.fields().front().offset);
  }
}

void CsvTable::read(RowStore& rows, Diagnostics& warnings) {
  if (fault_) throw Error(*fault_);
  TextStream stream(file_, dialect_.encoding);
  ShortRows short_rows;
  // The title above the header need not be CSV, so the first chunk is cut from the header on.
  const auto cut = [&](const TextChunk& chunk) {
    if (!chunk.is_first) return size_of_whole_records(chunk, layout_.syntax);
    const std::size_t header = chunk.position(0).file->start_of_line(layout_.first_line);
    const std::size_t size =
        size_of_whole_records({.text = chunk.text.substr(header)}, layout_.syntax);
    return size == 0 ? 0 : header + size;
  };
  convert_chunks(
      stream, cut,
      [&] {
        return [&](const TextChunk& chunk, RowBlock& block) { convert(chunk, block, short_rows); };
      },
      threads_, rows);
  require_unique_key(rows);
  for (const auto* own : {&metadata_.warnings, &layout_.warnings}) {
    for (const Diagnostic& warning : *own) warnings.add(warning);
  }
  if (short_rows.count == 0) return;
  warnings.warn(
      short_rows.first,
      fmt::format(
          "this row{} fewer fields than the header; the missing cells are NULL",
          short_rows.count == 1 ? " has" : fmt::format(" and {} more have", short_rows.count - 1)));
}

// The planner relies on a key, so it has to be true.
void CsvTable::require_unique_key(const RowStore& rows) const {
  Key positions;
  for (const std::size_t column : table().primary_key) positions.push_back(position_of(column));
  const auto twins = positions.empty() ? std::nullopt : RowIndex(rows, positions).find_twins();
  if (!twins) return;
  RowStoreReader row(rows);
  const auto line_at = [&](std::uint64_t address) {
    row.fetch(address);
    return row.cell(line_position).integer;
  };
  throw Error(
      fmt::format("{}: lines {} and {} have the same ({}), which {} declares as the primary key",
                  file_.name(), line_at(twins->first), line_at(twins->second),
                  join(table().names_of(table().primary_key), ", "), metadata_.path));
}

}  // namespace rifd2rme
