executable('bench-player', 'player.c', dependencies: thinair)
executable('bench-voice', 'voice.c', dependencies: thinair)
