#include "cli/signals.hpp"

#include <semaphore.h>
#include <unistd.h>

#include <csignal>
#include <thread>

namespace rifd2rme {
namespace {

std::atomic<int> ending_signal = 0;
std::atomic<bool> spares_a_round = false;
sem_t signal_came;

void on_signal(int number, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

extern "C" void end_now(int /*signal*/) {
  end_if_signalled();
  alarm(2);  // The cancellation is delayed.
}

/// Unlike SIG_IGN, this is not passed on to other programs.
extern "C" void let_the_write_fail(int /*signal*/) {}

extern "C" void note_signal(int number) {
  if (spares_a_round && number != SIGHUP && !signal_cancellation().are_pauses_ended()) {
    signal_cancellation().end_pauses();
    return;
  }
  if (int none = 0; !ending_signal.compare_exchange_strong(none, number)) return;
  signal_cancellation().request();
  sem_post(&signal_came);
  on_signal(SIGALRM, end_now);
  alarm(2);
}

/// A signal handler may not talk to a server, so a thread does that for it.
void start_cancelling_thread() try {
  std::thread([] {
    while (sem_wait(&signal_came) != 0) continue;
    signal_cancellation().cancel();
  }).detach();
} catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): the alarm then ends a wait
}

}  // namespace

// It is never destroyed, since the thread that cancels outlives `main`.
Cancellation& signal_cancellation() {
  static auto* const cancellation = new Cancellation;
  return *cancellation;
}

void handle_signals() {
  signal_cancellation();
  sem_init(&signal_came, 0, 0);
  start_cancelling_thread();
  // What the caller has us ignore, as nohup does, stays ignored.
  const auto unless_ignored = [](int number, void (*handler)(int)) {
    struct sigaction before{};
    if (sigaction(number, nullptr, &before) == 0 && before.sa_handler != SIG_IGN)
      on_signal(number, handler);
  };
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) unless_ignored(number, note_signal);
  for (const int number : {SIGPIPE, SIGXFSZ}) unless_ignored(number, let_the_write_fail);
}

void let_rounds_finish() {
  spares_a_round = true;
  for (const int number : {SIGINT, SIGTERM}) on_signal(number, note_signal);
}

void note_closed_pipe() {
  int none = 0;
  ending_signal.compare_exchange_strong(none, SIGPIPE);
  signal_cancellation().request();
}

void end_if_signalled() {
  if (!signal_cancellation().is_due()) return;
  on_signal(ending_signal, SIG_DFL);
  kill(getpid(), ending_signal);
}

}  // namespace rifd2rme
