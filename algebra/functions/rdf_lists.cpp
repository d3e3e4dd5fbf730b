#include "algebra/functions/rdf_lists.hpp"

#include <fmt/core.h>

#include "algebra/functions/names.hpp"
#include "kb/namespaces.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/hash.hpp"

namespace rifd2rme {
namespace {

class ListNodes {
 public:
  explicit ListNodes(Arguments given) : iri_start_(given[3].text()) {
    std::string owner;
    for (std::size_t i = 0; i < 3; ++i) owner += write_term_or_list(given[i]);
    head = term_for(given[0], text_hash(owner));
  }

  Value head;
  std::vector<Value> firsts;
  std::vector<Value> rests;

 private:
  Value term_for(const Value& term, const std::string& label) {
    if (!term.is_list()) return term;
    Value rest = Value::iri(ns::rdf("nil"));
    for (std::size_t place = term.items().size(); place-- > 0;) {
      const std::string own = fmt::format("{}n{}", label, place);
      Value node = iri_start_.empty() ? Value::local(own, std::string(vocabulary::list_scope))
                                      : Value::iri(iri_start_ + own);
      firsts.push_back(Value::list({node, term_for(term.items()[place], own)}));
      rests.push_back(Value::list({node, std::move(rest)}));
      rest = std::move(node);
    }
    return rest;
  }

  std::string iri_start_;
};

}  // namespace

void add_rdf_list_functions(Library& library) {
  library.function(std::string(vocabulary::list_head), 4, 4,
                   [](Arguments given) { return ListNodes(given).head; });
  library.function(std::string(vocabulary::list_firsts), 4, 4,
                   [](Arguments given) { return Value::list(ListNodes(given).firsts); });
  library.function(std::string(vocabulary::list_rests), 4, 4,
                   [](Arguments given) { return Value::list(ListNodes(given).rests); });
}

}  // namespace rifd2rme
