sources += files('choices.c', 'fill.c', 'hollows.c', 'joined.c', 'ordering.c')
