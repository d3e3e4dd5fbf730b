#include "algebra/rules/term_pool.hpp"

#include <algorithm>

#include "algebra/node.hpp"

namespace rifd2rme {
TermRef TermPool::operator()(const Expression& expression) {
  const auto [entry, is_new] = terms_.try_emplace(expression);
  if (is_new)
    entry->second = {&entry->first, terms_.size(), kind_of(expression), TermShape(expression),
                     aliases_of(expression)};
  return &entry->second;
}

TermRef TermPool::renamed(TermRef term, const Renaming& renaming) {
  if (std::ranges::all_of(term->aliases,
                          [&](std::size_t alias) { return renaming(alias) == alias; }))
    return term;
  Expression copy = *term->expression;
  rename_aliases(copy, renaming);
  return (*this)(copy);
}

void make_set(TermRefs& terms) {
  std::ranges::sort(terms, {}, &PooledTerm::number);
  terms.erase(std::ranges::unique(terms).begin(), terms.end());
}

bool is_subset(const TermRefs& some, const TermRefs& all) {
  return std::ranges::includes(all, some, {}, &PooledTerm::number, &PooledTerm::number);
}

}  // namespace rifd2rme
