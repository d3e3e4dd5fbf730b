// Writes answers in the W3C's result formats, as RDF, and as a table for people.
#pragma once

#include "kb/rdf/statement_writer.hpp"
#include "sparql/answer.hpp"

namespace rifd2rme::sparql {

struct ResultFormat {
  std::string_view name;
  std::string_view media_type;
  bool is_for_graphs = false;
  void (*write)(const Answer&, const Sink&) = nullptr;
  /// Throws if the format cannot hold the answer.
  void (*check)(const Answer&) = [](const Answer&) {};
};

/// In order of preference. Those for solutions can write a graph too, as three columns.
std::span<const ResultFormat> result_formats();

/// As in Turtle, with the answer's prefixes and bare numbers. Empty for an unbound variable.
std::string short_form(const Answer& answer, TermId term);

}  // namespace rifd2rme::sparql
