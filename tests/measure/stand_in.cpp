// A simulated meter. Under the name spotread it keeps to that program's transcript. $METER holds words:
//
//   screen       read the pixel in the middle of the screen, through the gamma table, and not the line
//   lag, warmup  the display follows a change within 10 ms; it starts 4% dim
//   video        it expects video levels
//   photometer   answer Y alone
//   calibrate    spotread first asks to calibrate itself
//   usage        spotread refuses its options
//   slow         each reading takes 5 ms
//   FAULT@N      at the Nth reading: zeros, wild, die, hang; a kill of the program that started it; a late
//                answer; a stray reading before the answer, which for spotread is its button
//                for a program: chatter before the answer; for spotread: misread, dial
//                from the Nth reading on, for $FOR readings or else 6: dim, to $DIM or else 0.4; stuck;
//                nonsense
//
// $POWER bends the display's curve, and $LATE is a late answer's delay in ms.
// It adds each reading's number to meter.log, after a line with its process's id and its arguments.
#ifdef _WIN32
#include <windows.h>
#else
#include <X11/Xutil.h>
#include <X11/extensions/Xrandr.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <random>
#include <string>
#include <thread>
#include <utility>

#include "panel.hpp"

namespace {

using Triple = std::array<double, 3>;

bool is_set(const std::string& word) {
  const char* words = std::getenv("METER");
  return words != nullptr && (" " + std::string(words) + " ").find(" " + word + " ") != std::string::npos;
}

double setting(const char* name, double usual) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::strtod(value, nullptr) : usual;
}

void pause_for(int milliseconds) { std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds)); }

double seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

#ifdef _WIN32
unsigned long own_id() { return GetCurrentProcessId(); }
void kill_parent() { std::abort(); }

Triple on_screen() {
  HDC screen = GetDC(nullptr);
  const COLORREF pixel =
      GetPixel(screen, GetSystemMetrics(SM_CXSCREEN) / 2, GetSystemMetrics(SM_CYSCREEN) / 2);
  std::array<std::array<WORD, 256>, 3> ramp{};
  GetDeviceGammaRamp(screen, ramp.data());
  ReleaseDC(nullptr, screen);
  return {ramp[0][pixel & 255U] / 65535.0, ramp[1][pixel >> 8U & 255U] / 65535.0,
          ramp[2][pixel >> 16U & 255U] / 65535.0};
}
#else
int own_id() { return getpid(); }
void kill_parent() { kill(getppid(), SIGKILL); }

Triple on_screen() {
  static Display* const display = XOpenDisplay(nullptr);
  const Window root = XDefaultRootWindow(display);
  XImage* image = XGetImage(display, root, XDisplayWidth(display, 0) / 2, XDisplayHeight(display, 0) / 2, 1,
                            1, AllPlanes, ZPixmap);
  const unsigned long pixel = XGetPixel(image, 0, 0);
  XDestroyImage(image);
  XRRScreenResources* resources = XRRGetScreenResourcesCurrent(display, root);
  XRRCrtcGamma* gamma = XRRGetCrtcGamma(display, resources->crtcs[0]);
  const int bits = XDefaultDepth(display, 0) / 3;
  const auto code = [&](int channel) { return pixel >> (bits * (2 - channel)) & ((1UL << bits) - 1); };
  const Triple level{gamma->red[code(0)] / 65535.0, gamma->green[code(1)] / 65535.0,
                     gamma->blue[code(2)] / 65535.0};
  XRRFreeGamma(gamma);
  XRRFreeScreenResources(resources);
  return level;
}
#endif

struct Meter {
  std::ofstream log{"meter.log", std::ios::app};
  std::mt19937 random{1};
  int count = 0;
  Triple last{};
  Triple before{};
  Triple answer{};
  double answered_at = 0;
  double changed_at = 0;

  [[nodiscard]] bool has(const std::string& fault) const {
    return is_set(fault + "@" + std::to_string(count));
  }

  [[nodiscard]] bool is_in(const std::string& fault) const {
    for (int back = 0; back < std::min<double>(setting("FOR", 6), count); ++back) {
      if (is_set(fault + "@" + std::to_string(count - back))) return true;
    }
    return false;
  }

  Triple read(Triple level) {
    log << ++count << std::endl;
    if (has("die")) std::exit(0);
    if (has("hang")) std::this_thread::sleep_for(std::chrono::hours(1));
    if (has("kill")) kill_parent();
    if (has("kill")) std::exit(0);
    pause_for(has("late") ? static_cast<int>(setting("LATE", 700)) : (is_set("slow") ? 5 : 0));
    if (is_in("stuck")) return answer;
    if (is_set("screen")) level = on_screen();
    for (double& value : level)
      value = is_set("video") ? std::clamp((255 * value - 16) / 219, 0.0, 1.0) : value;
    for (double& value : level) value = std::pow(value, setting("POWER", 1));
    Triple light = test::panel_light(level);
    // A patch changes just after an answer.
    if (light != last) {
      before = std::exchange(last, light);
      changed_at = answered_at;
    }
    answered_at = seconds();
    const double left = is_set("lag") ? std::exp((changed_at - answered_at) / 0.01) : 0;
    const double gain = (1 + 0.002 * std::normal_distribution()(random)) *
                        (is_set("warmup") ? 1 - 0.04 * std::exp(-count / 50.0) : 1) *
                        (has("wild") ? 1.25 : 1) * (has("zeros") ? 0 : 1) *
                        (is_in("dim") ? setting("DIM", 0.4) : 1);
    for (std::size_t k = 0; k < 3; ++k) light[k] = gain * (light[k] + left * (before[k] - light[k]));
    return answer = light;
  }
};

// It takes the end of its input for a key.
char key_after(const char* prompt) {
  std::printf("%s", prompt);
  std::fflush(stdout);
  std::string line;
  if (!std::getline(std::cin, line)) pause_for(100);
  return line[0];
}

void be_spotread(Meter& meter) {
  if (std::getenv("ARGYLL_NOT_INTERACTIVE") == nullptr) std::exit(1);
  for (const char* name : {"ARGYLL_COLMTER_CAL_SPEC_SET", "ARGYLL_COLMTER_COR_MATRIX"}) {
    if (std::getenv(name) != nullptr) meter.log << name << std::endl;
  }
  if (is_set("usage")) {
    std::printf("Measure spot values\n  Diagnostic: Failed to locate display type 'z'\nusage: %s\n",
                std::string(2000, '-').c_str());
    return;
  }
  if (is_set("calibrate")) {
    if (key_after("Place cap on the instrument,\n and then hit any key to continue,\n or hit Esc or Q to "
                  "abort: ") == 'q')
      return;
    meter.log << "calibrated" << std::endl;
    key_after(
        "Place the instrument on a 80% white test patch,\n and then hit any key to continue,\n or hit Esc or "
        "Q to abort: ");
    meter.log << "white patch " << std::lround(255 * on_screen()[1]) << std::endl;
    std::puts("Calibration complete");
  }
  const char* ready =
      "\nPlace instrument on spot to be measured,\nHit ESC or Q to exit, instrument switch or any other key "
      "to take a reading: ";
  for (;;) {
    if (key_after(ready) == 'q') {
      if (key_after(
              "\nSpot read stopped at user request!\nHit Esc or Q to give up, any other key to retry:") !=
          'q')
        continue;
      meter.log << "quit" << std::endl;
      return;
    }
    if (is_set("stray@" + std::to_string(meter.count + 1))) {
      std::printf("\n Result is XYZ: %f %f %f, D50 Lab: 1.0 2.0 3.0\n%s", meter.answer[0], meter.answer[1],
                  meter.answer[2], ready);
      std::fflush(stdout);
    }
    const Triple light = meter.read({});
    if (meter.has("misread")) {
      key_after(
          "\nSpot read failed due to misread (Timed out)\nHit Esc or Q to give up, any other key to retry:");
    } else if (meter.has("dial")) {
      std::puts("\nSpot read failed due to the sensor being in the wrong position");
    } else {
      std::printf("\n Result is XYZ: %f %f %f, D50 Lab: 1.0 2.0 3.0\n", light[0], light[1], light[2]);
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  Meter meter;
  meter.log << "process " << own_id();
  for (int i = 1; i < argc; ++i) meter.log << ' ' << argv[i];
  meter.log << std::endl;
  const bool is_spotread = std::string(argv[0]).ends_with("spotread");
  if (is_spotread) be_spotread(meter);
  for (Triple level{}; !is_spotread && std::cin >> level[0] >> level[1] >> level[2];) {
    if (is_set("chatter@" + std::to_string(meter.count + 1))) std::puts("battery low");
    if (is_set("stray@" + std::to_string(meter.count + 1)))
      std::printf("%f %f %f\n", meter.answer[0], meter.answer[1], meter.answer[2]);
    std::fflush(stdout);
    const Triple light = meter.read(level);
    if (meter.is_in("nonsense")) {
      std::puts("ER02");
    } else if (is_set("photometer")) {
      std::printf("%f\n", light[1]);
    } else {
      std::printf("%f %f %f\n", light[0], light[1], light[2]);
    }
    std::fflush(stdout);
  }
}
