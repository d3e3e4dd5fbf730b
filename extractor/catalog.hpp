// Reads a database's schema from its catalogue.
#pragma once

#include "database/database.hpp"

namespace rifd2rme {

/// The chosen tables and views. A foreign key whose target is not among them is left out.
Schema read_schema(Database& database);

}  // namespace rifd2rme
