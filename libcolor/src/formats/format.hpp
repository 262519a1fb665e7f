// What a file format is to the library, and the list of them.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "color/calibration.hpp"
#include "color/formats.hpp"
#include "color/io.hpp"
#include "color/tags.hpp"

namespace color::detail {

// A file to read.
struct Document {
  Document() = default;
  // Throws for an empty file, and for a workbook.
  explicit Document(const File& file);

  std::string_view bytes;
  // Empty where the bytes are not text.
  std::string text;
  // In lower case. Used only where the content leaves the format ambiguous.
  std::string extension;
  // The file's name in lower case, without folder or extension.
  std::string stem;
};

// What a writer tells of its file's colours.
struct WrittenColours {
  std::optional<Lut3d> lut{};
  std::optional<ErrorStats> error{};
  std::vector<ColourPatch> examples{};
};

// A table to write, and what is known about it.
struct Output {
  const Table& table;
  const Calibration& calibration;
  const WriteOptions& options;
  FindingSink findings;
  // What the table samples.
  const Ramp& ramp;
  WrittenColours& colours;
};

// What becomes of a calibration's colour matrix in a file.
enum class MatrixUse {
  kNone,
  kInputsOwn,  // only that of an input profile stays, in its own tag
  kAsWindows,  // applied around sRGB's curve, or PQ, whatever the target
  kExact,      // a 3D LUT, which holds any mixing
};

// Where a table of some format has no effect, and what to do about that.
struct Scope {
  std::string_view message{};
  std::string_view remedy{};
};

// The tables that a format can hold, and what else it can do.
struct Shape {
  // 0 keeps the size of the input's own table, so that nothing is lost.
  std::size_t usual_points = 0;
  std::size_t least_points = 2;
  std::size_t most_points = kMaxEntries;
  // Uneven positions, and scale and offset.
  bool any_grid = false;
  // Values outside 0..1.
  bool any_value = false;
  // The size where usual_points is 0 and the curve is not a single table.
  std::size_t curve_points = 1024;
  // The depth that video levels are shifted to, where the format tells it.
  int video_bits = 8;
  // Whether only SDR mode loads it, and whether its files can say which signal they are for.
  bool sdr_only = false;
  bool records_signal = true;
  // Whether it holds integers of integer_bits().
  bool holds_integers = false;
  // Whether those are words in a memory, which have a layout.
  bool has_layout = false;
  MatrixUse matrix = MatrixUse::kNone;
  // An ICC profile, which has a name and a version.
  bool is_profile = false;
  // Source code, which is for one API and has a symbol.
  bool is_source = false;
  // GDI's words, which Windows requires to be near the identity.
  bool has_gdi_limit = false;
  // Hardware takes such a file as it stands, so a check must not resample it.
  bool is_ready_made = false;
  // The file is itself the output that a check assumes for it.
  bool names_output = false;
  // A mark in the file can ask its loader to squeeze the table to video levels.
  bool marks_video_levels = false;
  // False where Windows applies the file by itself, in HDR mode too.
  bool is_gamma_table = true;
  Scope scope{};
};

struct Format {
  std::string_view name;
  std::string_view extension;
  std::string_view summary;
  Shape shape;
  // Null where the format is only written.
  bool (*recognise)(const Document&);
  Ramp (*read)(const Document&, const ReadOptions&, FindingSink);
  std::string (*write)(const Output&);
  // A second extension that stands for it.
  std::string_view other_extension{};
  // In place of `read`, for a file that holds more than a ramp.
  Calibration (*read_whole)(const Document&) = nullptr;
};

// Every format, in the order in which files are tried against them: those with a signature before those
// known only by their shape. A new format is a file that defines its Format, and its name here.
#define COLOR_FORMATS                                                                                     \
  kIcc, kMhc2, kExr, kCube3d, kPng, kJson, kClf, kCal, kMem, kCsp, kSpi1d, kCube, kLut, kLg, kCsv, kDxgi, \
      kDrm, kBin, kGdi, kHeader
extern const Format COLOR_FORMATS;
// The rules that a `csv` with bits and a plain `header` follow.
extern const Format kIntegerCsv, kPlainHeader;

// The depth of an integer table: as given, else the output's, else 16.
inline int integer_bits(const WriteOptions& options) {
  if (options.bits != 0) return options.bits;
  return options.capabilities && options.capabilities->bits != 0 ? options.capabilities->bits : 16;
}
inline constexpr int kFewestIntegerBits = 6;

std::span<const Format* const> all_formats();
// Throws, listing the names, where there is none of that name.
const Format& format_named(std::string_view name);
// The format whose rules a table follows under those options: for a header that of its API, and for a csv the
// integer form where the depth allows.
const Format& rules_for(const WriteOptions& options);
// Null where no format has that name, such as an empty one.
const Format* find_format(std::string_view name);

// Null where none of them takes the document.
const Format* recognise(std::span<const Format* const> formats, const Document& document);

// The format's own reader, then the checks that hold for every format, and what the file says beside its
// ramp.
Calibration read_as(const Format& format, const Document& document, const ReadOptions& options,
                    FindingSink findings);

inline constexpr std::string_view kMadeBy = "Made by libcolor";
// "Signal: 2.2. Made by libcolor from panel.ti3; gamma 2.2", on one line and of bounded length. read_as()
// finds the signal in it again.
std::string provenance(const Calibration& calibration);

// provenance() as '#' comment lines of under 200 bytes: OpenColorIO's limit, and within Adobe's 250.
std::string provenance_comment(const Calibration& calibration);

// Copies a .cal's marks into the calibration.
void read_cal_marks(std::string_view text, Calibration& calibration);
// The signal that a JSON table names.
Signal read_json_signal(std::string_view text);
inline constexpr std::string_view kTvLevelsKeyword = "TV_OUTPUT_ENCODING";
// An Argyll calibration table, which .ti3 files hold too.
struct CgatsTable;
Ramp read_cal_table(const CgatsTable& table, FindingSink findings);
// From clf_chain.cpp, or clf_absent.cpp without pugixml.
Ramp read_clf(const Document& document, const ReadOptions& options, FindingSink findings);

}  // namespace color::detail
