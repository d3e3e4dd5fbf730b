#include "engine/rule_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "engine/rdf_import.hpp"
#include "engine/rdf_xml_reader.hpp"
#include "engine/readings.hpp"
#include "engine/syntax/presentation_reader.hpp"
#include "engine/syntax/presentation_writer.hpp"
#include "engine/syntax/xml_reader.hpp"
#include "engine/syntax/xml_tree.hpp"
#include "engine/syntax/xml_writer.hpp"
#include "kb/iri.hpp"
#include "kb/rdf/turtle_text.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t deepest_import = 200;

/// The same for every path to one file.
std::string identity_of(const Source& source) {
  std::error_code missing;
  const fs::path path = fs::canonical(source->name(), missing);
  return missing ? source->name() : path.string();
}

}  // namespace

syntax::Document read_document(const Source& source, Diagnostics& diagnostics) {
  return looks_like_xml(source->text()) ? syntax::read_xml_document(source, diagnostics)
                                        : syntax::read_presentation_document(source, diagnostics);
}

std::string translate(const Source& rules, std::string_view syntax, Diagnostics& diagnostics) {
  const syntax::Document document = read_document(rules, diagnostics);
  diagnostics.stop_on_errors();
  return syntax == "xml" ? syntax::write_xml(document) : syntax::write_presentation(document);
}

syntax::Formula read_condition(const Source& source, const Prefixes& inherited,
                               Diagnostics& diagnostics) {
  if (looks_like_rdf_xml(source->text())) return graph_as_condition(source);
  if (looks_like_xml(source->text())) return syntax::read_xml_condition(source, diagnostics);
  if (looks_like_turtle(source->text())) return graph_as_condition(source);
  return syntax::read_presentation_condition(source, inherited, diagnostics);
}

Source RuleSetLoader::drafted(const Source& source) const {
  const auto draft = drafts_.find(source->name());
  return draft == drafts_.end() ? source : draft->second;
}

Source RuleSetLoader::read(const std::string& path) const {
  const auto draft = drafts_.find(path);
  return draft == drafts_.end() ? read_source(path) : draft->second;
}

Source RuleSetLoader::open(const std::string& name) const {
  return drafts_.contains(name) ? drafts_.at(name) : drafted(open_rules(name));
}

void RuleSetLoader::add(const Source& source) {
  if (!loaded_.insert(identity_of(source)).second) return;
  rules_.sources.push_back(source);
  syntax::Document document;
  try {
    document = read_document(source, *diagnostics_);
  } catch (const Error& error) {
    diagnostics_->add(error.diagnostic());
    return;
  }
  rules_.prefixes.fill_from(document.prefixes);
  ++depth_;
  for (const syntax::Import& import : document.imports) {
    try {
      add_import(import);
    } catch (const Error& error) {
      diagnostics_->add(error.at(import.node.position).diagnostic());
    }
  }
  --depth_;
  rules_.documents.push_back(std::move(document));
}

void RuleSetLoader::add_rule_base(const std::string& name) {
  add(drafted(locate({.location = ns::rm("rules:" + name)})));
}

void RuleSetLoader::add_import(const syntax::Import& import) {
  if (depth_ > deepest_import)
    throw Error(fmt::format("imports are nested more than {} deep", deepest_import));
  if (import.profile.empty()) {
    add(drafted(locate(import)));
  } else {
    add_graph(import);
  }
}

void RuleSetLoader::add_graph(const syntax::Import& import) {
  profiles_.add(import);
  const Source source = drafted(locate(import));
  if (!loaded_.insert("graph " + identity_of(source)).second) return;
  rules_.sources.push_back(source);
  graphs_.push_back({source, import.location, import.node.position});
}

Source RuleSetLoader::locate(const syntax::Import& import) const {
  const std::string& location = import.location;
  if (const auto given = imports_.find(location); given != imports_.end())
    return read(given->second);
  if (const std::string built_in = ns::rm("rules:"); location.starts_with(built_in)) {
    return built_in_rules(location.substr(built_in.size()));
  }
  std::string_view path = location;
  if (path.starts_with("file:")) {
    path.remove_prefix(path.starts_with("file://") ? 7 : 5);
  } else if (has_scheme(path)) {
    throw Error(
        fmt::format("the import <{}> is not found: nothing is fetched from the network", location),
        fmt::format("name a local copy with --import {}=FILE", location));
  }
  const fs::path folder = fs::path(import.node.position.file->name()).parent_path();
  return read((folder / percent_decode(path)).lexically_normal().string());
}

std::string RuleSetLoader::entailment() const {
  const std::string_view name = profiles_.rule_base();
  return name.empty() ? "" : fmt::format("entailment/{}", name);
}

RuleSet RuleSetLoader::finish() {
  if (graphs_.empty()) return std::move(rules_);
  for (const ImportedGraph& graph : graphs_) {
    try {
      std::vector<Fact> triples = graph_as_facts(graph.source, graph.location, rules_.prefixes);
      profiles_.check(triples);
      std::ranges::move(triples, std::back_inserter(rules_.facts));
    } catch (const Error& error) {
      diagnostics_->add(error.at(graph.imported_at).diagnostic());
    }
  }
  for (const syntax::Document& document : rules_.documents)
    profiles_.check(document, *diagnostics_);
  const std::size_t written = rules_.documents.size();
  add(built_in_rules("entailment/simple"));
  add(built_in_rules(entailment()));
  for (syntax::Document& document : std::span(rules_.documents).subspan(written)) {
    read_triples_as_frames(document);
    // They come before every priority that a document can state, so its rules see whole graphs.
    document.group.value().priority = 10001;
  }
  return std::move(rules_);
}

}  // namespace rifd2rme
