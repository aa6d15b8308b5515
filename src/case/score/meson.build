sources += files('midi.c', 'score.c')
