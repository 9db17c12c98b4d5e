# In the order in which they are listed to users.
preset_files = files(
  'paper-2.yaml', 'paper-3.yaml', 'paper-4.yaml',
  'commons.yaml', 'middle.yaml', 'commitment.yaml', 'crowd.yaml', 'impatience.yaml', 'treaty.yaml',
  'open-border.yaml', 'unequal.yaml', 'stops-emitting.yaml',
  'downwind.yaml', 'coalition.yaml', 'nonlinear-decay.yaml', 'map-12.yaml',
  'sticky-prices.yaml', 'fish-war.yaml', 'duopoly.yaml', 'dockner-long.yaml', 'advertising.yaml',
  'shallow-lake.yaml', 'cake.yaml', 'fishery.yaml', 'productive-asset.yaml',
  'deadline.yaml', 'noisy.yaml', 'tipping.yaml', 'patent-race.yaml', 'pursuit.yaml',
  'subsidy.yaml', 'debt.yaml', 'small-treaty.yaml',
)

preset_table = custom_target('preset_table',
  input: preset_files,
  output: 'preset_table.c',
  command: [find_program('../scripts/embed-presets'), '@INPUT@'],
  capture: true,
)

install_data(preset_files, install_dir: get_option('datadir') / 'chebnash/presets')
