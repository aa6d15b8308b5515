sources += files('distortion.c', 'fingerings.c', 'loud_signal.c', 'play.c', 'tone_check.c', 'voice.c')
