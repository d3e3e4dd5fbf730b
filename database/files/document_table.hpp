// A JSON or XML file as a table: a row for each record that an iterator selects, and a column for
// each reference that the mapping makes into a record.
//
// So the mapping is lowered twice. The first time only tells the references. Then the file is read,
// which shows what they hold. One that has several values in some record becomes a table of its
// own, joined by the record's number. All others stay plain columns, and cost no more than those of
// a CSV file.
#pragma once

#include <atomic>
#include <deque>

#include "database/files/byte_stream.hpp"
#include "database/files/file_table.hpp"

namespace rifd2rme {

/// The natural datatype of a value. Only JSON has others than `string`.
enum class ValueType : std::uint8_t { string, integer, double_precision, boolean, json };
/// Their IRIs, in that order.
const std::vector<std::string>& value_type_iris();

struct DocumentReading {
  /// What a reference gives where it selects an array or an object of JSON.
  enum class Nesting : std::uint8_t { as_json, flattened, refused };

  std::string iterator;
  std::string encoding;
  std::vector<std::string> nulls;
  Nesting nesting = Nesting::as_json;
  std::map<std::string, std::string> namespaces;  ///< For XPath, by their prefixes.
  bool is_strict = false;  ///< A reference that selects nothing in any record is an error.
  std::size_t threads = 1;
};

struct DocumentReference {
  enum class Reading : std::uint8_t {
    text,     ///< Each value as it is written.
    natural,  ///< The same, with its type in the next column.
    all,      ///< All values of a record, as one JSON array of strings.
  };

  std::string path;
  Reading reading = Reading::text;
  Position position;  ///< Where the mapping has it.
  std::size_t column = 0;

  // What the file has shown.
  std::atomic<unsigned> types = 0;  ///< A bit for each `ValueType`.
  std::atomic<bool> has_matched = false;
  std::atomic<bool> has_several = false;
  /// If it has several: a row for each, with the record's number, the value and its type.
  std::unique_ptr<FileTable> values;

  /// The type of all its values, if they have the same.
  [[nodiscard]] std::optional<ValueType> only_type() const;
};

class DocumentTable : public FileTable {
 public:
  /// Adds the reference unless it is there. Throws if it is not valid.
  const DocumentReference& refer(const std::string& path, DocumentReference::Reading reading,
                                 const Position& position);
  /// Reads the file unless all references are known from the last time.
  void survey();
  /// The tables of the references that have several values.
  [[nodiscard]] std::vector<FileTable*> value_tables() const;

 protected:
  /// Makes the rows of one thread.
  class RecordWriter {
   public:
    RecordWriter(DocumentTable& table, RowBlock& block) : table_(&table), block_(&block) {}

    void begin(std::size_t line);
    /// Adds a value of the current reference. The text need not last.
    void add(std::string_view text, ValueType type);
    /// Moves on to the next reference. `has_matched` even if only by a null.
    void end_reference(bool has_matched);
    void end() { block_->end_row(); }

   private:
    DocumentTable* table_;
    RowBlock* block_;
    std::deque<DocumentReference>::iterator reference_;
    ByteBuffer values_;  ///< Packed, each with its type after it.
    std::size_t count_ = 0;
    std::string all_;
  };

  DocumentTable(std::string sql_name, Table table, DataFile file, DocumentReading reading);

  [[nodiscard]] const DataFile& file() const { return file_; }
  [[nodiscard]] const DocumentReading& reading() const { return reading_; }
  [[nodiscard]] const std::deque<DocumentReference>& references() const { return references_; }

  /// Called once for each reference, in order. Throws if the path is not valid.
  virtual void compile(const std::string& path) = 0;
  virtual void read_records(RowStore& rows) = 0;

 private:
  void read(RowStore& rows, Diagnostics& warnings) final;

  DataFile file_;
  DocumentReading reading_;
  std::deque<DocumentReference> references_;
  std::size_t cells_ = first_cell_position;
  bool is_surveyed_ = false;
};

}  // namespace rifd2rme
