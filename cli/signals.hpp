// Ctrl-C, SIGTERM, SIGHUP and a closed pipe cancel the program's work.
#pragma once

#include "kb/support/cancellation.hpp"

namespace rifd2rme {

/// From now on, a signal cancels the work. Work that does not get to notice is ended two seconds
/// later.
void handle_signals();
/// The one that signals request.
Cancellation& signal_cancellation();
/// From now on, a first SIGINT or SIGTERM lets the round finish, and ends only a pause.
void let_rounds_finish();
/// Has the process end as SIGPIPE would have ended it.
void note_closed_pipe();
/// Ends the process by the signal that cancelled its work, if one did, as a shell expects.
void end_if_signalled();

}  // namespace rifd2rme
