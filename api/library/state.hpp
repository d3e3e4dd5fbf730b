// What a session of the installed header holds, and how its calls reach the inner session.
#pragma once

#include "api/rifd2rme.hpp"
#include "api/session.hpp"

namespace rifd2rme::api {

// GCC warns that the members' types are hidden while `Session` is exported. No user sees this type.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wattributes"
struct Session::State {
  Job job;
  Cancellation cancellation;
  rifd2rme::Progress progress;
  std::vector<Message> warnings;

  SessionOptions options_of(const Job& given);
  /// Does the work, keeps its warnings, and turns its errors into those of the header.
  void run(const std::function<void(Diagnostics&)>& work);
  /// The same, with the mapping loaded.
  void use_session(const std::function<void(rifd2rme::Session&)>& work);
  /// The same for work that gives a result.
  template <typename Work>
  auto with_session(const Work& work) {
    std::invoke_result_t<Work, rifd2rme::Session&> result{};
    use_session([&](rifd2rme::Session& session) { result = work(session); });
    return result;
  }
};
#pragma GCC diagnostic pop

}  // namespace rifd2rme::api
