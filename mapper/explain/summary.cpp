#include "mapper/explain/summary.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t usual_lines = 12;
constexpr std::size_t max_alternatives = 3;

std::string cut_short(std::string text) {
  std::size_t end = (2 * summary_width) - 40;
  if (text.size() <= end) return text;
  while (is_continuation(text[end])) --end;
  return text.erase(end) + "…";
}

Explanation heading_of(const Explanation& node) {
  return {node.kind, cut_short(node.shown()), node.position};
}

void add_axioms(const Explanation& node, Explanation& rule) {
  for (const Explanation& child : node.children) {
    if (child.kind == "axiom") {
      rule.add(heading_of(child));
    } else {
      add_axioms(child, rule);
    }
  }
}

void add_summary(const Explanation& node, Explanation& parent);

void add_summaries_beneath(const Explanation& node, Explanation& parent) {
  for (const Explanation& child : node.children) add_summary(child, parent);
}

void add_rule(const Explanation& node, const RuleOwner& owner, Explanation& parent) {
  Explanation& rule =
      parent.add({owner.kind, owner.name.empty() ? "(no name)" : owner.name, owner.position});
  const bool has_own_line = owner.kind != "rule" && owner.part.file &&
                            write_place(owner.part) != write_place(owner.position);
  rule.add(
      {"template", cut_short(node.shown()), has_own_line ? owner.part : Position(), node.values});
  add_axioms(node, rule);
  add_summaries_beneath(node, rule);
}

/// A row has the rows that are joined to it, and its rule, beneath it. Here they stand beside it.
void add_row(const Explanation& node, Explanation& parent) {
  NamedValues used;
  for (const std::size_t number : node.used) used.push_back(node.values[number]);
  parent.add(
      {node.kind,
       cut_short(used.empty() ? node.text : fmt::format("{}: {}", node.text, write_values(used)))});
  add_summaries_beneath(node, parent);
}

void add_summary(const Explanation& node, Explanation& parent) {
  if (node.kind == "sql" || node.kind == "firing") return;
  if (node.owner) {
    add_rule(node, *node.owner, parent);
  } else if (node.kind.ends_with("row")) {
    add_row(node, parent);
  } else {
    Explanation& own = parent.add(heading_of(node));
    if (node.kind != "axiom") add_summaries_beneath(node, own);
  }
}

bool is_premise(const Explanation& node) {
  return node.kind == "triple" || node.kind == "fact" || node.kind == "solution";
}

/// Keeps the proofs of `count` premises, the nearest to the root first. Tells whether that is all.
bool keep_proofs(Explanation& root, std::size_t count) {
  std::vector<Explanation*> nodes{&root};
  bool is_whole = true;
  for (std::size_t next = 0; next < nodes.size(); ++next) {
    for (Explanation& child : nodes[next]->children) {
      if (!is_premise(child) || child.children.empty()) continue;
      if (nodes.size() <= count) {
        nodes.push_back(&child);
      } else {
        child.children.clear();
        is_whole = false;
      }
    }
  }
  return is_whole;
}

/// A premise that one rule gives of one row takes two lines.
void fold_mapped_premises(Explanation& node) {
  for (Explanation& premise : node.children) {
    if (!is_premise(premise)) continue;
    if (premise.children.empty() || premise.children.front().kind != "row") {
      fold_mapped_premises(premise);
      continue;
    }
    const Explanation rule = std::move(premise.children.back());
    premise.children.pop_back();
    premise.children.back().text += fmt::format("; by {} {}", rule.kind, rule.text);
    premise.children.back().position = rule.position;
  }
}

std::size_t count_lines(const Explanation& tree) {
  return static_cast<std::size_t>(std::ranges::count(write_tree(tree, summary_width), '\n'));
}

Explanation summary_of_proof(const Explanation& triple) {
  Explanation whole = heading_of(triple);
  add_summaries_beneath(triple, whole);
  fold_mapped_premises(whole);
  if (count_lines(whole) <= usual_lines) return whole;
  Explanation best;
  for (std::size_t proofs = 0;; ++proofs) {
    Explanation longer = whole;
    if (keep_proofs(longer, proofs)) return proofs == 0 ? whole : best;
    longer.add({"note", "--full proves each premise"});
    if (proofs > 0 && count_lines(longer) > usual_lines) return best;
    best = std::move(longer);
  }
}

}  // namespace

void shorten_names(Explanation& tree, const ShortNames& names) {
  if (tree.readable.empty() && tree.kind != "sql" && !tree.kind.ends_with("row")) {
    if (std::string shorter = names.within(tree.text); shorter != tree.text)
      tree.readable = std::move(shorter);
  }
  for (Explanation& child : tree.children) shorten_names(child, names);
}

Explanation summary_of(const Explanation& triple) {
  if (std::ranges::any_of(triple.children, is_premise)) return summary_of_proof(triple);
  Explanation summary = heading_of(triple);
  std::size_t shown = 0;
  for (const Explanation& child : triple.children) {
    Explanation longer = summary;
    add_summary(child, longer);
    if (shown > 0 && child.kind != "note" &&
        (shown == max_alternatives || count_lines(longer) >= usual_lines))
      break;
    summary = std::move(longer);
    ++shown;
  }
  if (shown < triple.children.size())
    summary.add({"note", "--full shows " + count_of(triple.children.size() - shown, "more rule")});
  return summary;
}

}  // namespace rifd2rme
