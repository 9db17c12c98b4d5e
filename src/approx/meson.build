approx_sources = files(
  'chebyshev.c',
  'contraction.c',
  'dispatch.c',
  'grid.c',
  'lattice.c',
  'linear.c',
  'logarithmic.c',
  'space.c',
  'sparse.c',
  'spline.c',
  'tensor.c',
  'transform.c',
)

# One copy of the kernels for each instruction set; dispatch.c picks among them at run time.
instruction_sets = {'plain': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {
    'avx2': ['-mavx2', '-mfma'],
    'avx512': ['-mavx512f', '-mavx512dq', '-mfma'],
  }
endif

kernel_libraries = []
foreach name, flags : instruction_sets
  kernel_libraries += static_library('kernels_' + name, 'kernels.c',
    c_args: flags + [
      '-ffp-contract=fast',
      '-DKERNELS_' + name,
      '-DKERNELS_SYMBOL=kernels_' + name,
      '-DKERNELS_NAME="@0@"'.format(name),
    ],
    include_directories: includes,
    gnu_symbol_visibility: 'hidden',
  )
endforeach
