// Prints the whole jobs' times for wine.cpp, which runs a Linux and a Windows build of this.
#include <cstdio>

#include "jobs.hpp"

// The arguments are the folder of samples and an instruction set.
int main(int argc, char** argv) {
  if (argc != 3) return 2;
  color::use_instruction_set(argv[2]);
  bench::TableJobs ours(argv[1]);
  const std::vector<bench::Job> jobs{ours.first,      ours.kept,         ours.fresh,  ours.slider,
                                     ours.calibrated, ours.recalibrated, ours.filled, ours.slider_in_c};
  const std::vector<double> times = bench::quickest(jobs, 100);
  for (std::size_t j = 0; j < jobs.size(); ++j) std::printf("%f %s\n", times[j], jobs[j].name.c_str());
}
