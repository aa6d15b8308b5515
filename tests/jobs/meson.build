foreach name : [
  'auralize',
  'examples',
  'faces_page',
  'host',
  'inspect',
  'limits',
  'player',
]
  programs += {'jobs-' + name: files('test_' + name + '.c')}
endforeach
