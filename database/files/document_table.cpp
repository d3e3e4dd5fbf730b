#include "database/files/document_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "kb/namespaces.hpp"
#include "kb/rdf/document_writer.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

Column type_column(const std::string& path) {
  Column column = file_column("type of " + path, SqlKind::integer);
  column.is_encoded = true;
  return column;
}

/// Where a record has several values, its cell is a blob of them, each packed with its type.
class ValueTable final : public FileTable {
 public:
  ValueTable(FileTable& records, const DocumentReference& reference)
      : FileTable(fmt::format("{} {}", records.sql_name(), reference.column),
                  {.name = fmt::format("{} {}", records.table().name, reference.path),
                   .label = records.table().label}),
        records_(&records),
        position_(records.position_of(reference.column)),
        has_types_(reference.reading == DocumentReference::Reading::natural) {
    add_column(file_column("record", SqlKind::integer), first_cell_position);
    add_column(file_column(reference.path, SqlKind::character), first_cell_position + 1);
    add_column(type_column(reference.path), first_cell_position + 2);
    add_row_number();
    add_line();
  }

 private:
  void read(RowStore& rows, Diagnostics& /*warnings*/) override {
    RowBlock block;
    for (RowStoreReader record(records_->rows()); record.next();) {
      const auto add = [&](const Cell& value, const Cell& type) {
        block.begin_row();
        for (const Cell& cell :
             {record.cell(line_position), record.cell(number_position), value, type})
          block.add(cell);
        block.end_row();
        if (block.is_full()) rows.append(block);
      };
      const Cell type = has_types_ ? record.cell(position_ + 1) : Cell();
      const Cell own = record.cell(position_);
      if (own.storage == Cell::Storage::text) add(own, type);
      for (std::string_view packed = own.storage == Cell::Storage::blob ? own.bytes : "";
           !packed.empty();) {
        const Cell value = unpack_cell(packed);
        add(value, unpack_cell(packed));
      }
    }
    rows.append(block);
  }

  FileTable* records_;
  std::size_t position_;
  bool has_types_;
};

/// Threads only read it once it is set.
void note(std::atomic<bool>& flag) {
  if (!flag.load(std::memory_order_relaxed)) flag = true;
}

}  // namespace

const std::vector<std::string>& value_type_iris() {
  static const std::vector iris{ns::xs("string"), ns::xs("integer"), ns::xs("double"),
                                ns::xs("boolean"), ns::rdf("JSON")};
  return iris;
}

std::optional<ValueType> DocumentReference::only_type() const {
  if (reading != Reading::natural || types == 0) return ValueType::string;
  return std::has_single_bit(types.load())
             ? std::optional(static_cast<ValueType>(std::countr_zero(types.load())))
             : std::nullopt;
}

DocumentTable::DocumentTable(std::string sql_name, Table table, DataFile file,
                             DocumentReading reading)
    : FileTable(std::move(sql_name), std::move(table)),
      file_(std::move(file)),
      reading_(std::move(reading)) {
  own_table().label = "the file " + file_.name();
  add_row_number();
  add_line();
}

const DocumentReference& DocumentTable::refer(const std::string& path,
                                              DocumentReference::Reading reading,
                                              const Position& position) {
  for (const DocumentReference& known : references_) {
    if (known.path == path && known.reading == reading) return known;
  }
  compile(path);
  const std::size_t column = add_column(file_column(path, SqlKind::character), cells_++);
  if (reading == DocumentReference::Reading::natural) add_column(type_column(path), cells_++);
  DocumentReference& added = references_.emplace_back();
  added.path = path;
  added.reading = reading;
  added.position = position;
  added.column = column;
  is_surveyed_ = false;
  return added;
}

void DocumentTable::survey() {
  if (std::exchange(is_surveyed_, true)) return;
  forget_rows();
  rows();
  for (DocumentReference& reference : references_) {
    if (!reference.has_several || reference.values) continue;
    reference.values = std::make_unique<ValueTable>(*this, reference);
    own_table().columns[reference.column].is_encoded = true;
  }
}

std::vector<FileTable*> DocumentTable::value_tables() const {
  std::vector<FileTable*> tables;
  for (const DocumentReference& reference : references_) {
    if (reference.values) tables.push_back(reference.values.get());
  }
  return tables;
}

// A misspelt path is valid, and would lose its triples in silence.
void DocumentTable::read(RowStore& rows, Diagnostics& warnings) {
  read_records(rows);
  if (rows.size() == 0) {
    warnings.warn({}, fmt::format("the iterator {} selects nothing in {}", quote(reading_.iterator),
                                  file_.name()));
    return;
  }
  for (const DocumentReference& reference : references_) {
    if (reference.has_matched) continue;
    const std::string message =
        fmt::format("{} selects nothing in any record of {}", quote(reference.path), file_.name());
    if (reading_.is_strict) throw Error(reference.position, message);
    warnings.warn(reference.position, message);
  }
}

void DocumentTable::RecordWriter::begin(std::size_t line) {
  block_->begin_row();
  block_->add(integer_cell(line));
  reference_ = table_->references_.begin();
}

void DocumentTable::RecordWriter::add(std::string_view text, ValueType type) {
  const std::vector<std::string>& nulls = table_->reading_.nulls;
  if (std::ranges::find(nulls, text) != nulls.end()) return;
  if (reference_->reading == DocumentReference::Reading::all) {
    append_json_string(all_ += all_.empty() ? "" : ",", text);
    return;
  }
  pack_cell(values_, text_cell(text));
  pack_cell(values_, integer_cell(static_cast<std::uint64_t>(type)));
  ++count_;
  if (const unsigned bit = 1U << static_cast<unsigned>(type);
      (reference_->types.load(std::memory_order_relaxed) & bit) == 0)
    reference_->types |= bit;
}

void DocumentTable::RecordWriter::end_reference(bool has_matched) {
  DocumentReference& reference = *reference_++;
  if (has_matched) note(reference.has_matched);
  if (count_ > 1) note(reference.has_several);
  std::string_view packed = values_.view();
  if (reference.reading == DocumentReference::Reading::all) {
    block_->add(text_cell('[' + std::exchange(all_, "") + ']'));
  } else {
    block_->add(count_ == 0
                    ? Cell()
                    : (count_ == 1 ? unpack_cell(packed)
                                   : Cell{.storage = Cell::Storage::blob, .bytes = packed}));
  }
  if (reference.reading == DocumentReference::Reading::natural)
    block_->add(count_ == 1 ? unpack_cell(packed) : Cell());
  values_.clear();
  count_ = 0;
}

}  // namespace rifd2rme
