// The libraries that are peers. OpenColorIO has its default optimisations.
#pragma once

#include <OpenColorIO/OpenColorIO.h>
#include <fmt/core.h>
#include <lcms2.h>

#include <vector>

namespace bench {

namespace ocio = OCIO_NAMESPACE;

// Of the libraries that were loaded, whichever headers were seen.
inline void print_versions() {
  const int lcms = cmsGetEncodedCMMversion();
  fmt::print("OpenColorIO {}, lcms2 {}.{}\n\n", ocio::GetVersion(), lcms / 1000, lcms % 1000 / 10);
}

inline ocio::ConstCPUProcessorRcPtr processor_for(const ocio::ConstTransformRcPtr& transform) {
  return ocio::Config::CreateRaw()->getProcessor(transform)->getDefaultCPUProcessor();
}

inline ocio::ConstCPUProcessorRcPtr table_processor(const std::vector<float>& values) {
  const auto lut = ocio::Lut1DTransform::Create(values.size(), false);
  for (std::size_t i = 0; i < values.size(); ++i) lut->setValue(i, values[i], values[i], values[i]);
  return processor_for(lut);
}

// Packed RGBA floats are its own layout, and so its fastest. Each pixel counts as three values.
inline void apply(const ocio::ConstCPUProcessorRcPtr& processor, std::vector<float>& in,
                  std::vector<float>& out, long width) {
  const long height = static_cast<long>(in.size()) / 4 / width;
  ocio::PackedImageDesc to(out.data(), width, height, 4);
  processor->apply(ocio::PackedImageDesc(in.data(), width, height, 4), to);
}

}  // namespace bench
