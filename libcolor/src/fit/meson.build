full_sources += files(
  'chart.cpp',
  'choice.cpp',
  'conversion.cpp',
  'dense.cpp',
  'drift.cpp',
  'ends.cpp',
  'equations.cpp',
  'findings.cpp',
  'fit.cpp',
  'like.cpp',
  'noise.cpp',
  'parameters.cpp',
  'passes.cpp',
  'patches.cpp',
  'problem.cpp',
  'response.cpp',
  'roll_off.cpp',
  'screen.cpp',
  'shapes.cpp',
  'solver.cpp',
  'tone.cpp',
  'outliers.cpp',
)

# See dense.hpp. On Windows, GCC needs the assembler's help with wide vectors, as for the kernels.
avx2_sources = []
if host_machine.cpu_family() == 'x86_64' and cpp.get_argument_syntax() == 'gcc' and (not windows or can_move_unaligned)
  avx2_sources = files('dense.cpp')
endif
