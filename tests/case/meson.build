foreach name : [
  'bore',
  'case',
  'changes',
  'netlist',
  'score',
  'tables',
  'text',
  'units',
]
  programs += {'case-' + name: files('test_' + name + '.c')}
endforeach
