#include "mapper/loading/ontology.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/compiler/compiler.hpp"
#include "engine/compiler/data_predicates.hpp"
#include "engine/rdf_xml_reader.hpp"
#include "engine/readings.hpp"
#include "kb/iri.hpp"
#include "kb/support/text.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
namespace {

class OntologyReader {
 public:
  OntologyReader(const OntologyFiles& files, const RuleSetLoader& loader, RuleSet& rules,
                 Ontology& ontology, Diagnostics& diagnostics)
      : files_(&files),
        loader_(&loader),
        rules_(&rules),
        ontology_(&ontology),
        diagnostics_(&diagnostics) {}

  void add(const Source& file, const std::string& location) {
    const Source source = loader_->drafted(file);
    if (!read_.insert(source->name()).second) return;
    rules_->sources.push_back(source);
    RdfDocument graph =
        read_graph(source, has_scheme(location) ? location : file_iri(source->name()));
    if (graph.quads.empty()) diagnostics_->warn({source, 0}, "this ontology has no triple");
    rules_->prefixes.fill_from(graph.prefixes);
    for (Quad& quad : graph.quads) {
      std::vector terms{quad.subject, quad.predicate, quad.object};
      for (const Value& term : terms) {
        if (term.is_iri() && !is_absolute_iri(term.text()))
          throw Error(quad.position, quote_briefly(term.text()) + " is not a valid IRI");
      }
      if (!ontology_->stated.try_emplace(Value::list(terms), quad.position).second) continue;
      triples.push_back({Predicate::frame(), std::move(terms)});
      if (ns::owl.has("Ontology", quad.object.text())) names_.insert(quad.subject.text());
      if (ns::owl.has("versionIRI", quad.predicate.text())) names_.insert(quad.object.text());
      if (ns::owl.has("imports", quad.predicate.text())) imports_.push_back(std::move(quad));
    }
  }

  std::vector<Fact> triples;  ///< As frames.

  void follow_imports() {
    // The list grows while it is read.
    for (std::size_t done = 0; done < imports_.size();) {
      const std::string iri = imports_[done++].object.text();
      if (const auto given = files_->imports.find(iri); given != files_->imports.end())
        add(read_source(given->second), iri);
    }
    for (const Quad& import : imports_) {
      const std::string& iri = import.object.text();
      if (files_->imports.contains(iri) || names_.contains(iri)) continue;
      diagnostics_->warn(import.position,
                         fmt::format("the import <{}> is left out: nothing is fetched", iri),
                         fmt::format("name a local copy with --import {}=FILE", iri));
    }
  }

 private:
  const OntologyFiles* files_;
  const RuleSetLoader* loader_;
  RuleSet* rules_;
  Ontology* ontology_;
  Diagnostics* diagnostics_;
  std::set<std::string> read_;
  std::set<std::string> names_;
  std::vector<Quad> imports_;
};

void warn_of_axioms_outside_profile(const KnowledgeBase& facts, const AxiomPositions& stated,
                                    Diagnostics& diagnostics) {
  std::map<std::pair<std::string, std::size_t>, const AxiomPositions::value_type*> in_order;
  std::size_t count = 0;
  for (std::vector<Value>& terms : facts.arguments_of(ns::rm("outsideProfile"), 3)) {
    const auto axiom = stated.find(Value::list(std::move(terms)));
    if (axiom == stated.end()) continue;
    ++count;
    in_order.try_emplace({axiom->second.file->name(), axiom->second.offset}, &*axiom);
  }
  if (count == 0) return;
  const auto& [axiom, position] = *in_order.begin()->second;
  diagnostics.warn(
      position,
      fmt::format("{} outside the entailment's profile, so not all that follows is "
                  "derived; the first is this {} of {}",
                  count_of(count, "axiom") + (count == 1 ? " is" : " are"),
                  local_name_of(axiom.items()[1].text()), paper_notation(axiom.items()[0])));
}

/// Many published ontologies have some, such as a tagged string where the range is xsd:string. A
/// query can be answered in spite of them. An export meets them again, as data errors.
void warn_of_contradictions(std::vector<Diagnostic> found, Diagnostics& diagnostics) {
  std::vector<Diagnostic> errors;
  for (Diagnostic& one : found) {
    if (one.severity == Diagnostic::Severity::error) {
      errors.push_back(std::move(one));
    } else {
      diagnostics.add(std::move(one));
    }
  }
  if (errors.empty()) return;
  diagnostics.warn(errors.front().position,
                   fmt::format("the ontology by itself has {}; for example, {}",
                               count_of(errors.size(), "contradiction"), errors.front().message));
}

/// Adds the constant predicates of the frames in conditions, and those of the triples.
void add_matched_predicates(const syntax::Formula& formula, std::set<Value>& in_frames,
                            std::set<Value>& in_triples) {
  const std::vector<syntax::Term>& terms = formula.terms;
  if (formula.kind == syntax::Formula::Kind::atom && terms.size() > 2 &&
      terms[0].value == triple_predicate())
    in_triples.insert(terms[2].value);
  for (std::size_t i = 1; formula.kind == syntax::Formula::Kind::frame && i < terms.size();
       i += 2) {
    if (terms[i].value.is_iri() && !terms[i].value.text().starts_with(ns::rdf.iri))
      in_frames.insert(terms[i].value);
  }
  for (const syntax::Formula& part : formula.parts)
    add_matched_predicates(part, in_frames, in_triples);
}

std::set<Value> axiom_predicates_of(const std::vector<syntax::Document>& documents) {
  std::set<Value> in_frames;
  std::set<Value> in_triples;
  std::vector<const syntax::Sentence*> pending;
  for (const syntax::Document& document : documents) {
    if (document.group) pending.push_back(&*document.group);
  }
  while (!pending.empty()) {
    const syntax::Sentence& sentence = *pending.back();
    pending.pop_back();
    for (const syntax::Formula& formula : sentence.formulas)
      add_matched_predicates(formula, in_frames, in_triples);
    for (const syntax::Sentence& child : sentence.children) pending.push_back(&child);
  }
  std::erase_if(in_frames, [&](const Value& predicate) { return in_triples.contains(predicate); });
  return in_frames;
}

}  // namespace

Ontology load_ontology(const OntologyFiles& files, const ReasonerLimits& limits, RuleSet& rules,
                       Diagnostics& diagnostics) {
  Ontology ontology;
  RuleSetLoader loader(files.imports, diagnostics, files.drafts);
  OntologyReader reader(files, loader, rules, ontology, diagnostics);
  for (const ImportedGraph& graph : files.graphs) reader.add(graph.source, graph.location);
  reader.follow_imports();

  if (files.entailment.starts_with("entailment/") &&
      files.entailment.find('.') == std::string::npos) {
    loader.add_rule_base(files.entailment);
  } else if (!files.entailment.empty()) {
    loader.add(loader.drafted(read_source(files.entailment)));
  }
  loader.add_rule_base("entailment/trivial");
  RuleSet entailment = loader.finish();
  ontology.rule_files = entailment.sources;
  std::ranges::copy(entailment.sources, std::back_inserter(rules.sources));
  rules.prefixes.fill_from(entailment.prefixes);

  RuleSet alone = entailment;
  std::ranges::for_each(alone.documents, read_triples_as_frames);
  std::ranges::move(reader.triples, std::back_inserter(alone.facts));
  ontology.program = compile(alone, reasoning_vocabulary(), diagnostics);
  Diagnostics found;
  const Derivation derived =
      derive(ontology.program, {}, limits, nullptr, found, {}, nullptr, ontology.stated);
  warn_of_contradictions(found.take(), diagnostics);
  warn_of_axioms_outside_profile(derived.facts, ontology.stated, diagnostics);
  ontology.closure = derived.facts.unsorted_facts();

  const std::set<Value> over_data =
      find_data_predicates(entailment.documents, *mapping_vocabulary().library);
  for (syntax::Document& document : entailment.documents) keep_rules_over(over_data, document);
  ontology.axiom_predicates = axiom_predicates_of(entailment.documents);
  std::ranges::move(entailment.documents, std::back_inserter(rules.documents));
  std::ranges::copy_if(ontology.closure, std::back_inserter(rules.facts),
                       [&](const Fact& fact) { return !over_data.contains(fact.predicate.name); });
  return ontology;
}

}  // namespace rifd2rme
