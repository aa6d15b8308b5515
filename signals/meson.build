make_signals = executable('make-signals', 'make.c', dependencies: [libm, dependency('sndfile')])
run_target('signals', command: [make_signals, meson.current_source_dir()])
