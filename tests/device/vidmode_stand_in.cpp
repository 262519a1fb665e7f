// Wine sets ramps through XF86VidMode, which Xvfb lacks. This libXxf86vm.so.1 passes them to RandR.
#include <X11/extensions/Xrandr.h>

#include <algorithm>

namespace {

constexpr int kSize = 256;

RRCrtc first_crtc(Display* display) {
  XRRScreenResources* resources = XRRGetScreenResourcesCurrent(display, XDefaultRootWindow(display));
  const RRCrtc crtc = resources->crtcs[0];
  XRRFreeScreenResources(resources);
  return crtc;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the names are X11's
extern "C" {

int XF86VidModeQueryExtension(Display* /*display*/, int* event, int* error) {
  *event = *error = 0;
  return 1;
}

int XF86VidModeQueryVersion(Display* /*display*/, int* major, int* minor) {
  *major = *minor = 2;
  return 1;
}

int XF86VidModeGetGammaRampSize(Display* /*display*/, int /*screen*/, int* size) {
  *size = kSize;
  return 1;
}

int XF86VidModeGetGammaRamp(Display* display, int /*screen*/, int /*size*/, unsigned short* red,
                            unsigned short* green, unsigned short* blue) {
  XRRCrtcGamma* gamma = XRRGetCrtcGamma(display, first_crtc(display));
  std::copy_n(gamma->red, kSize, red);
  std::copy_n(gamma->green, kSize, green);
  std::copy_n(gamma->blue, kSize, blue);
  XRRFreeGamma(gamma);
  return 1;
}

int XF86VidModeSetGammaRamp(Display* display, int /*screen*/, int /*size*/, const unsigned short* red,
                            const unsigned short* green, const unsigned short* blue) {
  XRRCrtcGamma* gamma = XRRAllocGamma(kSize);
  std::copy_n(red, kSize, gamma->red);
  std::copy_n(green, kSize, gamma->green);
  std::copy_n(blue, kSize, gamma->blue);
  XRRSetCrtcGamma(display, first_crtc(display), gamma);
  XRRFreeGamma(gamma);
  XSync(display, 0);
  return 1;
}

// Wine wants to find these, but calls none of them.
int XF86VidModeGetAllModeLines() { return 0; }
int XF86VidModeGetModeLine() { return 0; }
int XF86VidModeLockModeSwitch() { return 0; }
int XF86VidModeSetViewPort() { return 0; }
int XF86VidModeSwitchToMode() { return 0; }
int XF86VidModeGetGamma() { return 0; }
int XF86VidModeSetGamma() { return 0; }
}
// NOLINTEND(readability-identifier-naming)
