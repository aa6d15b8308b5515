sources += files('result.c', 'safe_names.c')
