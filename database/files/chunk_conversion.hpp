// Turns the chunks of a file into rows on several threads, and keeps their order.
#pragma once

#include "database/files/row_store.hpp"
#include "database/files/text_stream.hpp"

namespace rifd2rme {

using ChunkConverter = std::function<void(TextChunk&, RowBlock&)>;

/// Each thread calls `make_converter` once. Of several errors, the first in the file is thrown.
void convert_chunks(TextStream& stream, const TextStream::Cutter& cut,
                    const std::function<ChunkConverter()>& make_converter, std::size_t threads,
                    RowStore& rows);

}  // namespace rifd2rme
