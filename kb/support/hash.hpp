// Hashes that are the same on every machine and in every release.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace rifd2rme {

using WideHash = std::pair<std::uint64_t, std::uint64_t>;

/// XXH3, of 128 bits.
WideHash wide_hash(std::string_view bytes, std::uint64_t seed = 0);
/// The same as 32 hexadecimal digits.
std::string text_hash(std::string_view bytes);
/// 32 hexadecimal digits that nothing else has.
std::string random_name();

}  // namespace rifd2rme
