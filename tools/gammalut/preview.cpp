#include <fstream>
#include <memory>

#include "color/preview.hpp"
#include "gammalut/commands.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

struct Previewing : Job {
  bool linear = false;

  // The last argument, where there are several and it is no further pass of readings.
  std::string take_image() {
    if (inputs.size() < 2) return {};
    std::string magic(4, '\0');
    std::ifstream(path_of(inputs.back()), std::ios::binary).read(magic.data(), 4);
    const bool is_exr = magic == "\x76\x2F\x31\x01" || color::format_for(path_of(inputs.back())) == "exr";
    if (settings.has("target") && !is_exr) return {};
    std::string image = std::move(inputs.back());
    inputs.pop_back();
    return image;
  }

  [[nodiscard]] int run() {
    if (output != "-") index_among(".exr|.png", path_of(output).extension().string());
    color::Destination destination = settings.destination();
    claim_files();
    const std::string image = take_image();
    FindingsAbout findings(label());
    const color::Calibration calibration = to_check(destination, &findings.list);
    // The picture is looked at in SDR. Only a 3D LUT is the file's own: hardware draws any other table.
    const bool is_3d =
        destination.output.format.empty()
            ? calibration.lut_side > 0 || (calibration.matrix && calibration.matrix->needs_3d_lut)
            : destination.output.format == "cube3d" || destination.output.format == "png";
    if (is_3d && destination.output.format.empty()) destination.output.format = "cube3d";
    if (!is_3d) destination.kind = color::Destination::Kind::kTable;
    destination.signal.tone = color::Tone{};
    const color::Prepared prepared =
        color::prepare(calibration, color::hardware_for(calibration, destination), &findings.list);
    const color::Table& table = prepared.table();
    const std::optional<color::Lut3d>& lut = prepared.lut();
    color::ScanoutOptions scanout = prepared.scanout();
    scanout.linear = linear;
    if (image.empty()) {
      lut ? color::preview_chart_through(*lut, scanout, path_of(output))
          : color::preview_chart(table, scanout, path_of(output));
    } else {
      FindingsAbout about_image(image);
      lut ? color::preview_image_through(*lut, scanout, path_of(image), path_of(output), &about_image.list)
          : color::preview_image(table, scanout, path_of(image), path_of(output), &about_image.list);
    }
    tell_written(output, image.empty() ? "a test chart" : "the image");
    return kSuccess;
  }
};

}  // namespace

Command preview_command() {
  const auto self = std::make_shared<Previewing>();
  Command command{"preview",
                  "Pass an image, or a test chart, through a table as the hardware would",
                  {self->inputs_option(
                       "What `check` takes, and then an OpenEXR image; without one, a test chart is drawn"),
                   self->output_option("The .exr or .png to write"),
                   flag("--linear", self->linear, "The image is linear light, to be encoded as sRGB first")},
                  {"gammalut preview monitor.icc -o chart.png --bits 8",
                   "gammalut preview monitor.icc frame.exr --linear -o after.exr"},
                  [self] { return self->run(); }};
  self->add(command, {"strict", "Output", "Hardware"});
  self->add_recipe(command);
  Job::reword(command, "--bits", "The bits that reach the display, to which the result is rounded");
  command.common = {"--output", "--bits", "--linear"};
  return command;
}

}  // namespace cli
