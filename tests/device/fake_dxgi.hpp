// An output and a swap chain that keep DXGI's documented rules, which Wine does not.
#pragma once

#include <dxgi.h>

#include <optional>
#include <vector>

namespace test {

template <class Interface>
struct FakeObject : Interface {
  virtual ~FakeObject() = default;
  HRESULT WINAPI QueryInterface(REFIID, void**) override { return E_NOINTERFACE; }
  ULONG WINAPI AddRef() override { return ++references; }
  ULONG WINAPI Release() override { return --references; }
  HRESULT WINAPI SetPrivateData(REFGUID, UINT, const void*) override { return E_FAIL; }
  HRESULT WINAPI SetPrivateDataInterface(REFGUID, const IUnknown*) override { return E_FAIL; }
  HRESULT WINAPI GetPrivateData(REFGUID, UINT*, void*) override { return E_FAIL; }
  HRESULT WINAPI GetParent(REFIID, void**) override { return E_FAIL; }

  ULONG references = 0;
};

struct FakeOutput : FakeObject<IDXGIOutput> {
  HRESULT WINAPI GetGammaControlCapabilities(DXGI_GAMMA_CONTROL_CAPABILITIES* into) override {
    if (!full_screen) return DXGI_ERROR_INVALID_CALL;
    *into = {scale_and_offset, max, min, static_cast<UINT>(positions.size()), {}};
    std::fill(std::begin(into->ControlPointPositions), std::end(into->ControlPointPositions),
              -77.0F);  // undefined past the count
    std::copy(positions.begin(), positions.end(), into->ControlPointPositions);
    return S_OK;
  }

  HRESULT WINAPI SetGammaControl(const DXGI_GAMMA_CONTROL* given) override {
    if (!full_screen || failures-- > 0) return DXGI_ERROR_INVALID_CALL;
    for (std::size_t i = 0; i < positions.size(); ++i) {
      for (const float height :
           {given->GammaCurve[i].Red, given->GammaCurve[i].Green, given->GammaCurve[i].Blue}) {
        if (!(height >= min && height <= max)) return E_INVALIDARG;
      }
    }
    control = *given;
    ++loads;
    return S_OK;
  }

  HRESULT WINAPI GetDesc(DXGI_OUTPUT_DESC* into) override {
    *into = {};
    into->Monitor = monitor;
    return S_OK;
  }

  HRESULT WINAPI GetDisplayModeList(DXGI_FORMAT, UINT, UINT*, DXGI_MODE_DESC*) override { return E_FAIL; }
  HRESULT WINAPI FindClosestMatchingMode(const DXGI_MODE_DESC*, DXGI_MODE_DESC*, IUnknown*) override {
    return E_FAIL;
  }
  HRESULT WINAPI WaitForVBlank() override { return E_FAIL; }
  HRESULT WINAPI TakeOwnership(IUnknown*, BOOL) override { return E_FAIL; }
  void WINAPI ReleaseOwnership() override {}
  HRESULT WINAPI GetGammaControl(DXGI_GAMMA_CONTROL*) override { return E_FAIL; }
  HRESULT WINAPI SetDisplaySurface(IDXGISurface*) override { return E_FAIL; }
  HRESULT WINAPI GetDisplaySurfaceData(IDXGISurface*) override { return E_FAIL; }
  HRESULT WINAPI GetFrameStatistics(DXGI_FRAME_STATISTICS*) override { return E_FAIL; }

  HMONITOR monitor = MonitorFromPoint({0, 0}, MONITOR_DEFAULTTOPRIMARY);
  bool full_screen = true;
  std::vector<float> positions{0, 0.5F, 0.75F, 1};
  float min = 0;
  float max = 1.25F;
  BOOL scale_and_offset = FALSE;
  int failures = 0;
  int loads = 0;
  std::optional<DXGI_GAMMA_CONTROL> control;
};

struct FakeSwapChain : FakeObject<IDXGISwapChain> {
  // Windows drops the ramp on leaving, and does not bring it back.
  HRESULT WINAPI SetFullscreenState(BOOL full_screen, IDXGIOutput*) override {
    output.full_screen = full_screen != FALSE;
    output.control.reset();
    return S_OK;
  }

  HRESULT WINAPI GetFullscreenState(BOOL* full_screen, IDXGIOutput** target) override {
    *full_screen = output.full_screen ? TRUE : FALSE;
    *target = output.full_screen ? &output : nullptr;
    if (output.full_screen) output.AddRef();
    return S_OK;
  }

  HRESULT WINAPI GetDesc(DXGI_SWAP_CHAIN_DESC* into) override {
    *into = {};
    into->BufferDesc.Format = format;
    return S_OK;
  }

  HRESULT WINAPI GetDevice(REFIID, void**) override { return E_FAIL; }
  HRESULT WINAPI Present(UINT, UINT) override { return E_FAIL; }
  HRESULT WINAPI GetBuffer(UINT, REFIID, void**) override { return E_FAIL; }
  HRESULT WINAPI ResizeBuffers(UINT, UINT, UINT, DXGI_FORMAT, UINT) override { return E_FAIL; }
  HRESULT WINAPI ResizeTarget(const DXGI_MODE_DESC*) override { return E_FAIL; }
  HRESULT WINAPI GetContainingOutput(IDXGIOutput**) override { return E_FAIL; }
  HRESULT WINAPI GetFrameStatistics(DXGI_FRAME_STATISTICS*) override { return E_FAIL; }
  HRESULT WINAPI GetLastPresentCount(UINT*) override { return E_FAIL; }

  FakeOutput output;
  DXGI_FORMAT format = DXGI_FORMAT_R8G8B8A8_UNORM;
};

}  // namespace test
