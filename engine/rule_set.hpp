// Loads rule documents of either syntax, with the documents and RDF graphs that they import.
#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "engine/import_profiles.hpp"
#include "engine/rule_bases.hpp"
#include "engine/syntax/document.hpp"
#include "kb/fact.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

struct RuleSet {
  std::vector<syntax::Document> documents;  ///< Each comes after those that it imports.
  std::vector<Fact> facts;      ///< Beside those of the documents, such as imported triples.
  Prefixes prefixes;            ///< Those that the documents and graphs declare.
  std::vector<Source> sources;  ///< All that were read.
};

/// The files that stand for imported IRIs. Nothing is fetched from the network.
using ImportFiles = std::map<std::string, std::string>;

/// Texts that stand in for the files of their names, as an editor has them before it saves.
using Drafts = std::map<std::string, Source>;

struct ImportedGraph {
  Source source;
  std::string location;  ///< Its relative IRIs resolve against this, if it is absolute.
  Position imported_at;
};

class RuleSetLoader {
 public:
  RuleSetLoader(ImportFiles imports, Diagnostics& diagnostics, Drafts drafts = {})
      : imports_(std::move(imports)), drafts_(std::move(drafts)), diagnostics_(&diagnostics) {}

  /// Adds a document unless it is there already. Faults go to the diagnostics.
  void add(const Source& source);
  /// Adds a built-in rule base, or the file that stands for its IRI.
  void add_rule_base(const std::string& name);
  /// The graphs that are imported so far, which `finish` then leaves out.
  std::vector<ImportedGraph> take_graphs() { return std::exchange(graphs_, {}); }
  /// The rule base of the strongest profile that is named. Empty if there is none.
  [[nodiscard]] std::string entailment() const;
  /// Reads the graphs as frames, and adds the rules of their profile.
  RuleSet finish();
  /// The draft that stands for the source, if there is one.
  [[nodiscard]] Source drafted(const Source& source) const;
  /// A file, or the draft that stands for it. A draft needs no file.
  [[nodiscard]] Source read(const std::string& path) const;
  /// The same, or else a built-in rule base.
  [[nodiscard]] Source open(const std::string& name) const;

 private:
  void add_import(const syntax::Import& import);
  void add_graph(const syntax::Import& import);
  [[nodiscard]] Source locate(const syntax::Import& import) const;

  ImportFiles imports_;
  Drafts drafts_;
  Diagnostics* diagnostics_;
  RuleSet rules_;
  std::set<std::string> loaded_;
  std::size_t depth_ = 0;
  std::vector<ImportedGraph> graphs_;
  ImportProfiles profiles_;
};

/// Reads one document, in the syntax that its text has, without its imports.
syntax::Document read_document(const Source& source, Diagnostics& diagnostics);
/// Rules in the syntax "xml" or "presentation".
std::string translate(const Source& rules, std::string_view syntax, Diagnostics& diagnostics);
/// Reads a condition in either syntax, or a Turtle graph as the condition that it holds.
syntax::Formula read_condition(const Source& source, const Prefixes& inherited,
                               Diagnostics& diagnostics);

}  // namespace rifd2rme
