foreach name : [
  'fields',
  'report',
  'signal',
  'write',
]
  programs += {'output-' + name: files('test_' + name + '.c')}
endforeach
