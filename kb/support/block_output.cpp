#include "kb/support/block_output.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <chrono>
#include <new>
#include <thread>

#include "kb/support/byte_buffer.hpp"
#include "kb/support/text.hpp"
#include "kb/support/zstd_frame.hpp"

namespace rifd2rme {
namespace {

using namespace std::string_view_literals;

// RFC 1952, with no name and no time, so that the same statements give the same bytes.
constexpr std::string_view gzip_header = "\x1F\x8B\x08\x00\x00\x00\x00\x00\x00\x03"sv;
constexpr std::string_view last_deflate_block = "\x03\x00"sv;

/// Each block ends on a whole byte and refers to no other, so that blocks join in any order into
/// one gzip member. Some readers stop after the first of several members.
class Deflater {
 public:
  Deflater() {
    constexpr int quick = 3;
    if (deflateInit2(&stream_, quick, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
      throw std::bad_alloc();
  }
  Deflater(const Deflater&) = delete;
  Deflater& operator=(const Deflater&) = delete;
  ~Deflater() { deflateEnd(&stream_); }

  void compress(std::string_view block, ByteBuffer& out) {
    constexpr uInt step = 1U << 20U;
    deflateReset(&stream_);
    while (!block.empty() || stream_.avail_in != 0 || stream_.avail_out == 0) {
      if (stream_.avail_in == 0) {
        stream_.next_in = reinterpret_cast<const Bytef*>(block.data());
        stream_.avail_in = static_cast<uInt>(std::min<std::size_t>(block.size(), step));
        block.remove_prefix(stream_.avail_in);
      }
      stream_.next_out = reinterpret_cast<Bytef*>(out.reserve(step));
      stream_.avail_out = step;
      deflate(&stream_, Z_SYNC_FLUSH);
      out.commit(reinterpret_cast<const char*>(stream_.next_out));
    }
  }

 private:
  z_stream stream_{};
};

/// A block is written in about the time that it takes to wake a thread.
std::unique_lock<std::mutex> lock_without_sleeping(std::mutex& mutex) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
  while (!mutex.try_lock()) {
    if (std::chrono::steady_clock::now() > end) return std::unique_lock(mutex);
    std::this_thread::yield();
  }
  return {mutex, std::adopt_lock};
}

}  // namespace

Compression compression_of(const std::string& path) {
  const std::string name = ascii_lower(path);
  if (name.ends_with(".gz")) return Compression::gzip;
  return name.ends_with(".zst") || name.ends_with(".zstd") ? Compression::zstd : Compression::none;
}

void BlockCompressor::put(std::string_view bytes) {
  if (compression_ == Compression::gzip && size_ == 0) {
    put_(gzip_header);
    size_ = gzip_header.size();
  }
  put_(bytes);
  size_ += bytes.size();
}

void BlockCompressor::write(std::string_view block) {
  static thread_local ByteBuffer packed;
  packed.clear();
  uLong checksum = 0;
  if (compression_ == Compression::gzip) {
    static thread_local Deflater deflater;
    deflater.compress(block, packed);
    checksum = crc32_z(0, reinterpret_cast<const Bytef*>(block.data()), block.size());
  } else if (compression_ == Compression::zstd) {
    append_zstd_frame(block, packed);
  }
  const std::unique_lock lock = lock_without_sleeping(mutex_);
  put(compression_ == Compression::none ? block : packed.view());
  plain_size_ += block.size();
  if (compression_ == Compression::gzip)
    checksum_ = crc32_combine(checksum_, checksum, static_cast<z_off_t>(block.size()));
}

void BlockCompressor::finish() {
  if (compression_ == Compression::gzip) {
    std::string end(last_deflate_block);
    for (const std::uint64_t number : {checksum_, plain_size_}) {
      for (unsigned shift = 0; shift < 32; shift += 8) end += static_cast<char>(number >> shift);
    }
    put(end);
  }
  if (compression_ == Compression::zstd && size_ == 0) write("");
}

void BlockOutput::commit(bool durable) {
  blocks_.finish();
  file_.commit(durable);
}

}  // namespace rifd2rme
