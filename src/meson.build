foreach component : ['base', 'approx', 'game', 'model', 'solve']
  subdir(component)
endforeach

core_library = static_library('core',
  base_sources, approx_sources, game_sources, model_sources, solve_sources, preset_table,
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
