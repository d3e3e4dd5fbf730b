// Locks the tables that are read, and tells whether the snapshot sees them whole.
//
// A snapshot does not cover TRUNCATE or an ALTER TABLE that rewrites: a snapshot from before one
// sees an empty table. A lock keeps those off, but the snapshot is older than our locks, since the
// catalogue had to be read to know what to lock. So once a table is locked, its rows in the
// catalogue, which the snapshot does cover, are compared with what the server knows of it now.
#pragma once

#include "database/postgresql/connection.hpp"

namespace rifd2rme {

struct LockedTable {
  std::string name;          ///< As SQL names it now.
  bool is_altered = false;   ///< Since the snapshot was taken.
  bool is_lockable = false;  ///< Whether LOCK TABLE takes it, which needs no snapshot.
  bool has_row_security = false;
};

/// Locks all that the queries read. One that fails for another reason than a lock is passed over.
void lock_what_is_read(const PostgresqlConnection& connection,
                       const std::vector<std::string>& queries);
/// The tables and views that the transaction has locked, also by way of a view or a function.
std::vector<LockedTable> locked_tables(const PostgresqlConnection& connection);
DatabaseError altered_since_snapshot(const LockedTable& table);

}  // namespace rifd2rme
