foreach name : [
  'bore',
  'case',
  'changes',
  'text',
  'units',
]
  programs += {'case-' + name: files('test_' + name + '.c')}
endforeach
