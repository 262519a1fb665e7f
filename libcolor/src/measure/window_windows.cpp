// A patch through GDI's FillRect, which nothing converts.
#include "color/windows.hpp"

#include <cmath>
#include <future>
#include <mutex>
#include <thread>

#include "measure/screen.hpp"

namespace color::detail {
namespace {

// The window has its own thread, since Windows greys out one that does not answer while a meter reads.
class GdiWindow : public Screen {
 public:
  explicit GdiWindow(const Monitor& monitor) {
    MONITORINFO info{sizeof info, {}, {}, 0};
    GetMonitorInfoW(windows::handle_of(monitor), &info);
    place_ = info.rcMonitor;
    std::promise<HWND> made;
    std::future<HWND> window = made.get_future();
    thread_ = std::thread([made = std::move(made)]() mutable {
      WNDCLASSW kind{};
      kind.lpfnWndProc = on_message;
      kind.lpszClassName = L"libcolor patch";
      RegisterClassW(&kind);
      // The window takes no focus, so the terminal keeps the keyboard.
      HWND created = CreateWindowExW(WS_EX_TOPMOST | WS_EX_NOACTIVATE | WS_EX_TOOLWINDOW, kind.lpszClassName,
                                     L"Patch", WS_POPUP, 0, 0, 1, 1, nullptr, nullptr, nullptr, nullptr);
      made.set_value(created);
      SetThreadExecutionState(ES_CONTINUOUS | ES_DISPLAY_REQUIRED | ES_SYSTEM_REQUIRED);
      for (MSG message{}; created != nullptr && GetMessageW(&message, nullptr, 0, 0) > 0;)
        DispatchMessageW(&message);
    });
    window_ = window.get();
    if (window_ != nullptr) return;
    thread_.join();
    throw Error("no window can be opened", "Run this on the desktop");
  }
  ~GdiWindow() override {
    PostMessageW(window_, WM_CLOSE, 0, 0);
    thread_.join();
  }
  GdiWindow(const GdiWindow&) = delete;
  GdiWindow& operator=(const GdiWindow&) = delete;

  [[nodiscard]] int bits() const override { return 8; }

  void show(const Codes& codes, double area, bool on_black) override {
    RECT patch = place_;
    const double margin = (std::sqrt(area) - 1) / 2;
    InflateRect(&patch, static_cast<int>(margin * (place_.right - place_.left)),
                static_cast<int>(margin * (place_.bottom - place_.top)));
    const RECT whole = on_black ? place_ : patch;
    OffsetRect(&patch, -whole.left, -whole.top);
    const Picture picture{whole, patch, RGB(codes[0], codes[1], codes[2])};
    SendMessageW(window_, WM_APP, 0, reinterpret_cast<LPARAM>(&picture));
    require_showing();
  }

  void require_showing() override {
    if (IsWindow(window_) == 0) throw Error("the patch's window was closed", "");
  }

 private:
  struct Picture {
    RECT window;
    RECT patch;
    COLORREF colour;
  };

  static LRESULT CALLBACK on_message(HWND window, UINT message, WPARAM first, LPARAM second) {
    thread_local Picture picture{};
    if (message == WM_APP) {
      picture = *reinterpret_cast<const Picture*>(second);  // NOLINT(performance-no-int-to-ptr)
      const RECT& at = picture.window;
      SetWindowPos(window, HWND_TOPMOST, at.left, at.top, at.right - at.left, at.bottom - at.top,
                   SWP_NOACTIVATE | SWP_SHOWWINDOW);
      RedrawWindow(window, nullptr, nullptr, RDW_INVALIDATE | RDW_UPDATENOW);
      GdiFlush();
    } else if (message == WM_PAINT) {
      PAINTSTRUCT paint{};
      HDC context = BeginPaint(window, &paint);
      const RECT& patch = picture.patch;
      SetDCBrushColor(context, picture.colour);
      FillRect(context, &patch, static_cast<HBRUSH>(GetStockObject(DC_BRUSH)));
      ExcludeClipRect(context, patch.left, patch.top, patch.right, patch.bottom);
      FillRect(context, &paint.rcPaint, static_cast<HBRUSH>(GetStockObject(BLACK_BRUSH)));
      EndPaint(window, &paint);
    } else if (message == WM_SETCURSOR) {
      SetCursor(nullptr);
    } else if (message == WM_DESTROY) {
      PostQuitMessage(0);
    } else {
      return DefWindowProcW(window, message, first, second);
    }
    return TRUE;
  }

  RECT place_{};
  HWND window_ = nullptr;
  std::thread thread_;
};

}  // namespace

std::unique_ptr<Screen> open_window(const Monitor& monitor, const std::vector<Monitor>& /*monitors*/,
                                    const PatchOptions& /*options*/) {
  return std::make_unique<GdiWindow>(monitor);
}

}  // namespace color::detail
