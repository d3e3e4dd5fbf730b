#include "engine/syntax/layout.hpp"

#include <utility>

#include "kb/support/text.hpp"

namespace rifd2rme::syntax {
namespace {

/// Takes the layout's length from `room`, and tells whether there was enough.
bool fits(const Layout& layout, std::size_t& room) {
  const std::size_t own = layout.open.size() + layout.close.size() + layout.parts.size();
  if (layout.one_a_line || own > room) return false;
  room -= own;
  for (const Layout& part : layout.parts) {
    if (!fits(part, room)) return false;
  }
  return true;
}

void lay_out(const Layout& layout, std::size_t indent, std::size_t width, std::string& out) {
  const std::size_t column = out.size() - (out.rfind('\n') + 1);
  std::size_t room = column < width ? width - column : 0;
  if (layout.parts.empty() || fits(layout, room)) {
    out += replace_all(layout.on_one_line(), "\n", '\n' + std::string(indent, ' '));
    return;
  }
  out += layout.open;
  const bool hugs = layout.open.empty() || (layout.parts.size() == 1 && !layout.one_a_line);
  const std::size_t inner = hugs ? indent : indent + 2;
  for (const Layout& part : layout.parts) {
    const bool first = &part == layout.parts.data();
    if (!first && part.spaced) out += '\n';
    if (!first || !hugs) out.append("\n").append(inner, ' ');
    lay_out(part, inner, width, out);
  }
  if (layout.one_a_line && !layout.close.empty()) out.append("\n").append(indent, ' ');
  out += layout.close;
}

}  // namespace

Layout Layout::sequence(std::vector<Layout> parts, bool one_a_line) {
  return {.parts = std::move(parts), .one_a_line = one_a_line};
}

std::string Layout::on_one_line(std::string_view separator) const {
  std::string out = open;
  for (const Layout& part : parts) {
    if (&part != parts.data()) out += separator;
    out += part.on_one_line(separator);
  }
  return out + close;
}

std::string Layout::within(std::size_t width) const {
  std::string out;
  lay_out(*this, 0, width, out);
  return out + '\n';
}

}  // namespace rifd2rme::syntax
