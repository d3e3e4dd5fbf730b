// Gives memory back to the system.
#pragma once

namespace rifd2rme {

/// What one thread or stage has freed may otherwise lie idle while another takes more.
void release_free_memory();

}  // namespace rifd2rme
