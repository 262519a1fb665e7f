#pragma once

#include <windows.h>

#include <string>

#include "base/file.hpp"
#include "color/error.hpp"

namespace color::detail {

// A device context for one monitor.
class MonitorContext {
 public:
  explicit MonitorContext(HMONITOR monitor) {
    MONITORINFOEXW info{};
    info.cbSize = sizeof info;
    if (GetMonitorInfoW(monitor, &info) != 0)
      context_ = CreateDCW(L"DISPLAY", info.szDevice, nullptr, nullptr);
    if (context_ == nullptr) throw Error("the monitor cannot be opened", "Check that it is still connected");
    name_ = to_utf8(info.szDevice);
  }
  ~MonitorContext() { DeleteDC(context_); }
  MonitorContext(const MonitorContext&) = delete;
  MonitorContext& operator=(const MonitorContext&) = delete;

  [[nodiscard]] HDC get() const { return context_; }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  HDC context_ = nullptr;
  std::string name_;
};

}  // namespace color::detail
