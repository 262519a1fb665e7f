#include "gammalut/settings.hpp"

#include <fmt/format.h>

#include "common/ramp_options.hpp"

namespace cli {
namespace {

color::Capabilities capabilities_in(const std::filesystem::path& folder, const std::string& name_or_file) {
  std::error_code ignored;
  const std::filesystem::path beside = folder / path_of(name_or_file);
  return color::read_capabilities(std::filesystem::is_regular_file(beside, ignored) ? beside
                                                                                    : path_of(name_or_file));
}

// The format that the output loads, where its name or size tells it; else the input's `own`, or dxgi where
// that is no hardware's.
std::string hardware_format(const std::string& caps, const color::WriteOptions& output,
                            const std::string& own) {
  for (const color::NamedCapabilities& named : color::named_capabilities()) {
    if (named.name == caps) return named.format;
  }
  const std::size_t points = output.capabilities ? output.capabilities->grid.size() : output.points;
  if (own == "drm" || points > 1025) return "drm";
  return points == 0 && (own == "gdi" || own == "1dlut") ? own : "dxgi";
}

}  // namespace

Options RecipeSettings::ramp_options() {
  return {source_option(recipe_.read.source), text("--input-caps", "NAME_OR_FILE", input_caps_,
                                                   "The capabilities that a dxgi input was made for")};
}

Options RecipeSettings::readings_options() {
  return {
      {"--levels", "BLACK..WHITE", "The scale of the readings' levels, such as 0..255",
       [this](const std::string& given) { recipe_.readings.levels = color::parse_levels(given); }},
      number("--white-luminance", "CD_M2", recipe_.readings.white_luminance, 1e-3, 1e6,
             "The display's white, where the input holds only relative luminance"),
  };
}

Options RecipeSettings::model_options() {
  return {choice<color::Model>("--model", "auto|power|srgb|gog|spline", recipe_.fit.model,
                               "The form of curve to fit to readings")};
}

Options RecipeSettings::target_options(bool required_target) {
  Options options{
      {"--white", "W", "native (the default), D65, D50, a temperature such as 6500K, or x,y",
       [this](const std::string& given) { target_.white = color::parse_white(given); }},
      number("--luminance", "CD_M2", target_.luminance, 1e-3, 1e6, "Lowers white to this"),
      number("--black-offset", "0..1", target_.black_offset, 0, 1,
             "Blends the handling of black toward BT.1886's"),
      number("--ambient", "CD_M2", target_.ambient, 0, 1000, "For gsdf: room light that the screen reflects"),
  };
  for (Option& option : options) {
    option.set = [this, set = option.set, name = option.names](const std::string& given) {
      set(given);
      needs_tone_ = name;
    };
  }
  options.insert(options.begin(),
                 {"--target", "T", "A gamma such as 2.2, or srgb, bt1886, lstar, gsdf, pq or linear",
                  [this](const std::string& given) {
                    target_.tone = color::parse_tone(given);
                    has_tone_ = true;
                  },
                  required_target});
  return options;
}

Options RecipeSettings::adjustment_options() { return cli::adjustment_options(recipe_.adjustments); }

void RecipeSettings::add_to(Command& command, bool required_target) {
  command.add(target_options(required_target), "Target");
  command.add(ramp_options(), "Input");
  command.add(readings_options(), "Input");
  command.add(model_options(), "Input");
  command.add({flag("--embedded", recipe_.embedded_readings,
                    "Fit the readings in a profile, instead of using its description")},
              "Input");
  command.add(adjustment_options(), "Adjustments");
}

color::Recipe RecipeSettings::recipe() const {
  using Kind = color::Tone::Kind;
  if (!has_tone_ && !needs_tone_.empty()) throw UsageError(needs_tone_ + " needs --target");
  const Kind kind = target_.tone.kind;
  if (target_.ambient != 0 && kind != Kind::kGsdf) throw UsageError("--ambient is for --target gsdf only");
  if (target_.black_offset != 0 && (kind == Kind::kGsdf || kind == Kind::kPq)) {
    throw UsageError("--black-offset is for a gamma, srgb or lstar");
  }
  color::Recipe recipe = recipe_;
  if (has_tone_) recipe.target = target_;
  if (!input_caps_.empty()) recipe.read.dxgi_grid = capabilities_in(folder, input_caps_).grid;
  return recipe;
}

Option OutputSettings::format_option() {
  return {"--format", "F", "One of `gammalut formats`",
          [this](const std::string& given) { format_ = format_named(given); }};
}

Options OutputSettings::table_options() {
  return {
      whole_number<std::size_t>("--points", options_.points, 2, 524'289, "Evenly spaced control points"),
      text("--caps", "NAME_OR_FILE", caps_,
           "The output's capabilities: a name from `gammalut formats`, or a JSON file"),
      on_limit_option(options_.on_limit),
      flag("--optimize", options_.optimize,
           "Solve for the heights with the least error between control points"),
  };
}

Options OutputSettings::file_options() {
  return {
      choice<color::HeaderApi>("--api", "dxgi|gdi", options_.header_api, "The API that a header is for"),
      text("--symbol", "NAME", options_.symbol, "The C name of a header's table"),
      icc_version_option(options_.icc_version),
      number("--peak-luminance", "CD_M2", options_.peak_luminance, 1e-3, 32767,
             "For mhc2, where the input does not tell it"),
  };
}

void OutputSettings::add_to(Command& command) {
  command.add({required(text("-o,--output", "FILE", path_, "The file to write, or - for standard output")),
               format_option()},
              "Output");
  command.add(table_options(), "Output");
  command.add(file_options(), "Output");
}

color::WriteOptions OutputSettings::options() const {
  const auto by_extension = color::format_for(path_of(path_));
  if (format_.empty() && !by_extension) {
    throw UsageError(fmt::format(
        "the name \"{}\" does not tell the format; give --format, or an extension such as .dxgi", path_));
  }
  return options(by_extension.value_or(""));
}

color::WriteOptions OutputSettings::options(const std::string& usual) const {
  if (options_.points != 0 && !caps_.empty()) throw UsageError("--points and --caps exclude each other");
  color::WriteOptions options = options_;
  if (!caps_.empty()) options.capabilities = capabilities_in(folder, caps_);
  options.format = format_.empty() ? usual : format_;
  return options;
}

void HardwareSettings::add_to(Command& command) {
  command.add({table.format_option()}, "Output");
  command.add(table.table_options(), "Output");
  command.add({choice<color::Surface>("--surface", "8|10|xr-bias|fp16", scanout.surface,
                                      "What the frame buffer holds"),
               whole_number("--bits", scanout.bits, 1, 16, "Bits that reach the display"),
               flag("--truncate", scanout.truncates, "The driver drops low bits instead of rounding")},
              "Output");
}

color::CheckOptions HardwareSettings::check_options(const std::string& input) const {
  const std::string own = color::format_for(path_of(input)).value_or("");
  color::WriteOptions output = table.options("");
  if (output.format.empty()) output.format = hardware_format(table.caps(), output, own);
  return {.output = output,
          .ready_made = output.format == own && (own == "dxgi" || own == "drm"),
          .surface = scanout.surface.value_or(color::Surface::k8Bit),
          .bits = scanout.bits,
          .truncates = scanout.truncates};
}

std::pair<color::File, color::Recipe> read_for_check(const std::string& input, const RecipeSettings& settings,
                                                     const color::CheckOptions& options) {
  color::Recipe recipe = settings.recipe();
  const color::File file = color::read_file(path_of(input));
  if (recipe.read.dxgi_grid || !options.ready_made || !options.output.capabilities) return {file, recipe};
  try {
    const color::ReadOptions on_output{.dxgi_grid = options.output.capabilities->grid};
    color::read_ramp(file, on_output);
    recipe.read = on_output;
  } catch (const color::Error&) {
    // It was made for another output, which the check will say.
  }
  return {file, recipe};
}

Option icc_version_option(int& into) {
  return {"--icc-version", "2|4", "The version of a new profile (default 2)",
          [&into](const std::string& given) { into = index_among("2|4", given) == 0 ? 2 : 4; }};
}

std::string format_named(const std::string& name) {
  std::vector<std::string> names;
  for (const color::FormatInfo& format : color::formats()) names.push_back(format.name);
  return names[index_among(fmt::format("{}", fmt::join(names, "|")), name)];
}

void require_distinct(const std::vector<std::string>& inputs, const std::string& output) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path_of(output), ignored)) return;
  for (const std::string& input : inputs) {
    if (std::filesystem::equivalent(path_of(input == "-" ? "/dev/stdin" : input), path_of(output), ignored))
      throw color::Error("is an input, which would be lost", "Name another output", {}, output);
  }
}

}  // namespace cli
