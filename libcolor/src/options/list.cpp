// Every option, once. loader_options.cpp has those of `color-core`, and job_options.cpp those of batch and
// measure. recipe/applicability.cpp says where each applies.
#include <algorithm>
#include <iterator>

#include "formats/format.hpp"
#include "model/statistics.hpp"
#include "options/data.hpp"
#include "signal/target.hpp"
#include "verdict/limits.hpp"

namespace color {
namespace detail {
namespace {

using Options = std::vector<Option>;

std::string grid_text(const std::optional<Grid>& grid) {
  return grid ? fmt::format("{}", fmt::join(grid->positions(), " ")) : "";
}

std::string levels_text(const std::optional<LevelRange>& range) {
  return range ? fmt::format("{}..{}", range->black, range->white) : "";
}

std::string white_text(const std::optional<Chromaticity>& white) {
  return white ? fmt::format("{},{};", white->x, white->y) : "";
}

std::string primaries_text(const std::optional<Primaries>& corners) {
  return corners ? white_text((*corners)[0]) + white_text((*corners)[1]) + white_text((*corners)[2]) : "";
}

std::string loaded_text(const SettingsData& data) {
  std::string text = data.recipe.loaded_by_stem;
  for (const std::optional<Mixing>& mixing : data.recipe.loaded_mixing) {
    for (const Rgb& row : mixing.value_or(Mixing{}).rows) text += fmt::format("{} ", fmt::join(row, " "));
    text += primaries_text(mixing.value_or(Mixing{}).gamut);
    for (std::size_t i = 0; i < 256 && mixing && mixing->map; ++i)
      text += fmt::format("{} ", fmt::join(mixing->map(spread_colour(i)), " "));
  }
  for (const Ramp& ramp : data.recipe.loaded) {
    for (int i = 0; i <= 1023; ++i)
      text += fmt::format("{} {} {} ", ramp[0](i / 1023.0), ramp[1](i / 1023.0), ramp[2](i / 1023.0));
  }
  return text;
}

std::string like_text(const SettingsData& data) {
  const auto& known = data.recipe.fit.like;
  if (!known || !known->model.evidence) return "";
  std::string text;
  for (const Reading& row : known->model.evidence->readings.rows)
    text += fmt::format("{} {} ", fmt::join(row.level, " "), fmt::join(row.xyz, " "));
  for (int i = 0; i <= 255; ++i)
    text += fmt::format("{} ",
                        fmt::join(with_ramp(known->model, {}).light({i / 255.0, i / 255.0, i / 255.0}), " "));
  return text;
}

std::string capabilities_text(const SettingsData& data) {
  const auto& output = data.destination.output.capabilities;
  if (!output) return "";
  std::string text =
      fmt::format("{} {} {} {} {} {} {}", grid_text(output->grid), output->min, output->max,
                  output->scale_and_offset, output->bits, output->never_falls, output->input_bits);
  for (const RefusalRule rule : output->refusal_rules) text += " " + as_text(rule);
  return text;
}

std::string specification_text(const SettingsData& data) {
  if (!data.recipe.specification) return "";
  std::string text = "limits";
  for (const Limit& limit : data.recipe.specification->limits)
    text += fmt::format(";{} {} {}", figure_in_words(limit), as_text(limit.min), as_text(limit.max));
  return text;
}

Options input_options() {
  constexpr OptionGroup kGroup{"Input"};
  return {
      {"input_caps", kGroup.group, "NAME_OR_FILE",
       "The capabilities that a dxgi, bin or mem file was made for, where one is read",
       [](SettingsData& data, const OptionValue& given) { data.input_caps = text_of(given); },
       [](const SettingsData& data) {
         return grid_text(data.recipe.read.dxgi_grid) + ";" + grid_text(data.recipe.read.likely_dxgi_grid);
       }},
      kGroup.integer<int>("input_bits", COLOR_FIELD(recipe.read.bin_bits), kFewestIntegerBits, 16,
                          "The depth of a bin file's numbers, where one is read"),
      {"columns", kGroup.group, "NAME,NAME,...",
       "What a table's columns hold, in order: level, R, G, B, X, Y, Z, x, y, or - to skip one",
       [](SettingsData& data, const OptionValue& given) {
         data.recipe.readings.columns = parse_columns(text_of(given));
       },
       [](const SettingsData& data) {
         return fmt::format("{}", fmt::join(data.recipe.readings.columns, ","));
       }},
      {"levels", kGroup.group, "BLACK..WHITE", "The scale of the readings' levels, such as 0..255",
       [](SettingsData& data, const OptionValue& given) {
         data.recipe.readings.levels = parse_levels(text_of(given, ".."));
       },
       [](const SettingsData& data) {
         return levels_text(data.recipe.readings.levels) + ";" +
                levels_text(data.recipe.readings.likely_levels);
       }},
      kGroup.number("white_luminance", "CD_M2", COLOR_FIELD(recipe.readings.white_luminance), 1e-3, 1e6,
                    "The display's white, where the input holds only relative luminance"),
      {"loaded", kGroup.group, "FILE",
       "The calibration that readings were taken through, where they do not hold it; `none` for a bare pass",
       [](SettingsData& data, const OptionValue& given) { data.loaded.push_back(text_of(given)); },
       loaded_text, true},
      kGroup.choice<Model>("model", "auto|power|srgb|gog|spline", COLOR_FIELD(recipe.fit.model),
                           "The form of curve to fit to readings"),
      {"correction", kGroup.group, "FILE",
       "A .ccmx, which corrects the colorimeter's readings for this kind of display",
       [](SettingsData& data, const OptionValue& given) { data.correction = text_of(given); },
       [](const SettingsData& data) { return data.recipe.readings.correction.value_or(File{}).bytes; }},
      {"like", kGroup.group, "READINGS", "A fully measured unit of the same model, so that 6 greys will do",
       [](SettingsData& data, const OptionValue& given) { data.like = text_of(given); }, like_text},
      kGroup.number("black", "CD_M2", COLOR_FIELD(recipe.black), 0, 1e6,
                    "The display's black, where the input hides it or cannot measure it"),
      {"primaries", kGroup.group, "X,Y,...",
       "The display's own: a name such as p3, or the x,y of red, green, blue and perhaps white",
       [](SettingsData& data, const OptionValue& given) {
         data.recipe.primaries = primaries_in(given, true);
       },
       [](const SettingsData& data) {
         const auto& stated = data.recipe.primaries;
         return stated ? primaries_text(stated->primaries) + white_text(stated->white) : "";
       }},
      kGroup.flag("embedded", COLOR_FIELD(recipe.embedded_readings),
                  "Fit the readings in a profile, instead of using its description"),
  };
}

Options target_options() {
  constexpr OptionGroup kGroup{"Target"};
  constexpr OptionGroup kSdr{"SDR in HDR"};
  return {
      {"target", kGroup.group, "T", "A gamma such as 2.2, or srgb, bt1886, lstar, gsdf, pq or linear",
       [](SettingsData& data, const OptionValue& given) {
         data.target.tone = parse_tone(text_of(given));
         data.has_tone = true;
       },
       [](const SettingsData& data) {
         if (const auto& sdr = data.recipe.sdr_in_hdr)
           return fmt::format("SDR {} {}", sdr->gamma, as_text(sdr->black));
         return data.recipe.target
                    ? fmt::format("{} {}", tone_name(data.target.tone), data.target.tone.exponent)
                    : "";
       }},
      {"target_of", kGroup.group, "FILE",
       "The target that a profile was made for, or what another display's profile or readings show",
       [](SettingsData& data, const OptionValue& given) {
         data.target_of = text_of(given);
         data.given.emplace_back("target");
       },
       [](const SettingsData& data) {
         return (data.target.greys.empty() ? "" : record_of(data.target)) +
                as_text(data.target.ambient_is_old);
       }},
      {"white", kGroup.group, "W", "native (the default), D65, D50, a temperature such as 6500K, or x,y",
       [](SettingsData& data, const OptionValue& given) { data.target.white = parse_white(text_of(given)); },
       [](const SettingsData& data) { return white_text(data.target.white); }},
      kGroup.number("luminance", "CD_M2", COLOR_FIELD(target.luminance), 1e-3, 1e6, "Lowers white to this"),
      kGroup.number("target_black", "CD_M2", COLOR_FIELD(target.black), 0, 1e6, "Raises black to this"),
      kGroup.flag("absolute", COLOR_FIELD(target.absolute),
                  "Aims at the curve's own light, as if black were 0; greys darker than the display's black "
                  "are lost"),
      kGroup.number("black_offset", "0..1", COLOR_FIELD(target.black_offset), 0, 1,
                    "Blends the handling of black toward BT.1886's"),
      kGroup.integer<int>("neutral_from", COLOR_FIELD(target.neutral_from), 0, 255,
                          "Holds white's x,y from this 8-bit code up, whatever black's colour"),
      kGroup.number("ambient", "CD_M2", COLOR_FIELD(target.ambient), 0, 1000,
                    "Room light that the screen reflects, for gsdf and for limits"),
      {"gamut", kGroup.group, "G",
       "Holds colours to srgb, rec709, p3, adobe-rgb, bt2020, or the x,y of red, green and blue; or native",
       [](SettingsData& data, const OptionValue& given) {
         data.recipe.gamut = named_gamut(given);
         data.target.gamut =
             data.recipe.gamut ? gamut_primaries(*data.recipe.gamut) : primaries_in(given, false).primaries;
       },
       [](const SettingsData& data) {
         return as_text(data.recipe.gamut) + primaries_text(data.target.gamut);
       }},
      kSdr.number("sdr_white", "CD_M2", COLOR_FIELD(sdr.white), 1, 10000,
                  "The white of SDR content in HDR mode"),
      kSdr.parsed(
          "slider", "N", COLOR_FIELD(sdr.white),
          [](const OptionValue& given) { return sdr_white_of_slider(number_of(given, 0, 100)); },
          "SDR's white, as the number on Windows' slider for SDR content brightness"),
      kSdr.flag("hard", COLOR_FIELD(sdr.hard), "The gamma all the way to SDR white, instead of fading out"),
  };
}

Options output_options() {
  constexpr OptionGroup kTable{"Output"};
  constexpr OptionGroup kFile{"File"};
  constexpr OptionGroup kHardware{"Hardware"};
  return {
      kTable.parsed(
          "format", "F", COLOR_FIELD(destination.output.format),
          [](const OptionValue& given) { return format_named(text_of(given)).name; },
          "One of `gammalut formats`"),
      kTable.integer<std::size_t>("points", COLOR_FIELD(destination.output.points), 2,
                                  static_cast<int>(kMaxEntries), "Evenly spaced control points"),
      {"caps", kTable.group, "NAME_OR_FILE",
       "The output's capabilities: a name from `gammalut formats`, or a JSON file",
       [](SettingsData& data, const OptionValue& given) { data.caps = text_of(given); }, capabilities_text},
      kTable.flag("optimize", COLOR_FIELD(destination.output.optimize),
                  "Solve for the heights with the least error between control points"),
      {"bits", kTable.group, "N",
       "The bits that reach the display. Also the depth of mem, bin, csv and a plain header, from 6 to 16",
       [](SettingsData& data, const OptionValue& given) {
         data.destination.bits = data.destination.output.bits = integer_of(given, 1, 16);
       },
       [](const SettingsData& data) { return as_text(data.destination.output.bits); }},
      kFile.choice<HeaderApi>("api", "dxgi|gdi|plain", COLOR_FIELD(destination.output.header_api),
                              "The API that a header is for; plain is an array of whole numbers"),
      kFile.choice<WordLayout>(
          "layout", "planar|interleaved|packed", COLOR_FIELD(destination.output.layout),
          "For mem, bin and a plain header: channel after channel, in turn, or in one word"),
      kTable.flag("keep_lit", COLOR_FIELD(destination.output.keep_lit),
                  "For whole numbers, as LEDs need them: only input 0 is dark"),
      kFile.text("symbol", "NAME", COLOR_FIELD(destination.output.symbol), "The C name of a header's table"),
      kFile.parsed(
          "icc_version", "2|4", COLOR_FIELD(destination.output.icc_version),
          [](const OptionValue& given) { return index_among("2|4", given) == 0 ? 2 : 4; },
          "The version of a new profile (default 2)"),
      kFile.choice<IccTables>(
          "icc_tables", "auto|yes|no", COLOR_FIELD(destination.output.icc_tables),
          "Whether a new profile has colour tables; auto adds them where a matrix is visibly off"),
      kFile.text("description", "TEXT", COLOR_FIELD(destination.output.description),
                 "A profile's name, which desktops list (default: the monitor and the target)"),
      kFile.number("peak_luminance", "CD_M2", COLOR_FIELD(destination.output.peak_luminance), 1e-3, 32767,
                   "For mhc2: the display's highest luminance, as Windows is told it (default: the input's)"),
      kFile.flag("bare", COLOR_FIELD(destination.output.bare),
                 "For icc: describe the display with no table loaded, and write no calibration"),
      kHardware.choice<Surface>("surface", "8|10|xr-bias|fp16", COLOR_FIELD(destination.surface),
                                "What the frame buffer holds"),
      kHardware.flag("truncate", COLOR_FIELD(destination.truncates),
                     "The driver drops low bits instead of rounding"),
  };
}

Options judging_options() {
  constexpr OptionGroup kCheck{"Tolerances"};
  constexpr OptionGroup kVerify{"Verifying"};
  constexpr OptionGroup kPanel{"Limits"};
  constexpr OptionGroup kMeasure{"Measuring"};
  return {
      {"spec", "Specification", "FILE.toml", "Judge by your own limits, instead of the usual tolerances",
       [](SettingsData& data, const OptionValue& given) { data.specification = text_of(given); },
       specification_text},
      kCheck.parsed(
          "max_error", "STEPS", COLOR_FIELD(destination.max_error),
          [](const OptionValue& given) { return number_of(given, 0, 1e9) / 65535; },
          "Fail where what is drawn is more 16-bit steps than this from the curve"),
      kCheck.integer<std::size_t>("min_levels", COLOR_FIELD(destination.min_levels), 1, 65536,
                                  "Fail where fewer levels survive in a channel"),
      kVerify.number("max_mean", "DE", COLOR_FIELD(tolerances.mean), 0, 1000,
                     "The highest mean dE2000 that passes (default 1.5); for pq, dE ITP (4.5)"),
      kVerify.number("max_peak", "DE", COLOR_FIELD(tolerances.max), 0, 1000,
                     "The highest single dE2000 that passes (default 4); for pq, dE ITP (12)"),
      kVerify.parsed(
          "max_contrast", "PERCENT", COLOR_FIELD(tolerances.contrast),
          [](const OptionValue& given) { return number_of(given, 0, 1e6) / 100; },
          "For gsdf: the contrast response's tolerance (default 10)"),
      kPanel.number("min_luminance", "CD_M2", COLOR_FIELD(limits.min_luminance), 0, 1e6,
                    "Reject a panel whose white is dimmer, with its table loaded"),
      kPanel.number("min_contrast", "RATIO", COLOR_FIELD(limits.min_contrast), 1, 1e9,
                    "Reject a panel with less contrast, such as 800 for 800:1"),
      kPanel.parsed(
          "max_light_given_up", "PERCENT", COLOR_FIELD(limits.max_light_given_up),
          [](const OptionValue& given) { return number_of(given, 0, 100) / 100; },
          "Reject a panel whose table gives up more of its light"),
      kPanel.number("max_grey_error", "DE", COLOR_FIELD(limits.max_grey_error), 0, 1000,
                    "Reject a panel whose greys stay further off on average, in dE2000; for pq, dE ITP"),
      kMeasure.integer<std::size_t>("patches", COLOR_FIELD(refine.patches), 5, 100'000,
                                    "The most patches in a chart: 12 or more (default 60)"),
      kMeasure.integer<std::size_t>("budget", COLOR_FIELD(refine.budget), 12, 1'000'000,
                                    "The most readings in all passes (default 150)"),
      kMeasure.number("tolerance", "DE", COLOR_FIELD(refine.tolerance), 0, 1000,
                      "Stop once the greys are this near the target (default 0.3)"),
      kMeasure.parsed(
          "photometer", "", COLOR_FIELD(refine.has_chromaticity),
          [](const OptionValue& given) { return !truth_of(given); }, "The meter reads luminance alone"),
  };
}

}  // namespace

std::string settings_key(const Recipe& recipe, const WriteOptions& output) {
  SettingsData data;
  data.recipe = recipe;
  data.destination.output = output;
  data.target = recipe.target.value_or(Target{});
  data.sdr = recipe.sdr_in_hdr.value_or(SdrInHdr{});
  // An ambient light of 0 that was given overrules a log's own.
  std::string key = COLOR_VERSION + as_text(recipe.readings.ambient);
  for (const Option& each : all_options()) key += fmt::format("\n{}={}", option(each.name), each.show(data));
  return key;
}

}  // namespace detail

std::span<const Option> all_options() {
  using namespace detail;
  static const Options all = [] {
    Options list;
    for (Options part :
         {target_options(), input_options(), output_options(), judging_options(), job_options()})
      std::ranges::move(part, std::back_inserter(list));
    std::ranges::copy(loader_options(), std::back_inserter(list));
    return list;
  }();
  return all;
}

}  // namespace color
