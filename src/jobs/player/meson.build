sources += files('auralize.c', 'player.c', 'response.c')
