# In the order in which data flows. Includes point only back along it; scripts/check-layers holds to that.
foreach component : ['base', 'approx', 'numeric', 'game', 'model', 'bellman', 'rules', 'simulate', 'method',
                     'solve', 'analysis', 'chart', 'report', 'equations', 'coalition', 'experiment', 'tui', 'cli']
  subdir(component)
endforeach

core_library = static_library('core',
  base_sources, approx_sources, numeric_sources, game_sources, model_sources, bellman_sources,
  rules_sources, simulate_sources, method_sources, solve_sources, analysis_sources, preset_table,
  link_whole: kernel_libraries,
  dependencies: core_dependencies,
  include_directories: includes,
  gnu_symbol_visibility: 'hidden',
)
core = declare_dependency(
  link_with: core_library,
  dependencies: core_dependencies,
  include_directories: includes,
)

front_dependencies = [core, dependency('jansson'), dependency('ncursesw')]
front_library = static_library('front',
  chart_sources, report_sources, equations_sources, coalition_sources, experiment_sources,
  tui_sources, cli_sources,
  dependencies: front_dependencies,
)
front = declare_dependency(link_with: front_library, dependencies: front_dependencies)

program = executable('chebnash', 'cli/main.c',
  dependencies: front,
  install: true,
)

public_library = shared_library('chebnash', 'api/chebnash.c',
  dependencies: core,
  gnu_symbol_visibility: 'hidden',
  link_args: [
    '-Wl,--exclude-libs,ALL',
    '-Wl,-z,nodelete', # helper threads outlive a dlclose
  ],
  version: meson.project_version(),
  install: true,
)
install_headers('../include/chebnash/chebnash.h', subdir: 'chebnash')
import('pkgconfig').generate(public_library, description: 'Feedback Nash equilibria of differential games')
