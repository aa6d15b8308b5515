sources += files('bore.c', 'chart.c', 'holes.c', 'place.c', 'profile.c', 'script.c', 'sheet.c', 'wall.c')
