#include "kb/support/interruption.hpp"

#include <semaphore.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <mutex>
#include <set>
#include <thread>

namespace rifd2rme {
namespace {

std::atomic<int> ending_signal = 0;
std::atomic<bool> spares_a_round = false;
std::atomic<bool> is_last_round = false;
std::atomic<int> delays = 0;
std::atomic<bool> handles_signals = false;
sem_t signal_came;

/// The calls that an interruption cancels. It is never destroyed, since its thread outlives `main`.
struct Cancellations {
  std::mutex mutex;
  std::set<const std::function<void()>*> waiting;

  static Cancellations& all() {
    static Cancellations* const instance = [] {
      auto* made = new Cancellations;
      std::thread(&Cancellations::watch, made).detach();
      return made;
    }();
    return *instance;
  }

  // A server ignores a cancellation that arrives before the query, so one is not enough.
  [[noreturn]] void watch() {
    while (sem_wait(&signal_came) != 0) continue;
    for (;; std::this_thread::sleep_for(std::chrono::milliseconds(100))) {
      const std::scoped_lock lock(mutex);
      for (const std::function<void()>* cancel : waiting) {
        if (is_interrupted()) (*cancel)();
      }
    }
  }
};

void on_signal(int number, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

extern "C" void end_now(int /*signal*/) {
  end_if_interrupted();
  alarm(2);  // The interruption is delayed.
}

/// Unlike SIG_IGN, this is not passed on to other programs.
extern "C" void let_the_write_fail(int /*signal*/) {}

extern "C" void note_signal(int number) {
  if (!is_last_round.exchange(true) && spares_a_round && number != SIGHUP) return;
  if (ending_signal.exchange(number) != 0) return;
  sem_post(&signal_came);
  on_signal(SIGALRM, end_now);
  alarm(2);
}

}  // namespace

void handle_interruptions() {
  sem_init(&signal_came, 0, 0);
  handles_signals = true;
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

bool is_interrupted() { return ending_signal.load(std::memory_order_relaxed) != 0 && delays == 0; }

void stop_if_interrupted() {
  if (is_interrupted()) throw Interrupted();
}

void stop_at_closed_pipe() {
  int none = 0;
  ending_signal.compare_exchange_strong(none, SIGPIPE);
  throw Interrupted();
}

bool pause_unless_interrupted(std::chrono::duration<double> pause) {
  const std::chrono::duration<double> step(0.05);
  for (auto left = pause; left.count() > 0 && !is_last_round; left -= step)
    std::this_thread::sleep_for(std::min(left, step));
  return !is_last_round;
}

CancelOnInterruption::CancelOnInterruption(std::function<void()> cancel)
    : cancel_(std::move(cancel)) {
  if (!handles_signals) return;
  const std::scoped_lock lock(Cancellations::all().mutex);
  Cancellations::all().waiting.insert(&cancel_);
}

CancelOnInterruption::~CancelOnInterruption() {
  if (!handles_signals) return;
  const std::scoped_lock lock(Cancellations::all().mutex);
  Cancellations::all().waiting.erase(&cancel_);
}

DelayedInterruption::DelayedInterruption() { ++delays; }

DelayedInterruption::~DelayedInterruption() { --delays; }

void end_if_interrupted() {
  if (!is_interrupted()) return;
  on_signal(ending_signal, SIG_DFL);
  kill(getpid(), ending_signal);
}

}  // namespace rifd2rme
