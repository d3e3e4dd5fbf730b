#include "mapper/obda/obda_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "kb/iri.hpp"
#include "kb/support/text.hpp"
#include "mapper/obda/target_parser.hpp"

namespace rifd2rme {
namespace {

class ObdaReader {
 public:
  ObdaReader(const Source& source, Diagnostics& diagnostics)
      : text_(source->text()), frames_(source, obda_slots), diagnostics_(&diagnostics) {
    for (const Namespace& space : {ns::rdf, ns::rdfs, ns::owl, Namespace{"xsd", ns::xs.iri}})
      frames_.document.prefixes.declare(std::string(space.prefix), std::string(space.iri));
  }

  RdfDocument read() && {
    for (std::size_t at = 0; at < text_.size();) {
      const std::size_t end = std::min(text_.find_first_of("\r\n", at), text_.size());
      const std::string_view line = text_.substr(at, end - at);
      diagnostics_->collect([&] { read_line(line); });
      diagnostics_->stop_on_too_many_errors();
      at = end + (text_.substr(end, 2) == "\r\n" ? 2 : 1);
    }
    if (section_ == Section::mappings)
      throw Error(frames_.position(text_.size()), "the mappings do not end with ]]",
                  "is the file cut short?");
    if (names_.empty() && diagnostics_->errors() == 0)
      throw Error(frames_.position(0), "this file has no mapping",
                  "they follow a line [MappingDeclaration] @collection [[");
    return std::move(frames_.document);
  }

 private:
  enum class Section : std::uint8_t { none, prefixes, connection, mappings };

  [[nodiscard]] std::size_t offset_of(std::string_view part) const {
    return static_cast<std::size_t>(part.data() - text_.data());
  }
  [[nodiscard]] Position position(std::string_view part) const {
    return frames_.position(offset_of(part));
  }

  /// The first word, and the rest.
  static std::pair<std::string_view, std::string_view> words_of(std::string_view line) {
    const std::size_t end = std::min(line.find_first_of(" \t"), line.size());
    return {line.substr(0, end),
            line.substr(std::min(line.find_first_not_of(" \t", end), line.size()))};
  }

  void read_line(std::string_view whole) {
    const std::string_view line = trim(whole);
    if (line.empty() || line.starts_with(';')) return;
    if (section_ == Section::mappings) {
      read_mapping_line(line, whole);
    } else if (line.starts_with('[')) {
      begin_section(line);
    } else if (section_ == Section::prefixes) {
      auto [name, iri] = words_of(line);
      if (iri.starts_with('<') && iri.ends_with('>')) iri = iri.substr(1, iri.size() - 2);
      if (!name.ends_with(':') || !has_scheme(iri))
        throw Error(position(line), "a prefix is declared as name: and an IRI");
      frames_.document.prefixes.declare(std::string(name.substr(0, name.size() - 1)),
                                        std::string(iri));
    } else if (section_ == Section::none) {
      throw Error(position(line), "expected [PrefixDeclaration] or [MappingDeclaration]");
    }
  }

  void begin_section(std::string_view line) {
    static const std::map<std::string_view, Section> sections{
        {"[PrefixDeclaration]", Section::prefixes},
        {"[SourceDeclaration]", Section::connection},
        {"[MappingDeclaration]", Section::mappings}};
    const auto known = sections.find(line.substr(0, line.find(']') + 1));
    section_ = known == sections.end() ? Section::connection : known->second;
    if (known == sections.end())
      throw Error(
          position(line), "unknown section",
          "the sections are [PrefixDeclaration], [SourceDeclaration] and [MappingDeclaration]");
  }

  // A part goes on over the lines that start with no other's label. SQL may well have a line that
  // starts with the word `source`, so an indented label counts only for a part that is still
  // missing.
  void read_mapping_line(std::string_view line, std::string_view whole) {
    const auto [word, rest] = words_of(line);
    if (line == "]]" || word == "mappingId") {
      diagnostics_->collect([&] { finish_mapping(); });
      parts_.clear();
      open_part_ = {};
      if (line == "]]") section_ = Section::none;
    }
    if (line == "]]") return;
    const bool is_label = word == "mappingId" || word == "target" || word == "source";
    if (is_label && !parts_.contains(word)) {
      parts_[open_part_ = word] = rest;
    } else if (is_label && whole.starts_with(word)) {
      throw Error(position(line), fmt::format("this mapping has a {} already", word),
                  "each mapping starts with a mappingId");
    } else if (open_part_.empty() || open_part_ == "mappingId") {
      throw Error(position(line), "expected mappingId, target or source",
                  suggest(word, {"mappingId", "target", "source"}));
    } else {
      std::string_view& part = parts_.at(open_part_);
      part = text_.substr(offset_of(part), offset_of(line) + line.size() - offset_of(part));
    }
  }

  void finish_mapping() {
    if (parts_.empty()) return;
    const std::string_view first = std::ranges::min_element(parts_, {}, [&](const auto& part) {
                                     return offset_of(part.second);
                                   })->second;
    for (const std::string_view label : {"mappingId", "target", "source"}) {
      if (!parts_.contains(label) || parts_.at(label).empty())
        throw Error(position(first), fmt::format("this mapping has no {}", label));
    }
    std::string name(parts_.at("mappingId"));
    if (const std::size_t uses = ++names_[name]; uses > 1) name += fmt::format(" ({})", uses);
    const std::string file = std::filesystem::path(position(first).file->name()).stem().string();
    const Value mapping =
        Value::iri(obda_slots(fmt::format("mapping:{}:{}", iri_safe(file), iri_safe(name))));
    frames_.add(mapping, "id", name, offset_of(parts_.at("mappingId")));
    const std::string_view source = parts_.at("source");
    std::vector<std::string> lines;
    for (const std::string_view line : split(source, "\n")) {
      if (!trim(line).starts_with(';')) lines.emplace_back(line);
    }
    frames_.add(frames_.add_node(mapping, "source", offset_of(source)), "query",
                std::string(trim(join(lines, "\n"))), offset_of(source));
    const std::string_view target = parts_.at("target");
    add_obda_target(frames_, mapping, offset_of(target), offset_of(target) + target.size(),
                    budget_);
  }

  std::string_view text_;
  FrameBuilder frames_;
  Diagnostics* diagnostics_;
  ReadingBudget budget_;
  Section section_ = Section::none;
  std::map<std::string_view, std::string_view>
      parts_;  ///< Of the mapping that is being read, by their labels.
  std::string_view open_part_;
  std::map<std::string, std::size_t> names_;
};

}  // namespace

bool is_obda(const Source& source) {
  const std::string_view text = trim(source->text());
  return ascii_lower(source->name()).ends_with(".obda") ||
         text.starts_with("[PrefixDeclaration]") || text.starts_with("[MappingDeclaration]") ||
         text.starts_with("[SourceDeclaration]");
}

RdfDocument read_obda(const Source& source, Diagnostics& diagnostics) {
  return ObdaReader(source, diagnostics).read();
}

}  // namespace rifd2rme
