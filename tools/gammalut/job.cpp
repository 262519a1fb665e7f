#include "gammalut/job.hpp"

#include "color/edid.hpp"
#include "color/loader.hpp"
#include "color/read.hpp"

namespace cli {
namespace {

// Readings are an hour's work, and share the extension .csv with charts and tables.
bool holds_readings(const std::filesystem::path& path) {
  std::error_code ignored;
  try {
    if (!std::filesystem::is_regular_file(path, ignored)) return false;
    const color::File file = color::read_file(path);
    return color::content_of(file) == color::Content::kReadings &&
           !color::read_readings(file, {.levels = color::LevelRange{0, 65535}}).rows.empty();
  } catch (const color::Error&) {
    return false;
  }
}

}  // namespace

Option Job::inputs_option(std::string help, bool required) {
  return {"INPUT",
          "",
          std::move(help),
          [this](const std::string& given) {
            if (given.empty()) throw UsageError("the value is empty");
            inputs.push_back(given);
          },
          required,
          true};
}

Option Job::display_option() {
  return text("--display", "NAME", display,
              "In place of INPUT, a connected monitor's EDID; or with it, one of the EDIDs that it holds");
}

void Job::require_input() const {
  if (inputs.empty() && display.empty() && !settings.has("primaries"))
    throw UsageError("INPUT is required, or --display or --primaries");
}

Option Job::output_option(std::string help) {
  return required(text("-o,--output", "FILE", output, std::move(help)));
}

void Job::add(Command& command, Names names, Names but) {
  command.add(flags_for(settings, color::all_options(), names, but));
}

void Job::add_recipe(Command& command) { add(command, {"Target", "Input", "Adjustments", "SDR in HDR"}); }

std::string Job::label() const {
  std::string all;
  for (const std::string& name : inputs) all += (all.empty() ? "" : ", ") + name;
  return all.empty() ? display : all;
}

void Job::require_distinct(std::vector<std::string> others) const {
  for (const auto& more : {inputs, settings.files()}) others.insert(others.end(), more.begin(), more.end());
  for (const std::string& name : others) color::require_distinct(path_of(name), path_of(output));
  if (color::format_for(path_of(output)) == "csv") require_no_readings();
}

void Job::require_no_readings() const {
  if (holds_readings(path_of(output)))
    throw color::Error("holds readings, which would be lost", "Name another output, or remove it", {},
                       output);
}

std::vector<color::File> Job::read() const {
  if (!display.empty() && inputs.size() > 1) throw UsageError("--display takes one INPUT at most");
  if (!display.empty())
    return {inputs.empty() ? color::connected_display(display).edid
                           : color::edid_in(color::read_file(path_of(inputs[0])), display)};
  std::vector<color::File> files;
  files.reserve(inputs.size());
  for (const std::string& name : inputs) files.push_back(color::read_file(path_of(name)));
  return files;
}

std::pair<color::Calibration, color::Prepared> Job::for_file(color::FindingSink findings) const {
  const color::Destination destination = settings.destination_at(path_of(output));
  const color::Recipe recipe = settings.recipe();
  require_distinct();
  color::Calibration calibration = color::run(read(), recipe, findings).calibration;
  color::Prepared prepared = color::prepare(calibration, destination, findings);
  return {std::move(calibration), std::move(prepared)};
}

void Job::write(const color::Prepared& prepared) const {
  write_output(output, prepared.bytes(), "as " + prepared.destination().output.format);
}

color::Calibration Job::to_check(const color::Destination& destination, color::FindingSink findings) const {
  const color::Recipe recipe = settings.recipe_to_check(destination);
  return color::run(read(), recipe, findings).calibration;
}

}  // namespace cli
