# Relative to the command, so that the installed tree may be moved.
command_rpath = '$ORIGIN'
foreach part : get_option('bindir').split('/')
  command_rpath = command_rpath / '..'
endforeach
if get_option('bindir').startswith('/')
  command_rpath = get_option('prefix')
endif

command = executable(
  'thinair',
  files('console.c', 'help.c', 'invocation.c', 'main.c', 'options.c', 'parse.c'),
  files('auralize_command.c', 'inspect_commands.c', 'solve_commands.c', 'study_command.c', 'tune_command.c'),
  dependencies: [thinair, libm],
  install: true,
  install_rpath: command_rpath / get_option('libdir'),
)

install_data('completion.bash', rename: 'thinair', install_dir: get_option('datadir') / 'bash-completion' / 'completions')
