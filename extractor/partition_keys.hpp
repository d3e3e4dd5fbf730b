// Lifts the keys of partitions to the partitioned table. Before PostgreSQL 11 only partitions could
// have keys, and many schemas still keep them there.
#pragma once

#include <map>

#include "database/postgresql/connection.hpp"
#include "extractor/schema_builder.hpp"

namespace rifd2rme {

using PlacesByOid = std::map<std::string, SchemaBuilder::QualifiedName>;

/// `roots` are the oids of partitioned tables that are chosen. A key that cannot be lifted becomes
/// a caveat of its table.
void lift_partition_keys(const PostgresqlConnection& connection,
                         const std::vector<std::string>& roots, const PlacesByOid& places,
                         SchemaBuilder& builder);

}  // namespace rifd2rme
