#include "kb/namespaces.hpp"

#include <algorithm>
#include <utility>

#include "kb/support/text.hpp"

namespace rifd2rme {

const Prefixes& Prefixes::standard() {
  static const Prefixes prefixes = [] {
    Prefixes result;
    for (const Namespace& space : {ns::rif, ns::func, ns::pred, ns::act, ns::xs, ns::rdf, ns::rdfs,
                                   ns::ex, ns::fc, ns::rm, ns::rr, ns::rml}) {
      result.declare(std::string(space.prefix), std::string(space.iri));
    }
    return result;
  }();
  return prefixes;
}

void Prefixes::declare(std::string name, std::string iri) {
  const std::size_t place = places_.try_emplace(name, all_.size()).first->second;
  if (place == all_.size()) all_.emplace_back();
  all_[place] = {std::move(name), std::move(iri)};
}

void Prefixes::fill_from(const Prefixes& others) {
  for (const Prefix& prefix : others.all_) {
    if (find(prefix.name) == nullptr) declare(prefix.name, prefix.iri);
  }
}

const Prefix* Prefixes::find(std::string_view name) const {
  const auto found = places_.find(name);
  return found == places_.end() ? nullptr : &all_[found->second];
}

const Prefix* Prefixes::best_for(std::string_view iri) const {
  const Prefix* best = nullptr;
  for (const Prefix& prefix : all_) {
    if (iri.starts_with(prefix.iri) && is_plain_name(iri.substr(prefix.iri.size())) &&
        (best == nullptr || prefix.iri.size() > best->iri.size())) {
      best = &prefix;
    }
  }
  return best;
}

std::string Prefixes::abbreviate(std::string_view iri) const {
  const Prefix* prefix = best_for(iri);
  if (prefix == nullptr) return std::string("<").append(iri).append(">");
  return (prefix->name + ':').append(iri.substr(prefix->iri.size()));
}

bool is_plain_name(std::string_view name) {
  return !name.empty() && is_letter(name.front()) && name.back() != '-' &&
         std::ranges::all_of(name,
                             [](char c) { return is_alphanumeric(c) || c == '_' || c == '-'; });
}

std::string short_name(std::string_view iri) { return Prefixes::standard().abbreviate(iri); }

}  // namespace rifd2rme
