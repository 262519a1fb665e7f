#include "color/x11.hpp"

#include <algorithm>

#include "device/randr.hpp"
#include "device/read_back.hpp"

namespace color {
namespace {

void require_table(const X11Output& output) {
  if (output.size >= 2) return;
  throw Error("the output has no gamma table, as is usual in virtual machines and over VNC",
              "Use a driver that has one, or apply the ramp in a shader with the exr format", output.name);
}

detail::Words words_for(const X11Output& output, const Ramp& ramp, Warnings* warnings) {
  require_table(output);
  return detail::to_words(make_table(ramp, {.grid = Grid::even(output.size)}, warnings));
}

}  // namespace

std::vector<X11Output> x11_outputs(const std::string& server) {
  std::vector<X11Output> outputs = detail::randr_outputs(server);
  if (outputs.empty()) throw Error("the X server has no active output", "Turn one on with xrandr");
  std::ranges::stable_sort(outputs, std::greater{}, &X11Output::primary);
  return outputs;
}

void load_ramp(const X11Output& output, const Ramp& ramp, Warnings* warnings) {
  const detail::Words words = words_for(output, ramp, warnings);
  detail::load_and_read_back(
      words, [&] { detail::randr_write(output, words); }, [&] { return detail::randr_read(output); },
      output.name, "Stop the night light or other program that sets it", warnings);
}

Ramp loaded_ramp(const X11Output& output) {
  require_table(output);
  const detail::Words words = detail::randr_read(output);
  return {detail::curve_of_words(words[0]), detail::curve_of_words(words[1]),
          detail::curve_of_words(words[2])};
}

bool is_loaded(const X11Output& output, const Ramp& ramp) {
  return words_for(output, ramp, nullptr) == detail::randr_read(output);
}

}  // namespace color
