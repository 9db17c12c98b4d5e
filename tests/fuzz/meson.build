foreach name : ['fuzz_game', 'fuzz_formula']
  executable(name, name + '.c', dependencies: core, link_args: '-fsanitize=fuzzer')
endforeach
