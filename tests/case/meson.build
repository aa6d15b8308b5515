foreach name : [
  'bore',
  'case',
  'changes',
  'netlist',
  'tables',
  'text',
  'units',
]
  programs += {'case-' + name: files('test_' + name + '.c')}
endforeach
