# By topic, in the order in which they are listed to users.
preset_topics = [
  ['The paper', ['paper-2', 'paper-3', 'paper-4']],
  ['The commons', ['commons', 'middle', 'crowd', 'impatience', 'unequal', 'dockner-long']],
  ['Geography', ['open-border', 'downwind', 'nonlinear-decay', 'map-12']],
  ['Markets', ['sticky-prices', 'duopoly', 'advertising']],
  ['Resources', ['fish-war', 'cake', 'fishery', 'productive-asset']],
  ['Corners and tipping', ['stops-emitting', 'shallow-lake']],
  ['Deadlines and chance', ['deadline', 'pursuit', 'noisy', 'tipping', 'patent-race']],
  ['Leaders, commitment', ['commitment', 'subsidy', 'debt']],
  ['Treaties', ['treaty', 'coalition', 'small-treaty']],
]

preset_files = []
topics_and_files = []
foreach topic : preset_topics
  foreach name : topic[1]
    preset_files += files(name + '.yaml')
    topics_and_files += [topic[0], files(name + '.yaml')]
  endforeach
endforeach

preset_table = custom_target('preset_table',
  output: 'preset_table.c',
  command: [find_program('../scripts/embed-presets'), topics_and_files],
  capture: true,
)

install_data(preset_files, install_dir: get_option('datadir') / 'chebnash/presets')
