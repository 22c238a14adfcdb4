ecgz_sources(DECODER arena.c bytes.c cpu.c error.c parallel.c)
