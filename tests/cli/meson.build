foreach name : [
  'faults',
  'jobs',
  'networks',
  'outputs',
  'processes',
  'sharing',
  'study',
  'tune',
  'usage',
]
  programs += {'cli-' + name: files('test_' + name + '.c')}
endforeach

# Other tests take the same paths under the sanitizers, on smaller meshes.
if get_option('b_sanitize') == 'none'
  test('tutorial', find_program('../../scripts/tutorial.py'), args: command, suite: 'examples', timeout: 900)
endif
