#include "kb/support/build_identity.hpp"

#include <link.h>

#include <algorithm>
#include <cstring>
#include <span>

#include "kb/support/hash.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string build_id_among(std::string_view notes) {
  const auto padded = [](std::size_t size) { return (size + 3) / 4 * 4; };
  for (ElfW(Nhdr) note{}; notes.size() >= sizeof note;) {
    std::memcpy(&note, notes.data(), sizeof note);
    const std::size_t start = std::min(sizeof note + padded(note.n_namesz), notes.size());
    if (note.n_type == NT_GNU_BUILD_ID && notes.substr(sizeof note).starts_with("GNU"))
      return std::string(notes.substr(start, note.n_descsz));
    notes.remove_prefix(std::min(start + padded(note.n_descsz), notes.size()));
  }
  return "";
}

int find_own_build_id(dl_phdr_info* object, std::size_t /*size*/, void* found) {
  const std::span segments(object->dlpi_phdr, object->dlpi_phnum);
  const auto holds_this_code = [&](const ElfW(Phdr) & segment) {
    const auto offset =
        reinterpret_cast<ElfW(Addr)>(&find_own_build_id) - object->dlpi_addr - segment.p_vaddr;
    return segment.p_type == PT_LOAD && offset < segment.p_memsz;
  };
  if (std::ranges::none_of(segments, holds_this_code)) return 0;
  for (const ElfW(Phdr) & segment : segments) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
    const auto* start = reinterpret_cast<const char*>(object->dlpi_addr + segment.p_vaddr);
    if (segment.p_type == PT_NOTE)
      append_hex(*static_cast<std::string*>(found), build_id_among({start, segment.p_memsz}));
  }
  return 1;
}

}  // namespace

// The running program's file would not do: that may be Python, and stay the same through an
// upgrade.
const std::string& build_identity() {
  static const std::string identity = [] {
    std::string found;
    dl_iterate_phdr(find_own_build_id, &found);
    return found.empty() ? random_name() : found;
  }();
  return identity;
}

}  // namespace rifd2rme
