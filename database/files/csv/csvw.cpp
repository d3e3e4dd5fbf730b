#include "database/files/csv/csvw.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <list>
#include <map>

#include "database/files/json/json_tree.hpp"
#include "kb/iri.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// A file of metadata. Its nodes point into it.
class MetadataFile {
 public:
  explicit MetadataFile(const std::string& path)
      : chunk_(TextStream({path}, "").rest(largest_mapping_file)) {
    root_ = &parser_.parse(chunk_);
  }

  [[nodiscard]] const JsonNode& root() const { return *root_; }
  [[nodiscard]] Position position_of(const JsonNode& node) const {
    return chunk_.position(node.offset);
  }

  [[nodiscard]] std::string text(const JsonNode& node) const {
    if (node.is_container())
      throw Error(position_of(node), "expected a string, a number or a boolean here");
    return node.kind == JsonNode::Kind::null ? "" : std::string(node.text);
  }
  /// One text, a list of them, or those of each language.
  [[nodiscard]] std::vector<std::string> texts(const JsonNode* node) const {
    if (node == nullptr) return {};
    if (!node->is_container()) return {text(*node)};
    std::vector<std::string> all;
    for (const JsonNode& item : node->children())
      std::ranges::move(texts(&item), std::back_inserter(all));
    return all;
  }
  [[nodiscard]] std::string text(const JsonNode& object, std::string_view name) const {
    const JsonNode* member = object.member(name);
    return member == nullptr ? "" : text(*member);
  }

 private:
  TextChunk chunk_;
  JsonParser parser_;
  const JsonNode* root_ = nullptr;
};

Datatype csvw_datatype(const std::string& name) {
  static const std::map<std::string, std::string> aliases{
      {"number", "double"}, {"datetime", "dateTime"}, {"", "string"}};
  return datatype_from_iri(
      ns::xs(aliases.contains(name) ? aliases.at(name) : std::string(last_part_of(name))));
}

class MetadataReader {
 public:
  MetadataReader(const std::string& path, const FileWatcher& watch)
      : watch_(&watch), metadata_{path} {
    files_.emplace_back(path);
  }

  /// Nothing unless it describes the file. Metadata that is named after the file describes it
  /// whatever its `url`.
  std::optional<CsvMetadata> read(const DataFile& file, bool is_own) && {
    const MetadataFile& own = files_.front();
    const JsonNode& root = own.root();
    const JsonNode* tables = root.member("tables");
    std::vector<const JsonNode*> levels;
    if (tables == nullptr && (is_own || describes(root, file))) levels = {&root};
    for (const JsonNode& table : tables == nullptr ? JsonChildren() : tables->children()) {
      if (describes(table, file)) levels = {&root, &table};
    }
    if (levels.empty()) return std::nullopt;
    for (const JsonNode* level : levels) read_inherited(own, *level, metadata_.other_columns);
    const auto nearest = [&](std::string_view name) {
      return levels.back()->member(name) != nullptr ? levels.back()->member(name)
                                                    : root.member(name);
    };
    if (const JsonNode* dialect = nearest("dialect"))
      std::apply([&](auto... parts) { read_dialect(*parts...); }, resolved(*dialect));
    if (const JsonNode* schema = nearest("tableSchema"))
      std::apply([&](auto... parts) { read_schema(*parts...); }, resolved(*schema));
    return std::move(metadata_);
  }

 private:
  [[nodiscard]] bool describes(const JsonNode& table, const DataFile& file) const {
    const DataFile named{percent_decode(files_.front().text(table, "url"))};
    return named.stem() == file.stem() && named.extension() == file.extension();
  }

  /// An object, or the name of a file that has it.
  std::pair<const MetadataFile*, const JsonNode*> resolved(const JsonNode& node) {
    const MetadataFile& own = files_.front();
    if (node.is_container()) return {&own, &node};
    if (has_scheme(node.text))
      throw Error(own.position_of(node), "nothing is fetched from the network",
                  "save it beside the metadata, and name that file");
    const std::string path =
        (std::filesystem::path(metadata_.path).parent_path() / percent_decode(node.text)).string();
    (*watch_)(path);
    const MetadataFile& other = files_.emplace_back(path);
    return {&other, &other.root()};
  }

  void read_dialect(const MetadataFile& file, const JsonNode& dialect) {
    for (const JsonNode& property : dialect.children()) {
      if (property.key.starts_with('@') || property.key == "lineTerminators") continue;
      try {
        if (!metadata_.dialect.set(property.key, file.text(property)))
          throw Error("a dialect has no property " + quote_briefly(property.key));
      } catch (const Error& error) {
        throw error.at(file.position_of(property));
      }
    }
  }

  static void read_datatype(const MetadataFile& file, const JsonNode& datatype, CsvColumn& column) {
    column.type =
        csvw_datatype(datatype.is_container() ? file.text(datatype, "base") : file.text(datatype));
    const JsonNode* format = datatype.member("format");
    column.format = format == nullptr || format->is_container() ? "" : file.text(*format);
    if (!is_numeric_type(column.type) || format == nullptr) return;
    const std::string pattern =
        format->is_container() ? file.text(*format, "pattern") : std::exchange(column.format, "");
    if (const std::string mark = file.text(*format, "decimalChar"); !mark.empty())
      column.decimal_mark = mark;
    column.group_mark = file.text(*format, "groupChar");
    if (column.group_mark.empty() && column.decimal_mark == "." &&
        pattern.find(',') != std::string::npos)
      column.group_mark = ",";
  }

  void read_inherited(const MetadataFile& file, const JsonNode& object, CsvColumn& column) {
    if (const JsonNode* datatype = object.member("datatype"))
      read_datatype(file, *datatype, column);
    if (const JsonNode* nulls = object.member("null")) column.nulls = file.texts(nulls);
    if (object.member("default") != nullptr) column.default_text = file.text(object, "default");
    if (object.member("required") != nullptr)
      column.is_required = file.text(object, "required") == "true";
    if (file.text(object, "separator").empty()) return;
    column.type = Datatype::string;
    metadata_.warnings.push_back({Diagnostic::Severity::warning,
                                  file.position_of(*object.member("separator")),
                                  "a cell with a separator stays one text",
                                  "rm:split or grel:string_split gives its items"});
  }

  void read_schema(const MetadataFile& file, const JsonNode& schema) {
    read_inherited(file, schema, metadata_.other_columns);
    const auto items = [&](std::string_view name) {
      return schema.member(name) == nullptr ? JsonChildren() : schema.member(name)->children();
    };
    for (const JsonNode& described : items("columns")) {
      if (file.text(described, "virtual") == "true") continue;
      CsvColumn& column = metadata_.columns.emplace_back(metadata_.other_columns);
      column.name = percent_decode(file.text(described, "name"));
      column.titles = file.texts(described.member("titles"));
      read_inherited(file, described, column);
    }
    const auto names = [&](const JsonNode& object, std::string_view name) {
      std::vector<std::string> all = file.texts(object.member(name));
      std::ranges::transform(all, all.begin(), percent_decode);
      return all;
    };
    metadata_.primary_key = names(schema, "primaryKey");
    for (const JsonNode& key : items("foreignKeys")) {
      const JsonNode* reference = key.member("reference");
      if (reference == nullptr)
        throw Error(file.position_of(key), R"(a foreign key needs a "reference")");
      metadata_.foreign_keys.push_back(
          {names(key, "columnReference"),
           DataFile{percent_decode(file.text(*reference, "resource"))}.stem(),
           names(*reference, "columnReference")});
    }
  }

  const FileWatcher* watch_;
  std::list<MetadataFile> files_;
  CsvMetadata metadata_;
};

}  // namespace

CsvMetadata read_csv_metadata(const DataFile& file, const FileWatcher& watch) {
  if (!file.member.empty()) return {};
  const std::filesystem::path folder = std::filesystem::path(file.path).parent_path();
  const std::string shared = (folder / "csv-metadata.json").string();
  for (const std::string& path :
       {file.path + "-metadata.json",
        (folder / fmt::format("{}.{}-metadata.json", file.stem(), file.extension())).string(),
        shared}) {
    watch(path);
    if (std::error_code unknown; !std::filesystem::exists(path, unknown)) continue;
    if (std::optional<CsvMetadata> metadata =
            MetadataReader(path, watch).read(file, path != shared))
      return std::move(*metadata);
  }
  return {};
}

}  // namespace rifd2rme
