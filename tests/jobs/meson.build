foreach name : [
  'auralize',
  'derivatives',
  'examples',
  'faces_page',
  'host',
  'inspect',
  'limits',
  'loud',
  'play',
  'player',
]
  programs += {'jobs-' + name: files('test_' + name + '.c')}
endforeach
