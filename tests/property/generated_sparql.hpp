// SPARQL queries with every operator, made of statements that are there, so that most have answers.
#pragma once

#include <map>
#include <string>

#include "kb/rdf/statement_text.hpp"
#include "tests/support/random.hpp"

namespace rifd2rme::test {

struct GeneratedSparql {
  std::string text;
  bool is_ordered = false;  ///< Whether only one order of its answer is right.
};

class SparqlGenerator {
 public:
  /// `graph` is N-Quads, and must outlive it.
  SparqlGenerator(const std::string& graph, Random& random);

  GeneratedSparql next();

 private:
  /// A variable, with a term that it has in some solution.
  struct Example {
    std::string variable;
    std::string_view term;
  };

  Example example();
  std::string slot(std::string_view term, std::size_t chance_of_constant);
  std::string constant_like(std::string_view term);
  std::string triple();
  std::string triples(std::size_t most);
  std::string path();
  std::string values();
  std::string subquery(int depth);
  std::string group(int depth);
  std::string continuation(int depth);

  std::string value(const Example& of);
  std::string test(int depth);
  std::string comparison();
  std::string aggregate();
  std::string order_key(const std::string& variable);

  Random* random_;
  std::vector<TermTexts> statements_;
  TermTexts last_;
  std::vector<Example> examples_;
  std::size_t new_variables_ = 0;
};

}  // namespace rifd2rme::test
