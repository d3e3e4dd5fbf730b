#include "sparql/store/store.hpp"

namespace rifd2rme {
namespace {

constexpr FileFormat store_format{.name = "store",
                                  .application_id = 0x52325354,
                                  .version = 1,
                                  .settings = "PRAGMA journal_mode = WAL",
                                  .schema = R"(
      CREATE TABLE term (id INTEGER PRIMARY KEY, text TEXT NOT NULL UNIQUE);
      CREATE TABLE quad (s INTEGER, p INTEGER, o INTEGER, g INTEGER, PRIMARY KEY (s, p, o, g)) WITHOUT ROWID;
      CREATE INDEX quad_graph ON quad (g) WHERE g <> 0;
      CREATE TABLE place (series TEXT, number INTEGER);
      CREATE VIEW statement (line) AS
        SELECT s.text || ' ' || p.text || ' ' || o.text || coalesce(' ' || g.text, '') || ' .' FROM quad
        JOIN term s ON s.id = quad.s JOIN term p ON p.id = quad.p JOIN term o ON o.id = quad.o
        LEFT JOIN term g ON g.id = quad.g)"};

// A store's first changeset makes these, since that is quicker once its quads are there.
constexpr const char* create_indexes = R"(
  CREATE INDEX IF NOT EXISTS quad_pos ON quad (p, o, s);
  CREATE INDEX IF NOT EXISTS quad_osp ON quad (o, s, p))";

constexpr const char* remove_unused_terms = R"(
  DELETE FROM term WHERE id IN (SELECT id FROM released)
    AND NOT EXISTS (SELECT 1 FROM quad WHERE s = term.id) AND NOT EXISTS (SELECT 1 FROM quad WHERE p = term.id)
    AND NOT EXISTS (SELECT 1 FROM quad WHERE o = term.id)
    AND NOT EXISTS (SELECT 1 FROM quad WHERE g = term.id AND g <> 0);
  DELETE FROM released)";

SqliteConnection open_to_write(const std::string& path) {
  SqliteConnection file = open_store(path, true);
  file.execute(
      "PRAGMA cache_size = -48000; PRAGMA threads = 2; PRAGMA journal_size_limit = 4000000; CREATE "
      "TEMP TABLE released "
      "(id INTEGER PRIMARY KEY)");
  return file;
}

}  // namespace

SqliteConnection open_store(const std::string& path, bool may_write) {
  return open_own_file(path, store_format, may_write);
}

StoreWriter::StoreWriter(const std::string& path)
    : file_(open_to_write(path)),
      find_term_(file_, "SELECT id FROM term WHERE text = ?"),
      remove_quad_(file_, "DELETE FROM quad WHERE s = ? AND p = ? AND o = ? AND g = ?"),
      release_terms_(file_, "INSERT OR IGNORE INTO released VALUES (?), (?), (?), (?)") {}

std::optional<ChangesetId> StoreWriter::place() {
  SqliteStatement row(file_, "SELECT series, number FROM place");
  return place_ = row.step() ? std::optional(ChangesetId{
                                   row.text(0), static_cast<std::uint64_t>(row.integer(1))})
                             : std::nullopt;
}

void StoreWriter::begin() {
  const std::optional<ChangesetId> expected = place_;
  begin_writing(file_, "IMMEDIATE");
  if (place() != expected) throw Error(file_.name() + " is in use by another process");
  if (!expected) file_.execute("DROP INDEX IF EXISTS quad_pos; DROP INDEX IF EXISTS quad_osp");
}

std::int64_t StoreWriter::id_of(std::string_view term) {
  if (term.empty()) return 0;
  const std::int64_t id = find_term_.with(term).step() ? find_term_.integer(0) : -1;
  sqlite3_reset(find_term_.handle());
  return id;
}

void StoreWriter::write_additions() {
  if (additions_) additions_->write(file_);
  additions_.reset();
}

void StoreWriter::apply(Change change, const TermTexts& terms) {
  if (change == Change::addition) {
    QuadBatch& batch = additions_ ? *additions_ : additions_.emplace();
    batch.add(terms);
    if (batch.is_full()) write_additions();
    return;
  }
  write_additions();
  const std::initializer_list<SqliteStatement::Parameter> ids{id_of(terms[0]), id_of(terms[1]),
                                                              id_of(terms[2]), id_of(terms[3])};
  remove_quad_.with_all(ids).step();
  release_terms_.with_all(ids).step();
}

void StoreWriter::commit(const ChangesetId& id) {
  write_additions();
  file_.execute(create_indexes);
  file_.execute(remove_unused_terms);
  file_.execute("DELETE FROM place");
  SqliteStatement(file_, "INSERT INTO place VALUES (?, ?)")
      .with_all({id.series, static_cast<std::int64_t>(id.number)})
      .step();
  file_.execute("COMMIT");
  place_ = id;
}

}  // namespace rifd2rme
