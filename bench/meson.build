# Speed and memory targets live here, never in the tests. A missed target fails its benchmark.
bench_dependencies = [support, declare_dependency(sources: 'targets.c')]
foreach name : run_command('sh', '-c', 'ls *.c | sed "/^targets.c/d; /^sweep.c/d; s/.c$//"', check: true).stdout().split()
  benchmark(name, executable('bench_' + name, name + '.c', dependencies: bench_dependencies),
    depends: program, timeout: 600)
endforeach

openblas = dependency('openblas', required: false)
if openblas.found()
  # OpenBLAS comes first, or dgemm would be the reference one that the solver links.
  benchmark('sweep', executable('bench_sweep', 'sweep.c', dependencies: [openblas, bench_dependencies]),
    timeout: 600)
endif
