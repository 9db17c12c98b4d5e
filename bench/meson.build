# Speed and memory targets live here, never in the tests. A missed target fails its benchmark.
bench_dependencies = [support, dependency('threads'),
  declare_dependency(sources: ['reference.c', 'targets.c'])]
# Samples, since all their games would take longer than everything else.
bench_arguments = {'claims': ['--games', '60'], 'robustness': ['0', '4']}
foreach name : run_command('sh', '-c', 'ls *.c | sed "/^reference.c/d; /^targets.c/d; /^sweep.c/d; s/.c$//"', check: true).stdout().split()
  benchmark(name, executable('bench_' + name, name + '.c', dependencies: bench_dependencies),
    args: bench_arguments.get(name, []), depends: program, timeout: 1800)
endforeach

openblas = dependency('openblas', required: false)
if openblas.found()
  # OpenBLAS comes first, or dgemm would be the reference one that the solver links.
  benchmark('sweep', executable('bench_sweep', 'sweep.c', dependencies: [openblas, bench_dependencies]),
    timeout: 600)
endif
