// The entry for libFuzzer. RIFD2RME_FUZZ_TARGET names the target.
#include <cstdint>
#include <cstdlib>

#include "kb/support/confinement.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/workspace.hpp"

// A mapping may name any file.
// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
  rifd2rme::confine_reading(
      {rifd2rme::test::source_folder() / "samples", std::filesystem::temp_directory_path()});
  return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  static const char* const chosen = std::getenv("RIFD2RME_FUZZ_TARGET");
  rifd2rme::fuzz::run_target(chosen == nullptr ? "presentation" : chosen,
                             {reinterpret_cast<const char*>(bytes), size});
  return 0;
}
