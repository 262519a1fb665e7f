// The tags in which profilers keep the readings that they made a profile from.
#include "tags/embedded.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <array>
#include <memory>

#include "base/bytes.hpp"
#include "base/cgats.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "tags/directory.hpp"

namespace color::detail {
namespace {

std::string inflate_all(std::string_view packed) {
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 32) != Z_OK) throw std::bad_alloc();  // zlib or gzip
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
  std::vector<Bytef> input(packed.begin(), packed.end());
  stream.next_in = input.data();
  stream.avail_in = static_cast<uInt>(input.size());
  std::string text;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    std::array<Bytef, 32'768> block;
    stream.next_out = block.data();
    stream.avail_out = static_cast<uInt>(block.size());
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      throw Error("the compressed readings are damaged", kExportAgain, "tag CxF");
    text.append(reinterpret_cast<const char*>(block.data()), block.size() - stream.avail_out);
    require_within(text.size(), kMaxFileBytes, "bytes (64 MiB) after decompression");
  }
  return text;
}

std::string content_of_tag(std::string_view tag) {
  const std::string_view body = tag.substr(std::min<std::size_t>(8, tag.size()));
  // Some versions put a flag word before the compressed stream.
  if (tag.starts_with("ZXML") || tag.starts_with("zxml") || tag.starts_with("zut8")) {
    return inflate_all(body.starts_with('\0') ? body.substr(std::min<std::size_t>(4, body.size())) : body);
  }
  return std::string(body.substr(0, body.find('\0')));
}

}  // namespace

bool is_cxf(std::string_view text) {
  return trim(text).starts_with('<') && text.substr(0, 4096).find("CxF") != std::string_view::npos;
}

std::string tag_of_pass(std::size_t pass) {
  require_within(pass + 1, 999, "passes of readings in a profile");
  return pass == 0 ? "targ" : fmt::format("t{:03}", pass + 1);
}

std::optional<Embedded> embedded_readings(std::string_view profile, std::size_t pass) {
  const TagDirectory directory(profile);
  std::vector<std::string> signatures{tag_of_pass(pass)};
  if (pass == 0) signatures.insert(signatures.end(), {"CxF ", "CIED", "DevD"});
  for (const std::string& signature : signatures) {
    const auto tag = directory.find(signature);
    auto text = tag ? plain_text(content_of_tag(*tag)) : std::nullopt;
    // A targ may hold just the name of a standard chart.
    if (text && (is_cgats(*text) || is_cxf(*text)))
      return Embedded{std::string(trim(signature)), std::move(*text)};
  }
  return std::nullopt;
}

std::uint32_t crc32_of(std::string_view bytes) {
  return static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

}  // namespace color::detail
