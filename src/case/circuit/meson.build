sources += files('cards.c', 'circuit.c', 'expression.c', 'netlist.c', 'parts.c')
