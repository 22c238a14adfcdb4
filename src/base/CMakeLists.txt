ecgz_sources(DECODER arena.c bytes.c cpu.c error.c growable.c parallel.c
             FULL progress.c)
