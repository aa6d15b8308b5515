# The Python on the path if it has NumPy and SciPy, or else the system's.
# None can load a library that is built with the sanitizers.
interpreter = disabler()
foreach name : get_option('b_sanitize') == 'none' ? ['/usr/bin/python3', 'python3'] : []
  candidate = find_program(name, required: false)
  if candidate.found() and run_command(candidate, '-c', 'import numpy, scipy', check: false).returncode() == 0
    interpreter = candidate
  endif
endforeach

settings = {
  'env': {
    'PYTHONPATH': meson.project_source_root() / 'src' / 'python',
    'THINAIR_LIBRARY': libthinair.full_path(),
    'PYTHONDONTWRITEBYTECODE': '1',
  },
  'depends': libthinair,
  'timeout': 900,
}
test('python', interpreter, args: files('test_package.py'), kwargs: settings)
test('python-playing', interpreter, args: files('test_playing.py'), kwargs: settings)
test('python-tuning', interpreter, args: files('test_tuning.py'), kwargs: settings)
test('python-hosts', interpreter, args: files('test_hosts.py'), kwargs: settings)
test('released-second-python', interpreter, args: files('../released/second/calls.py'), suite: 'released', kwargs: settings)
foreach name : ['fit_cloth.py', 'tune_whistle.py']
  test(name, interpreter, args: files('../../examples' / name), suite: 'examples', kwargs: settings)
endforeach
test(
  'random-devices',
  interpreter,
  args: [files('../../bench/random_devices.py'), '--command', command, '7', '15', '17', '22', '27', '36', '156'],
  kwargs: settings,
)
test('count_tests.py', interpreter, args: ['-m', 'doctest', files('../../scripts/count_tests.py')], kwargs: settings)
