// A compositor with nothing but outputs and wlr-gamma-control, on a thread and a socket of its own.
#pragma once

#include <memory>
#include <string>

#include "support/x_server.hpp"

namespace test {

class Compositor {
 public:
  struct Habits {
    bool has_gamma_control = true;
    // Answers a second control of an output by ending the first.
    bool old_wlroots = false;
    int output_version = 4;
    // After refusing a second control of an output, refuses every one.
    bool hyprland = false;
    bool weston = false;
  };
  struct Output {
    std::string name;
    // 0 for no table.
    std::uint32_t size = 256;
    std::string model = "Panel";
    bool refuses_tables = false;
  };

  explicit Compositor(const Habits& habits);
  ~Compositor();
  Compositor(const Compositor&) = delete;
  Compositor& operator=(const Compositor&) = delete;

  // For WAYLAND_DISPLAY.
  [[nodiscard]] std::string socket() const { return folder_ / "wayland"; }
  void plug(const Output& output);
  void unplug(const std::string& name);
  // Takes the table from its client.
  void revoke(const std::string& name);
  // Empty while no client's table is in place.
  [[nodiscard]] Words table(const std::string& name) const;

  struct State;

 private:
  Scratch folder_;
  std::unique_ptr<State> state_;
};

}  // namespace test
