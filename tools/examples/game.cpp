// A game's brightness slider on top of the monitor's calibration. Up and Down move it, F changes between full
// screen and a window, and Escape ends. With an argument, it runs for that many frames in each, and ends.
#include <d3d11.h>
#include <wrl/client.h>

#include <algorithm>
#include <color/windows.hpp>
#include <cstdio>
#include <cstdlib>

namespace {

// A real game would put these texels in the texture for apply_ramp.hlsl.
void fill_texture(const color::Ramp& curve) {
  const color::Table texels = color::make_table(curve, {.grid = color::Grid::even(1025)});
  std::printf("the shader takes mid-grey to %.3f\n", texels.heights[1][512]);
  std::fflush(stdout);
}

void play(IDXGISwapChain& swap_chain, long frames) {
  color::Adjustments slider{.gamma = 1.2};
  color::windows::FullScreenGamma gamma(swap_chain, {});
  gamma.set_adjustments(slider);
  BOOL full_screen = TRUE;
  std::uint64_t filled = 0;
  for (long frame = 0; frame != 2 * frames; ++frame) {
    if (frame == frames) swap_chain.SetFullscreenState(full_screen ^= TRUE, nullptr);
    for (MSG message{}; PeekMessageW(&message, nullptr, 0, 0, PM_REMOVE) != 0; DispatchMessageW(&message)) {
      const WPARAM key = message.message == WM_KEYDOWN ? message.wParam : 0;
      if (key == VK_ESCAPE) return;
      if (key == 'F') swap_chain.SetFullscreenState(full_screen ^= TRUE, nullptr);
      if (key != VK_UP && key != VK_DOWN) continue;
      slider.gamma = std::clamp(slider.gamma + (key == VK_UP ? 0.1 : -0.1), 0.5, 2.0);
      gamma.set_adjustments(slider);
    }
    gamma.update();
    if (filled != gamma.shader_revision()) fill_texture(gamma.shader_curve());
    filled = gamma.shader_revision();
    swap_chain.Present(1, 0);
  }
}

}  // namespace

int main(int argc, char** argv) {
  HWND window = CreateWindowW(L"STATIC", L"game", WS_POPUP | WS_VISIBLE, 0, 0, 640, 480, nullptr, nullptr,
                              nullptr, nullptr);
  DXGI_SWAP_CHAIN_DESC description{};
  description.BufferDesc.Format = DXGI_FORMAT_R8G8B8A8_UNORM;
  description.SampleDesc.Count = 1;
  description.BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT;
  description.BufferCount = 1;
  description.OutputWindow = window;
  description.Windowed = TRUE;
  Microsoft::WRL::ComPtr<IDXGISwapChain> swap_chain;
  if (FAILED(D3D11CreateDeviceAndSwapChain(nullptr, D3D_DRIVER_TYPE_HARDWARE, nullptr, 0, nullptr, 0,
                                           D3D11_SDK_VERSION, &description, swap_chain.GetAddressOf(),
                                           nullptr, nullptr, nullptr))) {
    return EXIT_FAILURE;
  }
  int code = EXIT_SUCCESS;
  swap_chain->SetFullscreenState(TRUE, nullptr);
  try {
    play(*swap_chain.Get(), argc > 1 ? std::strtol(argv[1], nullptr, 10) : -1);
  } catch (const color::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    code = EXIT_FAILURE;
  }
  swap_chain->SetFullscreenState(FALSE, nullptr);
  return code;
}
