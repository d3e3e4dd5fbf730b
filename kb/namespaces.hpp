// The namespaces that the product knows by their usual prefix.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace rifd2rme {

struct Namespace {
  std::string_view prefix;
  std::string_view iri;

  /// `ns::rdf("type")` is the IRI rdf:type.
  std::string operator()(std::string_view name) const { return std::string(iri).append(name); }
  /// Whether `text` is the IRI `name` of this namespace.
  [[nodiscard]] bool has(std::string_view name, std::string_view text) const {
    return text.size() == iri.size() + name.size() && text.ends_with(name) && text.starts_with(iri);
  }
};

namespace ns {
inline constexpr Namespace rif{"rif", "http://www.w3.org/2007/rif#"};
inline constexpr Namespace func{"func", "http://www.w3.org/2007/rif-builtin-function#"};
inline constexpr Namespace pred{"pred", "http://www.w3.org/2007/rif-builtin-predicate#"};
inline constexpr Namespace act{"act", "http://www.w3.org/2007/rif-builtin-action#"};
inline constexpr Namespace xs{"xs", "http://www.w3.org/2001/XMLSchema#"};
inline constexpr Namespace rdf{"rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"};
inline constexpr Namespace rdfs{"rdfs", "http://www.w3.org/2000/01/rdf-schema#"};
inline constexpr Namespace owl{"owl", "http://www.w3.org/2002/07/owl#"};
inline constexpr Namespace ex{"ex", "http://www.hhu.edu.cn/RIF-mapping/"};
inline constexpr Namespace fc{"fc", "http://www.hhu.edu.cn/RIF-function/"};
inline constexpr Namespace rm{"rm", "urn:rifd2rme:"};
inline constexpr Namespace rr{"rr", "http://www.w3.org/ns/r2rml#"};
inline constexpr Namespace rml{"rml", "http://semweb.mmlab.be/ns/rml#"};
}  // namespace ns

struct Prefix {
  std::string name;
  std::string iri;
};

class Prefixes {
 public:
  /// The namespaces of `ns`.
  static const Prefixes& standard();

  /// Declares a prefix, in place of an earlier one of that name.
  void declare(std::string name, std::string iri);
  /// Declares those of `others` whose name is still free.
  void fill_from(const Prefixes& others);
  [[nodiscard]] const Prefix* find(std::string_view name) const;
  /// The longest prefix that leaves a plain name of `iri`, or null.
  [[nodiscard]] const Prefix* best_for(std::string_view iri) const;
  /// `prefix:name` where that can be written, else `<iri>`.
  [[nodiscard]] std::string abbreviate(std::string_view iri) const;
  [[nodiscard]] const std::vector<Prefix>& all() const { return all_; }

 private:
  std::vector<Prefix> all_;
  std::map<std::string, std::size_t, std::less<>> places_;
};

/// Whether `name` needs no escape as a prefix or after one, in any syntax that we write.
bool is_plain_name(std::string_view name);

/// An IRI as a message shows it.
std::string short_name(std::string_view iri);

}  // namespace rifd2rme
