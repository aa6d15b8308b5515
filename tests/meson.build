subdir('fuzz')

cmocka = dependency('cmocka', required: get_option('tests'))
if not cmocka.found()
  subdir_done()
endif

command_path = '-DCOMMAND_PATH="@0@"'.format(command.full_path())
support = static_library(
  'support',
  files('support/harness.c', 'support/shell.c', 'support/support.c'),
  files('output/sample.c', 'output/sound.c', 'shape/fixture.c', 'shape/surfaces.c'),
  c_args: ['-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()), command_path],
  dependencies: [internals, cmocka],
)
testing = declare_dependency(
  link_with: support,
  include_directories: '.',
  compile_args: command_path,
  dependencies: [internals, cmocka, dependency('iconv')],
)

add_test_setup(
  'usual',
  is_default: true,
  env: {
    'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'support' / 'leaks.supp',
    'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
    'ASAN_OPTIONS': 'allocator_may_return_null=1',
  },
)

# Each folder adds one program for each of its names: {'name': files(...)}.
programs = {}
subdir('base')
subdir('numerics')
subdir('case')
subdir('shape')
subdir('physics')
subdir('engine')
subdir('output')
subdir('jobs')
subdir('cli')
subdir('released')
subdir('python')
subdir('pages')

# tests/install/run links this against the installed library.
static_library('client', 'install/client.c', dependencies: thinair)

# The longest goes first. MPI's processes spin while they wait, so they get the cores to themselves.
foreach name, files : programs
  test(
    name,
    executable('test-' + name, files, dependencies: testing),
    depends: command,
    timeout: 900,
    priority: name in ['engine-stability', 'jobs-examples'] ? 1 : 0,
    is_parallel: name not in ['cli-processes', 'cli-study'],
  )
endforeach
