# It sees only the released header, and links today's library.
released_example = executable('released_steady', 'data/released/b179698/steady.c',
  include_directories: include_directories('data/released/b179698'),
  link_with: public_library,
)

test_arguments = [
  '-DCHEBNASH_LIBRARY="@0@"'.format(public_library.full_path()),
  '-DCHEBNASH_RELEASED_EXAMPLE="@0@"'.format(released_example.full_path()),
  '-DCHEBNASH_PROGRAM="@0@"'.format(program.full_path()),
  '-DCHEBNASH_SOURCE="@0@"'.format(meson.project_source_root()),
]
families = files('support/families.c')
foreach part : ['draw', 'retype', 'plain', 'mixed', 'advertising', 'cara', 'censored_fishery', 'labour_income']
  families += files('support/families' / part + '.c')
endforeach
support = declare_dependency(
  link_with: static_library('support', 'support/games.c', families, 'support/cases.c', 'support/linear_games.c',
    'support/process.c', 'support/driver.c',
    c_args: test_arguments,
    dependencies: [front, cmocka],
  ),
  compile_args: test_arguments,
  include_directories: include_directories('.'),
  dependencies: [front, cmocka],
)

# The slow ones run only when asked for, as .ci/run does: scripts/test --suite slow
slow_tests = ['experiments', 'printed_commands']
# So do these, but under the sanitizers too.
thorough_tests = ['accuracy', 'budget', 'chance_grid', 'chance_verify', 'verify_concepts']
add_test_setup('quick', exclude_suites: 'slow', is_default: true)

# Every test_NAME.c is a test, so none can be forgotten. The longest start first.
long_tests = slow_tests + ['commands', 'terminal', 'screen']
foreach name : run_command('sh', '-c', 'ls test_*.c | sed "s/^test_//; s/.c$//"', check: true).stdout().split()
  suites = name in thorough_tests ? ['slow', 'thorough'] : ['quick']
  test(name,
    executable('test_' + name, 'test_' + name + '.c',
      dependencies: support,
      link_with: name == 'api' ? public_library : [],
    ),
    depends: name == 'promises' ? [program, released_example] : program,
    suite: name in slow_tests ? ['slow'] : suites,
    priority: name in long_tests ? 1 : 0,
    timeout: 900,
  )
endforeach
