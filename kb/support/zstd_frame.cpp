#include "kb/support/zstd_frame.hpp"

#include <zstd.h>

#include <new>

#include "kb/support/handle.hpp"

namespace rifd2rme {

void append_zstd_frame(std::string_view block, ByteBuffer& out, int level) {
  static thread_local const Handle<ZSTD_CCtx, ZSTD_freeCCtx> context(ZSTD_createCCtx());
  if (!context) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, level);
  const std::size_t room = ZSTD_compressBound(block.size());
  char* start = out.reserve(room);
  const std::size_t size = ZSTD_compress2(context.get(), start, room, block.data(), block.size());
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  out.commit(start + size);
}

std::string pack_text(std::string_view text) {
  static thread_local ByteBuffer frame;
  frame.clear();
  if (!text.empty()) append_zstd_frame(text, frame, 1);
  return std::string(frame.view());
}

bool unpack_text(std::string_view frame, ByteBuffer& text) {
  static thread_local const Handle<ZSTD_DCtx, ZSTD_freeDCtx> context(ZSTD_createDCtx());
  // No frame stands for more than this many times its own size.
  constexpr std::size_t greatest_ratio = 1U << 16U;
  text.clear();
  if (frame.empty()) return true;
  const unsigned long long size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  if (!context || size / greatest_ratio > frame.size()) return false;
  char* start = text.reserve(size);
  if (ZSTD_decompressDCtx(context.get(), start, size, frame.data(), frame.size()) != size)
    return false;
  text.commit(start + size);
  return true;
}

}  // namespace rifd2rme
