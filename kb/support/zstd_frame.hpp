// Blocks of text as zstd frames, each with a checksum. A zstd file is any number of them.
#pragma once

#include <string>
#include <string_view>

#include "kb/support/byte_buffer.hpp"

namespace rifd2rme {

void append_zstd_frame(std::string_view block, ByteBuffer& out, int level = 3);

/// A quick frame, or nothing for no text.
std::string pack_text(std::string_view text);
/// Undoes `pack_text`. False if the frame is damaged.
bool unpack_text(std::string_view frame, ByteBuffer& text);

}  // namespace rifd2rme
