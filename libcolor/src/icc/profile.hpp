// Profiles as lcms2 reads and writes them. All calls to lcms2 are in lcms.cpp.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "color/icc.hpp"
#include "colorimetry/spaces.hpp"
#include "model/fitted.hpp"
#include "tags/directory.hpp"

namespace color::detail {

// A profile open for reading. Each getter gives nothing where its tags are absent, and throws where they
// are damaged. The bytes must outlive it.
class Profile {
 public:
  explicit Profile(std::string_view bytes);

  [[nodiscard]] const TagDirectory& tags() const { return tags_; }

  // A text tag in English, or else in its first language.
  [[nodiscard]] std::string text(std::string_view signature) const;
  [[nodiscard]] std::optional<Xyz> xyz(std::string_view signature) const;
  [[nodiscard]] std::optional<Matrix> matrix(std::string_view signature) const;
  [[nodiscard]] std::optional<ToneResponse> curve(std::string_view signature) const;
  // The A2B table, into the connection space.
  [[nodiscard]] Light table() const;

  [[nodiscard]] std::string description() const;
  // White in cd/m2.
  [[nodiscard]] std::optional<double> luminance() const;
  // Columns of rXYZ, gXYZ and bXYZ.
  [[nodiscard]] std::optional<Matrix> colorants() const;
  [[nodiscard]] std::optional<std::array<ToneResponse, 3>> tone_response() const;
  // From the connection space to the display's own colours, given where the profile puts white.
  [[nodiscard]] Matrix to_display(const Xyz& connection_white) const;

 private:
  struct Opened;
  [[nodiscard]] const void* read(std::string_view signature) const;

  TagDirectory tags_;
  std::shared_ptr<Opened> opened_;
};

struct Text {
  std::string utf8;
  bool operator==(const Text&) const = default;
};

// An A2B or B2A tag: its stages in order, as 16-bit words.
struct ColourTable {
  using Curves = std::array<std::vector<std::uint16_t>, 3>;
  // Only a B2A has these two, and only in version 4 the first.
  std::optional<Curves> before_matrix{};
  std::optional<Matrix> matrix{};
  Curves input{};
  // Three words for each point. The last input changes fastest.
  std::size_t side = 0;
  std::vector<std::uint16_t> nodes{};
  Curves output{};
  bool operator==(const ColourTable&) const = default;
};

// A profile to be written.
struct Draft {
  // Raw bytes, or a value for lcms2 to encode. The vector holds a tone curve's entries.
  using Value = std::variant<std::string, Text, Xyz, Matrix, std::vector<std::uint16_t>, ColourTable>;
  struct Tag {
    std::string signature;
    Value value;
  };

  // 2 or 4.
  int version = 2;
  // The header of the profile whose tags are kept. Empty for a new RGB display profile.
  std::string header{};
  std::vector<Tag> tags{};

  [[nodiscard]] bool has(std::string_view signature) const;
  void set(std::string_view signature, Value value);
  void remove(std::string_view signature);
  // Equal tags are stored once, and the checksum is left unset.
  [[nodiscard]] std::string bytes() const;
};

// The 16 bytes of an MD5 sum.
std::string md5_of(std::string_view bytes);

}  // namespace color::detail
