# Each NAME.c here is a libFuzzer target. An ordinary build only compiles them, so that they cannot fall behind.
listing = run_command('find', meson.current_source_dir(), '-maxdepth', '1', '-name', '*.c', '-printf', '%f\n', check: true)
foreach file : listing.stdout().split()
  name = 'fuzz-' + import('fs').stem(file)
  if get_option('fuzz')
    executable(name, file, dependencies: internals, link_args: '-fsanitize=fuzzer')
  elif not get_option('tests').disabled()
    static_library(name, file, dependencies: internals)
  endif
endforeach
