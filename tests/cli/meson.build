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
  follow = find_program('../../scripts/follow.py')
  foreach page : [
    'tutorial',
    'guides/earphone',
    'guides/loudspeaker',
    'guides/microphone',
    'guides/printed-part',
    'guides/wind-instrument',
  ]
    test(page.replace('/', '-'), follow, args: [command, files('../../docs' / page + '.md')], suite: 'examples', timeout: 900)
  endforeach
endif
