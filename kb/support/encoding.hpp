// Between the bytes of a text file, as people save it, and UTF-8 with plain line feeds.
#pragma once

#include <string>
#include <string_view>

#include "kb/support/source.hpp"

namespace rifd2rme {

/// Goes by a byte-order mark, an XML declaration, or a comment such as `coding: latin1` in the
/// first two lines, and else takes UTF-8. Where all lines end in CRLF, or all in CR, those become
/// LF.
Source decode_source(std::string name, std::string bytes);

/// The kind of UTF-16 or UTF-32 that a file which starts so is in, or else nothing.
std::string wide_encoding(std::string_view bytes);

/// Whether a file that starts so has to be decoded before it can be read line by line.
bool needs_decoding(std::string_view start);

/// The bytes for a file's new text: with the mark and the line ends that its old bytes have, and
/// else in the encoding that the text declares.
std::string encode_like(const std::string& old_bytes, std::string_view text);

}  // namespace rifd2rme
