#include "common/full_screen.hpp"

#include <d3d11.h>
#include <d3d9.h>
#include <fmt/format.h>
#include <wrl/client.h>

#include <algorithm>
#include <chrono>
#include <vector>

#include "color/windows.hpp"
#include "common/command.hpp"

namespace cli {
namespace {

using Microsoft::WRL::ComPtr;

void require(HRESULT result, const char* what) {
  if (SUCCEEDED(result)) return;
  throw color::Error(fmt::format("{} failed with 0x{:08X}", what, static_cast<std::uint32_t>(result)),
                     "Close other full-screen programs, or use --api gdi");
}

// Direct3D's libraries are loaded on first use, since that takes longer than most commands do.
template <class Function>
Function* from_library(const wchar_t* library, const char* name) {
  HMODULE module = LoadLibraryW(library);
  const auto found = reinterpret_cast<void (*)()>(module != nullptr ? GetProcAddress(module, name) : nullptr);
  if (found == nullptr) throw color::Error(fmt::format("this system has no {}", name), "Use --api gdi");
  return reinterpret_cast<Function*>(found);
}

class Window {
 public:
  explicit Window(HMONITOR monitor) {
    MONITORINFO info{sizeof info, {}, {}, 0};
    GetMonitorInfoW(monitor, &info);
    width = static_cast<UINT>(info.rcMonitor.right - info.rcMonitor.left);
    height = static_cast<UINT>(info.rcMonitor.bottom - info.rcMonitor.top);
    WNDCLASSW kind{};
    kind.lpfnWndProc = DefWindowProcW;
    kind.lpszClassName = L"gammalut";
    RegisterClassW(&kind);
    handle = CreateWindowW(kind.lpszClassName, kind.lpszClassName, WS_POPUP | WS_VISIBLE, info.rcMonitor.left,
                           info.rcMonitor.top, static_cast<int>(width), static_cast<int>(height), nullptr,
                           nullptr, nullptr, nullptr);
    if (handle == nullptr) throw color::Error("a window cannot be opened", "Run this in a desktop session");
    SetForegroundWindow(handle);
  }
  ~Window() { DestroyWindow(handle); }
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;

  // Calls frame(), which returns whether the ramp is in place, until a key or the time's end.
  template <class Frame>
  void run(std::optional<double> seconds, const Frame& frame) const {
    std::optional<std::chrono::steady_clock::time_point> loaded;
    const auto start = std::chrono::steady_clock::now();
    const auto since = [](auto time) {
      return std::chrono::duration<double>(std::chrono::steady_clock::now() - time).count();
    };
    while (IsWindow(handle) != 0 && !(seconds && loaded && since(*loaded) >= *seconds)) {
      for (MSG message{}; PeekMessageW(&message, nullptr, 0, 0, PM_REMOVE) != 0; DispatchMessageW(&message)) {
        if (message.message == WM_KEYDOWN) return;
      }
      if (frame() && !loaded) {
        loaded = std::chrono::steady_clock::now();
        print("The ramp is loaded. Press a key to end.\n");
      }
      if (!loaded && since(start) > 10)
        throw color::Error("full screen could not be entered",
                           "Close other full-screen programs, or use --api gdi");
      Sleep(30);
    }
  }

  HWND handle;
  UINT width;
  UINT height;
};

class SwapChain {
 public:
  SwapChain(const Window& window, HMONITOR monitor) {
    ComPtr<IDXGIFactory1> factory;
    const auto create_factory = from_library<decltype(CreateDXGIFactory1)>(L"dxgi.dll", "CreateDXGIFactory1");
    const auto create_device = from_library<decltype(D3D11CreateDevice)>(L"d3d11.dll", "D3D11CreateDevice");
    require(create_factory(IID_PPV_ARGS(factory.GetAddressOf())), "Starting DXGI");
    const ComPtr<IDXGIAdapter> adapter = find_output(*factory.Get(), monitor);
    require(create_device(adapter.Get(), D3D_DRIVER_TYPE_UNKNOWN, nullptr, 0, nullptr, 0, D3D11_SDK_VERSION,
                          device_.GetAddressOf(), nullptr, context_.GetAddressOf()),
            "Starting Direct3D 11");
    DXGI_SWAP_CHAIN_DESC description{};
    description.BufferDesc.Width = window.width;
    description.BufferDesc.Height = window.height;
    description.BufferDesc.Format = DXGI_FORMAT_R8G8B8A8_UNORM;
    description.SampleDesc.Count = 1;
    description.BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT;
    description.BufferCount = 1;
    description.OutputWindow = window.handle;
    description.Windowed = TRUE;
    require(factory->CreateSwapChain(device_.Get(), &description, chain.GetAddressOf()),
            "Making a swap chain");
    // NOT_CURRENTLY_AVAILABLE is also returned while the window has no focus yet, so retry for 10 s.
    HRESULT result = chain->SetFullscreenState(TRUE, output.Get());
    for (int tenth = 0; tenth < 100 && result == DXGI_ERROR_NOT_CURRENTLY_AVAILABLE; ++tenth) {
      Sleep(100);
      for (MSG message{}; PeekMessageW(&message, nullptr, 0, 0, PM_REMOVE) != 0;) DispatchMessageW(&message);
      result = chain->SetFullscreenState(TRUE, output.Get());
    }
    require(result, "Entering full screen");
    chain->ResizeBuffers(0, 0, 0, DXGI_FORMAT_UNKNOWN, 0);
  }
  ~SwapChain() { chain->SetFullscreenState(FALSE, nullptr); }
  SwapChain(const SwapChain&) = delete;
  SwapChain& operator=(const SwapChain&) = delete;

  void draw_greys() {
    ComPtr<ID3D11Texture2D> buffer;
    if (FAILED(chain->GetBuffer(0, IID_PPV_ARGS(buffer.GetAddressOf())))) return;
    D3D11_TEXTURE2D_DESC size{};
    buffer->GetDesc(&size);
    if (pixels_.size() != std::size_t{size.Width} * size.Height) {
      pixels_.resize(std::size_t{size.Width} * size.Height);
      for (std::size_t i = 0; i < pixels_.size(); ++i)
        pixels_[i] = 0xFF000000U | 0x010101U * static_cast<UINT>(i % size.Width * 256 / size.Width);
    }
    context_->UpdateSubresource(buffer.Get(), 0, nullptr, pixels_.data(), 4 * size.Width, 0);
    chain->Present(0, 0);
  }

  ComPtr<IDXGIOutput> output;
  ComPtr<IDXGISwapChain> chain;

 private:
  // Sets `output`, and returns its adapter.
  ComPtr<IDXGIAdapter> find_output(IDXGIFactory1& factory, HMONITOR monitor) {
    ComPtr<IDXGIAdapter> adapter;
    for (UINT a = 0; SUCCEEDED(factory.EnumAdapters(a, adapter.ReleaseAndGetAddressOf())); ++a) {
      for (UINT o = 0; SUCCEEDED(adapter->EnumOutputs(o, output.ReleaseAndGetAddressOf())); ++o) {
        DXGI_OUTPUT_DESC description{};
        if (SUCCEEDED(output->GetDesc(&description)) && description.Monitor == monitor) return adapter;
      }
    }
    throw color::Error("DXGI does not know this display, as on a remote desktop",
                       "Run this at the computer itself");
  }

  ComPtr<ID3D11Device> device_;
  ComPtr<ID3D11DeviceContext> context_;
  std::vector<UINT> pixels_;
};

void draw_greys(IDirect3DDevice9& device, const Window& window) {
  for (UINT level = 0; level < 256; ++level) {
    const D3DRECT bar{static_cast<LONG>(level * window.width / 256), 0,
                      static_cast<LONG>((level + 1) * window.width / 256), static_cast<LONG>(window.height)};
    device.Clear(1, &bar, D3DCLEAR_TARGET, 0xFF000000U | 0x010101U * level, 1, 0);
  }
  device.Present(nullptr, nullptr, nullptr, nullptr);
}

void hold_with_direct3d9(HMONITOR monitor, const color::Ramp& ramp, std::optional<double> seconds,
                         color::FindingSink findings) {
  ComPtr<IDirect3D9> direct3d;
  direct3d.Attach(from_library<decltype(Direct3DCreate9)>(L"d3d9.dll", "Direct3DCreate9")(D3D_SDK_VERSION));
  require(direct3d.Get() != nullptr ? S_OK : E_FAIL, "Starting Direct3D 9");
  UINT adapter = 0;
  while (adapter < direct3d->GetAdapterCount() && direct3d->GetAdapterMonitor(adapter) != monitor) ++adapter;
  const Window window(monitor);
  D3DPRESENT_PARAMETERS parameters{};
  parameters.BackBufferWidth = window.width;
  parameters.BackBufferHeight = window.height;
  parameters.BackBufferFormat = D3DFMT_X8R8G8B8;
  parameters.SwapEffect = D3DSWAPEFFECT_DISCARD;
  parameters.hDeviceWindow = window.handle;
  ComPtr<IDirect3DDevice9> device;
  require(direct3d->CreateDevice(adapter, D3DDEVTYPE_HAL, window.handle,
                                 D3DCREATE_SOFTWARE_VERTEXPROCESSING | D3DCREATE_FPU_PRESERVE, &parameters,
                                 device.GetAddressOf()),
          "Entering full screen");
  bool loaded = false;
  // Releasing the device leaves full screen, which restores the desktop's ramp.
  window.run(seconds, [&] {
    const HRESULT state = device->TestCooperativeLevel();
    if (state == D3DERR_DEVICENOTRESET) device->Reset(&parameters);
    if (SUCCEEDED(state) && !loaded) color::windows::load_ramp(*device.Get(), ramp, findings);
    loaded = SUCCEEDED(state);
    if (loaded) draw_greys(*device.Get(), window);
    return loaded;
  });
}

void hold_with_dxgi(HMONITOR monitor, const color::Ramp& ramp, std::optional<double> seconds,
                    color::FindingSink findings) {
  const Window window(monitor);
  SwapChain swap_chain(window, monitor);
  color::windows::FullScreenGamma gamma(*swap_chain.chain.Get(), ramp);
  window.run(seconds, [&] {
    swap_chain.draw_greys();
    const bool loaded = gamma.update(findings);
    // DXGI leaves full screen with the focus, and does not return by itself.
    if (!loaded && GetForegroundWindow() == window.handle)
      swap_chain.chain->SetFullscreenState(TRUE, swap_chain.output.Get());
    return loaded;
  });
}

}  // namespace

void hold_in_full_screen(Api api, const color::Monitor& monitor, const color::Ramp& ramp,
                         std::optional<double> seconds, color::FindingSink findings) {
  (api == Api::kDxgi ? hold_with_dxgi : hold_with_direct3d9)(color::windows::handle_of(monitor), ramp,
                                                             seconds, findings);
}

std::string full_screen_capabilities(const color::Monitor& monitor) {
  HMONITOR handle = color::windows::handle_of(monitor);
  const Window window(handle);
  const SwapChain swap_chain(window, handle);
  const color::Capabilities capabilities = color::windows::capabilities_of(*swap_chain.output.Get());
  const std::span<const double> exact = capabilities.grid.positions();
  std::vector<float> positions(exact.size());
  std::ranges::transform(exact, positions.begin(),
                         [](double position) { return static_cast<float>(position); });
  return fmt::format(
      "{{\n  \"FormatVersion\": 1,\n  \"Source\": \"GetGammaControlCapabilities\",\n  "
      "\"ScaleAndOffsetSupported\": {},\n"
      "  \"MinConvertedValue\": {},\n  \"MaxConvertedValue\": {},\n  \"ControlPointPositions\": [{}]\n}}\n",
      capabilities.scale_and_offset, capabilities.min, capabilities.max, fmt::join(positions, ", "));
}

}  // namespace cli
