#include "gammalut/job.hpp"

#include <algorithm>

#include "color/edid.hpp"
#include "color/loader.hpp"
#include "color/read.hpp"

namespace cli {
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

void Job::reword(Command& command, std::string_view flag, std::string help) {
  const auto index = std::ranges::find(command.options, flag, &Option::names) - command.options.begin();
  command.options.at(static_cast<std::size_t>(index)).help = std::move(help);
}

void Job::add_recipe(Command& command) { add(command, {"Target", "Input", "Adjustments", "SDR in HDR"}); }

std::string Job::label() const {
  std::string all;
  for (const std::string& name : inputs) all += (all.empty() ? "" : ", ") + name;
  return all.empty() ? display : all;
}

void Job::claim_files(const std::vector<std::string>& also_read) {
  for (const auto& names : {inputs, settings.files(), also_read}) {
    for (const std::string& name : names) files.reads(path_of(name));
  }
  if (!output.empty()) files.will_write(path_of(output));
}

std::vector<color::File> Job::read() const {
  if (!display.empty() && inputs.size() > 1) throw UsageError("--display takes one INPUT at most");
  if (!display.empty())
    return {inputs.empty() ? color::connected_display(display).edid
                           : color::edid_in(color::read_file(path_of(inputs[0])), display)};
  std::vector<color::File> contents;
  contents.reserve(inputs.size());
  for (const std::string& name : inputs) contents.push_back(color::read_file(path_of(name)));
  return contents;
}

std::pair<color::Calibration, color::Prepared> Job::for_file(color::FindingSink findings) {
  const color::Destination destination = settings.destination_at(path_of(output));
  const color::Recipe recipe =
      settings.has("target_of") ? settings.recipe_to_check(destination) : settings.recipe();
  claim_files();
  color::Calibration calibration = color::run(read(), recipe, findings).calibration;
  color::Prepared prepared = color::prepare(calibration, destination, findings);
  return {std::move(calibration), std::move(prepared)};
}

void Job::write(const color::Prepared& prepared) {
  write_output(files, output, prepared.bytes(), "as " + prepared.destination().output.format);
}

color::Calibration Job::to_check(const color::Destination& destination, color::FindingSink findings) const {
  const color::Recipe recipe = settings.recipe_to_check(destination);
  return color::run(read(), recipe, findings).calibration;
}

}  // namespace cli
