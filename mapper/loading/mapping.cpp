#include "mapper/loading/mapping.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "engine/compiler/compiler.hpp"
#include "engine/compiler/prefixed_names.hpp"
#include "engine/rdf_xml_reader.hpp"
#include "engine/readings.hpp"
#include "engine/syntax/xml_tree.hpp"
#include "kb/iri.hpp"
#include "kb/rdf/turtle_text.hpp"
#include "mapper/loading/foreign_mapping.hpp"
#include "mapper/loading/schema_warnings.hpp"
#include "mapper/obda/obda_reader.hpp"
#include "mapper/selection/selection_file.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"
#include "mapper/yarrrml/yarrrml_reader.hpp"

namespace rifd2rme {
namespace {

std::string beside(const Position& document, const std::string& source) {
  if (has_scheme(source) && !source.starts_with("file:")) return source;
  const std::string path =
      source.starts_with("file:")
          ? percent_decode(source.substr(source.starts_with("file://") ? 7 : 5))
          : source;
  return (std::filesystem::path(document.file->name()).parent_path() / path).string();
}

void read_default(const syntax::Term& slot, const syntax::Term& value, Mapping& mapping,
                  Diagnostics& diagnostics) {
  if (!slot.value.is_iri() || !slot.value.text().starts_with(ns::rm.iri)) return;
  const std::string name = short_name(slot.value.text());
  const Position& position = value.node.position;
  if (name != "rm:database" && name != "rm:base") {
    diagnostics.error(slot.node.position, "unknown default " + name,
                      suggest(name, {"rm:database", "rm:base"}));
  } else if (value.kind != syntax::Term::Kind::constant || value.value.is_local()) {
    diagnostics.error(position, name + " takes a string or an IRI");
  } else if (name == "rm:base") {
    mapping.base = Default{std::string(trim(value.value.text())), position};
  } else {
    mapping.database = Default{beside(position, std::string(trim(value.value.text()))), position};
  }
}

void read_defaults(const syntax::Node& node, Mapping& mapping, Diagnostics& diagnostics) {
  if (!node.annotation || !node.annotation->meta) return;
  const syntax::Formula& meta = *node.annotation->meta;
  for (const syntax::Formula& frame : meta.conjuncts()) {
    for (std::size_t i = 1; i < frame.terms.size(); i += 2)
      read_default(frame.terms[i], frame.terms[i + 1], mapping, diagnostics);
  }
}

/// The source may hold a password, so it does not stay among the facts.
void take_defaults(RdfDocument& selection, Mapping& mapping) {
  std::erase_if(selection.quads, [&](const Quad& quad) {
    const auto is = [&](std::string_view name) {
      return selection_slots.has(name, quad.predicate.text());
    };
    if (is("refresh")) mapping.refresh = Default{quad.object.text(), quad.position};
    if (is("source"))
      mapping.database = Default{beside(quad.position, quad.object.text()), quad.position};
    if (is("namespace") && quad.subject.text().starts_with("selection"))
      selection.prefixes.declare("", quad.object.text());
    return is("source");
  });
}

/// A rule base costs time to compile, so those of RML and its functions come only where they can
/// apply.
void add_rule_bases(const RdfDocument& document, const std::string& own, RuleSetLoader& loader) {
  loader.add_rule_base(own);
  const auto is_of_rml = [](const Quad& quad) {
    const std::string& property = quad.predicate.text();
    return property.starts_with("http://semweb.mmlab.be/ns/") ||
           property.starts_with("http://w3id.org/rml/") ||
           property.starts_with("http://carml.taxonic.com/");
  };
  if (std::ranges::any_of(document.quads, is_of_rml)) loader.add_rule_base("rml");
  if (calls_functions(document.quads)) loader.add_rule_base("functions");
}

/// False if the mapping has it already.
bool add_source(const Source& source, Mapping& mapping) {
  if (std::ranges::count(mapping.sources, source->name(), &SourceFile::name) != 0) return false;
  mapping.sources.push_back(source);
  return true;
}

Ontology add_inference(const Inference& inference, const ImportFiles& imports, const Drafts& drafts,
                       const ReasonerLimits& limits, RuleSet& rules, Diagnostics& diagnostics) {
  RuleSetLoader loader(imports, diagnostics, drafts);
  for (const std::string& name : inference.rule_files) loader.add(loader.read(name));
  OntologyFiles files{loader.take_graphs(), loader.entailment(), imports, drafts};
  RuleSet inferring = loader.finish();
  std::ranges::for_each(inferring.documents, read_frames_as_triples);
  std::ranges::move(inferring.documents, std::back_inserter(rules.documents));
  std::ranges::move(inferring.sources, std::back_inserter(rules.sources));
  rules.prefixes.fill_from(inferring.prefixes);

  for (const std::string& name : inference.ontologies) files.graphs.push_back({loader.read(name)});
  if (files.graphs.empty()) {
    if (inference.entailment.value_or("none") == "none") return {};
    throw UsageError("--entailment needs an --ontology");
  }
  if (inference.entailment || !inference.ontologies.empty()) {
    const std::string name = inference.entailment.value_or("owl-rl");
    if (name != "owl-rl" && name != "rdfs" && name != "none" && !std::filesystem::exists(name))
      throw UsageError("--entailment takes owl-rl, rdfs, none or a file of rules, not " +
                       quote(name));
    files.entailment =
        name == "owl-rl" || name == "rdfs" ? "entailment/" + name : (name == "none" ? "" : name);
  }
  return load_ontology(files, limits, rules, diagnostics);
}

}  // namespace

bool is_r2rml(const Source& source) {
  return looks_like_xml(source->text()) ? looks_like_rdf_xml(source->text())
                                        : looks_like_turtle(source->text());
}

Mapping load_mapping(const std::vector<std::string>& names, const ImportFiles& imports,
                     Diagnostics& diagnostics, const Drafts& drafts, const Inference& inference,
                     const ReasonerLimits& limits) {
  RuleSetLoader loader(imports, diagnostics, drafts);
  Mapping mapping;
  RuleSet graphs;
  for (const std::string& name : names) {
    const Source source = loader.open(name);
    if (!add_source(source, mapping)) continue;
    RdfDocument document;
    const bool is_translated = is_obda(source) || is_yarrrml(source);
    mapping.is_translated = is_translated && (mapping.is_translated || mapping.sources.size() == 1);
    if (!is_translated) refuse_foreign_mapping(source);
    if (is_translated) {
      document = is_obda(source) ? read_obda(source, diagnostics)
                                 : read_yarrrml(source, graphs.prefixes, diagnostics);
      // What is left of a faulty mapping would only draw more errors from the rules.
      diagnostics.stop_on_errors();
      add_rule_bases(document, is_obda(source) ? "obda" : "yarrrml", loader);
    } else if (is_r2rml(source)) {
      document = read_graph(source, file_iri(source->name()));
      warn_of_prefixed_names(document, diagnostics);
      add_rule_bases(document, "r2rml", loader);
    } else if (is_selection(source)) {
      document.quads = read_selection(source, diagnostics);
      take_defaults(document, mapping);
      loader.add_rule_base("selection");
    } else {
      loader.add(source);
      continue;
    }
    graphs.prefixes.fill_from(document.prefixes);
    std::ranges::move(mapping.graph.add(source, std::move(document.quads)),
                      std::back_inserter(graphs.facts));
  }
  RuleSet rules = loader.finish();
  std::ranges::move(graphs.facts, std::back_inserter(rules.facts));
  mapping.ontology = add_inference(inference, imports, drafts, limits, rules, diagnostics);
  for (const Source& source : rules.sources) add_source(source, mapping);
  graphs.prefixes.fill_from(rules.prefixes);
  rules.prefixes = std::move(graphs.prefixes);
  rules.prefixes.fill_from(Prefixes::standard());
  mapping.program = compile(rules, mapping_vocabulary(), diagnostics);
  warn_of_misread_keys(mapping.program, diagnostics);
  mapping.prefixes = std::move(rules.prefixes);
  // A later document overrides an earlier one, so a document overrides those that it imports.
  for (const syntax::Document& document : rules.documents) {
    if (document.group) read_defaults(document.group->node, mapping, diagnostics);
    read_defaults(document.node, mapping, diagnostics);
  }
  return mapping;
}

}  // namespace rifd2rme
