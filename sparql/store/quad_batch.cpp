#include "sparql/store/quad_batch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Inserts many rows with each statement. `bind(statement, row, first)` binds the values of a row,
/// from the parameter `first` on.
template <typename Bind>
void insert_rows(const SqliteConnection& store, std::string_view table, std::size_t width,
                 std::size_t count, const Bind& bind) {
  constexpr std::size_t max_rows = 100;
  const std::string values = '(' + join(std::vector<std::string>(width, "?"), ", ") + ')';
  for (std::size_t done = 0; done < count;) {
    const std::size_t rows = std::min(max_rows, count - done);
    SqliteStatement insert(store, fmt::format("INSERT OR IGNORE INTO {} VALUES {}", table,
                                              join(std::vector(rows, values), ", ")));
    for (; count - done >= rows; done += rows) {
      sqlite3_reset(insert.handle());
      for (std::size_t row = 0; row < rows; ++row)
        bind(insert.handle(), done + row, static_cast<int>(1 + row * width));
      insert.step();
    }
  }
}

void bind_text(sqlite3_stmt* statement, int number, std::string_view text) {
  if (sqlite3_bind_text64(statement, number, text.data(), text.size(), SQLITE_STATIC,
                          SQLITE_UTF8) != SQLITE_OK)
    throw Error("a term is too long for the store: " + quote_briefly(text));
}

}  // namespace

QuadBatch::QuadBatch() : budget_({.memory = std::numeric_limits<std::size_t>::max() / 2}) {
  terms_.insert("");
}

void QuadBatch::add(const TermTexts& terms) {
  std::array<std::uint32_t, 4> quad =
      quads_.empty() ? std::array<std::uint32_t, 4>{} : quads_.back();
  for (std::size_t i = 0; i < quad.size(); ++i) {
    if (terms_[quad.at(i)] != terms.at(i))
      quad.at(i) = static_cast<std::uint32_t>(terms_.insert(terms.at(i)).first);
  }
  quads_.push_back(quad);
}

bool QuadBatch::is_full() const {
  constexpr std::size_t max_bytes_of_terms = std::size_t{64} << 20U;
  constexpr std::size_t max_quads = std::size_t{1} << 20U;
  return budget_.memory() - budget_.free_memory() > max_bytes_of_terms ||
         quads_.size() >= max_quads;
}

std::vector<std::int64_t> QuadBatch::write_terms(const SqliteConnection& store) const {
  std::vector<std::uint32_t> lacking(terms_.size() - 1);
  std::iota(lacking.begin(), lacking.end(), 1);
  std::ranges::sort(lacking, {}, [&](std::uint32_t number) { return terms_[number]; });

  // One look-up passes over all the terms that lie before the store's next one.
  std::vector<std::int64_t> ids(terms_.size());
  SqliteStatement next(store, "SELECT text, id FROM term WHERE text >= ? ORDER BY text LIMIT 1");
  for (auto own = lacking.begin(); own != lacking.end();) {
    sqlite3_reset(next.handle());
    bind_text(next.handle(), 1, terms_[*own]);
    if (!next.step()) break;
    while (own != lacking.end() && terms_[*own] < next.bytes(0)) ++own;
    if (own != lacking.end() && terms_[*own] == next.bytes(0)) ids[*own++] = next.integer(1);
  }
  sqlite3_reset(next.handle());
  std::erase_if(lacking, [&](std::uint32_t number) { return ids[number] != 0; });

  SqliteStatement last(store, "SELECT coalesce(max(id), 0) FROM term");
  std::int64_t id = last.step() ? last.integer(0) : 0;
  for (const std::uint32_t number : lacking) ids[number] = ++id;
  insert_rows(store, "term", 2, lacking.size(),
              [&](sqlite3_stmt* insert, std::size_t row, int first) {
                sqlite3_bind_int64(insert, first, ids[lacking[row]]);
                bind_text(insert, first + 1, terms_[lacking[row]]);
              });
  return ids;
}

void QuadBatch::write(const SqliteConnection& store) {
  const std::vector<std::int64_t> ids = write_terms(store);
  std::ranges::sort(quads_, {},
                    [&](const auto& quad) { return std::pair(ids[quad[0]], ids[quad[1]]); });
  insert_rows(store, "quad", 4, quads_.size(),
              [&](sqlite3_stmt* insert, std::size_t row, int first) {
                for (const std::uint32_t term : quads_[row])
                  sqlite3_bind_int64(insert, first++, ids[term]);
              });
}

}  // namespace rifd2rme
