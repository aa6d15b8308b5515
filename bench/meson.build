executable('bench-player', 'player.c', dependencies: thinair)
