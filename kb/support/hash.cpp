#include "kb/support/hash.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <random>

namespace rifd2rme {

WideHash wide_hash(std::string_view bytes, std::uint64_t seed) {
  const XXH128_hash_t hash = XXH3_128bits_withSeed(bytes.data(), bytes.size(), seed);
  return {hash.high64, hash.low64};
}

std::string text_hash(std::string_view bytes) {
  const WideHash hash = wide_hash(bytes);
  return fmt::format("{:016x}{:016x}", hash.first, hash.second);
}

std::string random_name() {
  std::random_device random;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

}  // namespace rifd2rme
